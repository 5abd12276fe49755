AC_INIT([rdfcard], [0.2.0])
AC_CONFIG_AUX_DIR([build-aux])
AC_CONFIG_MACRO_DIRS([m4])
AC_CONFIG_SRCDIR([include/rdfcard.h])
AM_INIT_AUTOMAKE([foreign subdir-objects tar-ustar no-define -Wall -Werror])
AM_SILENT_RULES([yes])

: "${CFLAGS=-O3 -g}"
AC_PROG_CC
AM_PROG_AR
AC_CHECK_TOOL([OBJCOPY], [objcopy])
LT_INIT([disable-static])
PKG_PROG_PKG_CONFIG
PKG_INSTALLDIR

AC_CHECK_TYPE([unsigned __int128], [], [AC_MSG_ERROR([rdfcard needs a 64-bit machine])])

PKG_CHECK_MODULES([CORE], [gmp libxxhash >= 0.8 libpcre2-8 libutf8proc libmd])
PKG_CHECK_MODULES([READERS], [serd-0 >= 0.30 zlib libzstd liblzma])
PKG_CHECK_MODULES([RAPTOR], [raptor2])
AC_SEARCH_LIBS([dlopen], [dl])
dnl These have no pkg-config file on Debian.
AC_CHECK_LIB([csv], [csv_parse], [:], [AC_MSG_ERROR([libcsv is missing])])
AC_CHECK_LIB([bz2], [BZ2_bzDecompress], [:], [AC_MSG_ERROR([libbz2 is missing])])
AC_CHECK_LIB([metis], [METIS_PartGraphKway], [:], [AC_MSG_ERROR([METIS 5 is missing])])

PKG_CHECK_MODULES([TEST], [cmocka], [have_cmocka=yes], [have_cmocka=no])
AM_CONDITIONAL([HAVE_CMOCKA], [test "$have_cmocka" = yes])

AC_ARG_WITH([jena],
  [AS_HELP_STRING([--with-jena@<:@=FOLDER@:>@], [build the Jena plugin, with the jars in FOLDER (default: if found)])],
  [], [with_jena=check])
AS_CASE([$with_jena], [yes | check | no], [jena_jars=/usr/share/java], [jena_jars=$with_jena])
AC_PATH_PROG([JAVAC], [javac])
jdk=$(dirname "$(dirname "$(readlink -f "$JAVAC")")")
JENA_CORE=$(ls "$jena_jars"/jena-core*.jar 2>/dev/null | sed q)
have_jena=no
AS_IF([test "$with_jena" != no && test -f "$JENA_CORE" && test -f "$jdk/include/jni.h"],
      [have_jena=yes],
      [test "$with_jena" != no && test "$with_jena" != check],
      [AC_MSG_ERROR([the Jena plugin needs a JDK, and Jena's jars in $jena_jars])])
dnl Jena's own download has a folder to itself. Debian's jars lie among all others.
AS_IF([test -f "$jena_jars/jena-core.jar"], [
  for jar in jena-arq jena-base jena-cmds jena-core jena-iri jena-tdb jena-tdb2 jena-rdfconnection \
    jena-shacl jena-shex jena-dboe-base jena-dboe-index jena-dboe-storage jena-dboe-trans-data \
    jena-dboe-transaction commons-cli commons-codec commons-compress commons-csv commons-io \
    commons-lang3 jackson-core jackson-databind jackson-annotations dexx.collection gson guava \
    httpclient httpclient-cache httpcore jsonld-java jakarta.json-api protobuf thrift \
    titanium-json-ld slf4j-api slf4j-nop jcl-over-slf4j; do
    JENA_CLASSPATH=${JENA_CLASSPATH:+$JENA_CLASSPATH:}$jena_jars/$jar.jar
  done], [JENA_CLASSPATH=$(printf '%s:' "$jena_jars"/*.jar | sed 's/:$//')])
AC_SUBST([JENA_CLASSPATH])
AC_SUBST([JENA_CORE])
AC_SUBST([JNI_CPPFLAGS], ["-isystem $jdk/include -isystem $jdk/include/linux"])
AM_CONDITIONAL([HAVE_JDK], [test "$with_jena" != no && test -f "$jdk/include/jni.h"])
AM_CONDITIONAL([HAVE_JENA], [test "$have_jena" = yes])

AC_ARG_WITH([rasqal],
  [AS_HELP_STRING([--with-rasqal], [build the Rasqal and Redland plugin (default: if found)])],
  [], [with_rasqal=check])
have_rasqal=no
AS_IF([test "$with_rasqal" != no],
      [PKG_CHECK_MODULES([RASQAL], [rasqal redland raptor2], [have_rasqal=yes],
                         [test "$with_rasqal" = check || AC_MSG_ERROR([Rasqal or Redland is missing])])])
AM_CONDITIONAL([HAVE_RASQAL], [test "$have_rasqal" = yes])

AC_ARG_ENABLE([werror], [AS_HELP_STRING([--enable-werror], [treat warnings as errors])])
AS_IF([test "$enable_werror" = yes], [AC_SUBST([WERROR], [-Werror])])

AC_CONFIG_FILES([Makefile rdfcard.pc:scripts/rdfcard.pc.in
                 rdfcard-build.pc:scripts/rdfcard-build.pc.in
                 rdfcard-rasqal.pc:scripts/rdfcard-rasqal.pc.in])
AC_OUTPUT
