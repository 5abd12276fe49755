ACLOCAL_AMFLAGS = -I m4
AM_CPPFLAGS = -I$(srcdir) -I$(srcdir)/include -D_XOPEN_SOURCE=700 -D_DEFAULT_SOURCE \
  $(CORE_CFLAGS) $(READERS_CFLAGS) $(RAPTOR_CFLAGS) $(TEST_CFLAGS)
# Without fused multiply-adds, the same input gives the same bytes on every processor.
AM_CFLAGS = -std=c11 -pthread -fvisibility=hidden -ffp-contract=off -fno-math-errno \
  -Wall -Wextra -Wpedantic -Wshadow -Wconversion -Wstrict-prototypes -Wmissing-prototypes \
  -Wvla $(WERROR)

CORE_LINK = $(CORE_LIBS) -lm
BUILD_LINK = $(READERS_LIBS) -lbz2 -lcsv -lmetis

# Each folder's local.mk adds its files to these parts.
noinst_LTLIBRARIES = libcommon.la libestimator.la libbuilder.la libevaluation.la
libcommon_la_SOURCES =
libestimator_la_SOURCES =
libbuilder_la_SOURCES =
libevaluation_la_SOURCES =

# Programs hold the parts themselves, so they run from the build folder as they are.
PARTS = libevaluation.la libbuilder.la libestimator.la libcommon.la $(BUILD_LINK) $(CORE_LINK)

include_HEADERS = include/rdfcard.h include/rdfcard-build.h include/rdfcard-plan.h \
  include/rdfcard-search.h
pkgconfig_DATA = rdfcard.pc rdfcard-build.pc
dist_man_MANS = docs/rdfcard.1
lib_LTLIBRARIES = librdfcard.la librdfcard-build.la

# A library exports what its version script lists, whether it is shared or static.
EXPORTS = -version-info 1:0:1 -no-undefined -Wl,--version-script=$(srcdir)/include/$(@:.la=.map)
CLEANFILES = sealed.stamp
noinst_DATA = sealed.stamp
sealed.stamp: $(lib_LTLIBRARIES)
	$(AM_V_at)for name in $(lib_LTLIBRARIES:.la=); do test ! -f .libs/$$name.a || \
	  CC='$(CC)' AR='$(AR)' OBJCOPY='$(OBJCOPY)' $(srcdir)/scripts/seal-archive .libs/$$name.a \
	  $(srcdir)/include/$$name.map || exit; done; touch $@

librdfcard_la_SOURCES =
librdfcard_la_LIBADD = libestimator.la libcommon.la $(CORE_LINK)
librdfcard_la_LDFLAGS = $(EXPORTS)
EXTRA_librdfcard_la_DEPENDENCIES = include/librdfcard.map

# It has its own hidden copy of the common code, so that librdfcard exports nothing internal.
librdfcard_build_la_SOURCES =
librdfcard_build_la_LIBADD = libbuilder.la libcommon.la $(BUILD_LINK) $(CORE_LINK)
librdfcard_build_la_LDFLAGS = $(EXPORTS)
EXTRA_librdfcard_build_la_DEPENDENCIES = include/librdfcard-build.map

EXTRA_DIST = LICENSE debian docs examples include/librdfcard-build.map include/librdfcard-rasqal.map \
  include/librdfcard.map scripts

include base/local.mk
include rdf/local.mk
include summary/local.mk
include summarizer/local.mk
include estimator/local.mk
include planner/local.mk
include plugin/local.mk
include explorer/local.mk
include evaluation/local.mk
include cli/local.mk
include experiments/local.mk
include tests/local.mk
