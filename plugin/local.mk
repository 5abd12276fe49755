JENA_SOURCE_FILES = \
  plugin/jena/Analyze.java plugin/jena/Optimizer.java plugin/jena/Plugin.java \
  plugin/jena/Scans.java plugin/jena/Store.java plugin/jena/TdbCodec.java \
  plugin/jena/TdbEffort.java plugin/jena/TdbExecutor.java plugin/jena/TdbJoin.java \
  plugin/jena/TdbLookup.java plugin/jena/TdbLoops.java plugin/jena/TdbMatches.java \
  plugin/jena/TdbOperand.java plugin/jena/TdbQuad.java \
  plugin/jena/Terms.java plugin/jena/Translation.java plugin/jvm/Algebra.java \
  plugin/jvm/Analysis.java plugin/jvm/Data.java plugin/jvm/Freshness.java \
  plugin/jvm/HashTable.java plugin/jvm/NativeSummary.java plugin/jvm/Order.java \
  plugin/jvm/Refresh.java plugin/jvm/Request.java plugin/jvm/Scanner.java plugin/jvm/Settings.java \
  plugin/jvm/SummaryFile.java plugin/jvm/Warnings.java
EXTRA_DIST += $(JENA_SOURCE_FILES) plugin/dask/rdfcard-dask.py plugin/jena/build-jar \
  plugin/jena/pom.xml plugin/jena/rdfcard-jena.in plugin/jena/services plugin/pom.xml \
  plugin/python/rdfcard plugin/rdf4j MANIFEST.in pyproject.toml setup.py
CLEANFILES += rdfcard-dask rdfcard-jena rdfcard-jena.jar

bin_SCRIPTS = rdfcard-dask
rdfcard-dask: plugin/dask/rdfcard-dask.py
	$(AM_V_GEN)cp $(srcdir)/plugin/dask/rdfcard-dask.py $@

if HAVE_JDK
# It travels in the jars. With -rpath, libtool makes a shared object of it all the same.
noinst_LTLIBRARIES += librdfcard-jni.la
librdfcard_jni_la_SOURCES = plugin/jvm/jni.c
librdfcard_jni_la_CPPFLAGS = $(AM_CPPFLAGS) $(JNI_CPPFLAGS)
librdfcard_jni_la_LIBADD = libestimator.la libcommon.la $(CORE_LINK)
librdfcard_jni_la_LDFLAGS = -module -avoid-version -no-undefined -rpath $(libdir) \
  -export-symbols-regex '^Java_'
endif

if HAVE_JENA
javadir = $(datadir)/java
java_DATA = rdfcard-jena.jar
bin_SCRIPTS += rdfcard-jena

rdfcard-jena.jar: $(JENA_SOURCE_FILES) plugin/jena/build-jar librdfcard-jni.la
	$(AM_V_GEN)JAVAC_FLAGS='$(WERROR)' $(srcdir)/plugin/jena/build-jar $@ '$(JENA_CLASSPATH)' \
	  .libs/librdfcard-jni.so '$(JENA_CORE)' $(srcdir)/plugin/jena/*.java $(srcdir)/plugin/jvm/*.java

rdfcard-jena: plugin/jena/rdfcard-jena.in Makefile
	$(AM_V_GEN)sed -e 's|[@]JAR@|$(javadir)/rdfcard-jena.jar|' \
	  -e 's|[@]JENA_CLASSPATH@|$(JENA_CLASSPATH)|' $(srcdir)/plugin/jena/rdfcard-jena.in >$@ && chmod +x $@
endif

if HAVE_RASQAL
include_HEADERS += include/rdfcard-rasqal.h
pkgconfig_DATA += rdfcard-rasqal.pc
lib_LTLIBRARIES += librdfcard-rasqal.la
librdfcard_rasqal_la_SOURCES = plugin/rasqal/rasqal.c
librdfcard_rasqal_la_CPPFLAGS = $(AM_CPPFLAGS) $(RASQAL_CFLAGS)
librdfcard_rasqal_la_LIBADD = librdfcard.la $(RASQAL_LIBS)
librdfcard_rasqal_la_LDFLAGS = $(EXPORTS)
EXTRA_librdfcard_rasqal_la_DEPENDENCIES = include/librdfcard-rasqal.map
endif
