# The study is built, but not installed.
EXTRA_DIST += %D%/jena %D%/rdf4j %D%/rdflib %D%/study %D%/totals
noinst_PROGRAMS = experiments/estimators experiments/plans experiments/export experiments/search
experiments_estimators_SOURCES = experiments/programs/estimators.c
experiments_estimators_LDADD = libexperiments.la $(PARTS)
experiments_export_SOURCES = experiments/programs/export.c
experiments_export_LDADD = libexperiments.la $(PARTS)
experiments_plans_SOURCES = experiments/programs/plans.c
experiments_plans_LDADD = libexperiments.la $(PARTS)
experiments_search_SOURCES = experiments/programs/search.c
experiments_search_LDADD = libexperiments.la $(PARTS)


# The command, with one file of the estimator in place of the library's own: study/fit.py.
EXTRA_PROGRAMS = experiments/fitted
experiments_fitted_SOURCES = $(rdfcard_SOURCES)
nodist_experiments_fitted_SOURCES = experiments/fitted_file.c
experiments_fitted_LDADD = $(PARTS)
CLEANFILES += experiments/fitted experiments/fitted_file.c

noinst_LTLIBRARIES += libexperiments.la

libexperiments_la_SOURCES = \
  %D%/baselines/characteristic_sets.c %D%/baselines/characteristic_sets.h \
  %D%/baselines/plain_query.c %D%/baselines/plain_query.h %D%/baselines/wander_join.c \
  %D%/baselines/wander_join.h %D%/bench.c %D%/bench.h
