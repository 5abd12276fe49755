UNIT_TESTS = \
  tests/unit/estimates/test_beam tests/unit/estimates/test_bounds \
  tests/unit/estimates/test_count tests/unit/estimates/test_expected \
  tests/unit/estimates/test_refined tests/unit/estimates/test_sampled \
  tests/unit/estimates/test_worlds tests/unit/test_api tests/unit/test_base \
  tests/unit/test_datasets tests/unit/test_files tests/unit/test_order \
  tests/unit/test_fuzz_findings tests/unit/test_guest tests/unit/test_planner \
  tests/unit/test_reading tests/unit/test_search tests/unit/test_sharded tests/unit/test_shortcut \
  tests/unit/test_sparql tests/unit/test_statistics tests/unit/test_summarizer \
  tests/unit/test_threads tests/unit/test_update

COMMAND_TESTS = \
  tests/command/test_jena.py tests/command/test_python.py tests/command/test_rdf4j.py \
  tests/command/test_debian.py \
  tests/command/test_bounds.py tests/command/test_large_patterns.py \
  tests/command/test_commands.py tests/command/test_documents.py \
  tests/command/test_datasets.py tests/command/test_triple_terms.py \
  tests/command/test_dumps.py tests/command/test_fuseki.py tests/command/test_rasqal.py \
  tests/command/test_expressions.py tests/command/test_inputs.py \
  tests/command/test_installation.py tests/command/test_large_graphs.py tests/command/test_logs.py \
  tests/command/test_plans.py tests/command/test_queries.py tests/command/test_quotients.py \
  tests/command/test_reference_data.py tests/command/test_releases.py tests/command/test_search.py \
  tests/command/test_study.py tests/command/test_written_queries.py \
  tests/command/test_updates.py tests/command/test_w3c.py \
  tests/command/test_w3c_evaluation.py

if HAVE_CMOCKA
check_LTLIBRARIES = tests/libsupport.la
check_PROGRAMS = $(UNIT_TESTS)
TESTS = $(COMMAND_TESTS) $(UNIT_TESTS)
LDADD = tests/libsupport.la $(PARTS) $(TEST_LIBS)
else
check-local:
	@echo 'The tests need cmocka: install it and run configure again.' >&2; exit 1
endif

tests_libsupport_la_SOURCES = \
  tests/support/store.c tests/support/store.h tests/support/support.c tests/support/support.h \
  tests/fuzz/targets.c tests/fuzz/targets.h tests/support/reference.c tests/support/reference.h \
  tests/support/parts.c tests/support/parts.h

EXTRA_PROGRAMS += tests/fuzz/fuzzer
tests_fuzz_fuzzer_SOURCES = tests/fuzz/fuzzer.c tests/fuzz/targets.c
tests_fuzz_fuzzer_CFLAGS = $(AM_CFLAGS)
tests_fuzz_fuzzer_LDFLAGS = -Wc,-fsanitize=fuzzer
tests_fuzz_fuzzer_LDADD = $(PARTS)

tests_unit_test_api_LDFLAGS = -Wl,--wrap=malloc,--wrap=calloc,--wrap=realloc

TEST_EXTENSIONS = .py
PY_LOG_COMPILER = python3 -B
AM_TESTS_ENVIRONMENT = export RDFCARD_SOURCE='$(abs_srcdir)' RDFCARD_BUILD='$(abs_builddir)' \
  RDFCARD_CC='$(CC) $(CFLAGS)';

EXTRA_DIST += \
  $(COMMAND_TESTS) tests/command/cluster tests/command/definitions.py tests/command/hard_shapes.py \
  tests/command/harness.py tests/command/interface.py tests/command/random_expressions.py \
  tests/command/jena.py tests/command/pairs.py \
  tests/command/random_queries.py tests/data tests/fuzz/findings tests/jena tests/python tests/rdf4j \
  tests/releases
