AC_INIT([rdfcard], [0.1.0])
AC_CONFIG_AUX_DIR([build-aux])
AC_CONFIG_MACRO_DIRS([m4])
AC_CONFIG_SRCDIR([include/rdfcard.h])
AM_INIT_AUTOMAKE([foreign subdir-objects tar-ustar no-define -Wall -Werror])
AM_SILENT_RULES([yes])

: "${CFLAGS=-O3 -g}"
AC_PROG_CC
AM_PROG_AR
LT_INIT([disable-static])
PKG_PROG_PKG_CONFIG
PKG_INSTALLDIR

AC_CHECK_TYPE([unsigned __int128], [], [AC_MSG_ERROR([rdfcard needs a 64-bit machine])])

PKG_CHECK_MODULES([CORE], [gmp libxxhash >= 0.8])
PKG_CHECK_MODULES([READERS], [serd-0 >= 0.30 zlib libzstd liblzma])
dnl Neither of these has a pkg-config file on Debian.
AC_CHECK_LIB([bz2], [BZ2_bzDecompress], [:], [AC_MSG_ERROR([libbz2 is missing])])
AC_CHECK_LIB([metis], [METIS_PartGraphKway], [:], [AC_MSG_ERROR([METIS 5 is missing])])

PKG_CHECK_MODULES([TEST], [cmocka], [have_cmocka=yes], [have_cmocka=no])
AM_CONDITIONAL([HAVE_CMOCKA], [test "$have_cmocka" = yes])

AC_ARG_ENABLE([werror], [AS_HELP_STRING([--enable-werror], [treat warnings as errors])])
AS_IF([test "$enable_werror" = yes], [AC_SUBST([WERROR], [-Werror])])

AC_CONFIG_FILES([Makefile rdfcard.pc:scripts/rdfcard.pc.in
                 rdfcard-build.pc:scripts/rdfcard-build.pc.in])
AC_OUTPUT
