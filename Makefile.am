ACLOCAL_AMFLAGS = -I m4
AM_CPPFLAGS = -I$(srcdir) -I$(srcdir)/include -D_XOPEN_SOURCE=700 -D_DEFAULT_SOURCE \
  $(CORE_CFLAGS) $(READERS_CFLAGS) $(RAPTOR_CFLAGS) $(TEST_CFLAGS)
# Without fused multiply-adds, the same input gives the same bytes on every processor.
AM_CFLAGS = -std=c11 -pthread -fvisibility=hidden -ffp-contract=off -fno-math-errno \
  -Wall -Wextra -Wpedantic -Wshadow -Wconversion -Wstrict-prototypes -Wmissing-prototypes \
  -Wvla $(WERROR)

CORE_LINK = $(CORE_LIBS) -lm
BUILD_LINK = $(READERS_LIBS) -lbz2 -lmetis

# The parts ----------------------------------------------------------------------------------------

noinst_LTLIBRARIES = libcommon.la libestimator.la libbuilder.la libexperiments.la

libcommon_la_SOURCES = \
  base/arena.c base/arena.h base/buffer.c base/buffer.h base/file/bit_stream.h base/file/bytes.h \
  base/file/container.h base/file/container_read.c base/file/container_write.c \
  base/file/encoding.c base/file/encoding.h base/file/output.c base/file/output.h \
  base/file/stream.c base/file/stream.h base/file/text_file.c base/file/text_file.h base/guard.c \
  base/guard.h base/hash.h base/heap.c base/heap.h base/interner.c base/interner.h base/map.c \
  base/map.h base/memory.c base/memory.h base/parallel.c base/parallel.h base/sort.c base/sort.h \
  base/status.c base/status.h base/unicode.c base/unicode.h base/union_find.h \
  rdf/algebra/expression.c rdf/algebra/expression.h rdf/algebra/operator.c rdf/algebra/operator.h \
  rdf/disk/index_file.c rdf/disk/index_file.h rdf/disk/probe.c rdf/disk/probe.h rdf/graph.c \
  rdf/graph.h rdf/graph_build.c rdf/graph_change.c rdf/graph_change.h rdf/graph_difference.c \
  rdf/graph_difference.h rdf/graph_file.c rdf/graph_file.h rdf/iri.c rdf/iri.h rdf/literal.c \
  rdf/literal.h rdf/query.c rdf/query.h rdf/sparql/constant.c rdf/sparql/constant.h \
  rdf/sparql/dialects.c rdf/sparql/dialects.h rdf/sparql/lexer.c rdf/sparql/lexer.h \
  rdf/sparql/lexer_errors.c rdf/sparql/parse/engine_patterns.c rdf/sparql/parse/expressions.c \
  rdf/sparql/parse/groups.c rdf/sparql/parse/parser.c rdf/sparql/parse/parser.h \
  rdf/sparql/parse/paths.c rdf/sparql/parse/query_forms.c rdf/sparql/parse/select.c \
  rdf/sparql/parse/triples.c rdf/sparql/prologue.c rdf/sparql/prologue.h rdf/term.c rdf/term.h \
  rdf/vocabulary.c rdf/vocabulary.h rdf/xsd/duration.c rdf/xsd/duration.h rdf/xsd/exact_number.c \
  rdf/xsd/exact_number.h rdf/xsd/floating.c rdf/xsd/floating.h rdf/xsd/lexical.h rdf/xsd/moment.c \
  rdf/xsd/moment.h summary/decode.c summary/encode.c summary/encode.h summary/quotient.c \
  summary/quotient.h summary/statistics/cycles.c summary/statistics/cycles.h \
  summary/statistics/decode_statistics.c summary/statistics/decode_statistics.h \
  summary/statistics/neighbours.c summary/statistics/pairs.c summary/statistics/pairs.h \
  summary/statistics/profile.c summary/statistics/profile.h summary/statistics/statistics.h \
  summary/statistics/values.c summary/statistics/values.h summary/summary.c summary/summary.h \
  summary/term_table.c summary/term_table.h summary/term_writer.c summary/term_writer.h

libestimator_la_SOURCES = \
  base/letter_case.c base/letter_case.h estimator/algebra/kernels.c estimator/algebra/kernels.h \
  estimator/algebra/network.c estimator/algebra/network.h estimator/algebra/number.c \
  estimator/algebra/number.h estimator/algebra/store.c estimator/algebra/store.h \
  estimator/bounds.c estimator/compound/branch.c estimator/compound/branch.h \
  estimator/compound/closures.c estimator/compound/filters.c estimator/compound/measure.c \
  estimator/compound/patterns.c estimator/compound/select.c estimator/compound/values.c \
  estimator/conjunction.c estimator/conjunction.h estimator/count/count.c \
  estimator/count/search_tree.c estimator/count/search_tree.h estimator/count/tally.h \
  estimator/engine_reading.c estimator/engine_reading.h estimator/estimator.c \
  estimator/estimator.h estimator/expected/atom_set.c estimator/expected/atom_set.h \
  estimator/expected/block_factor.c estimator/expected/block_factor.h \
  estimator/expected/edge_values.c estimator/expected/edge_values.h estimator/expected/expansion.h \
  estimator/expected/expected.c estimator/expected/expected.h estimator/expected/folding.c \
  estimator/expected/folding.h estimator/expected/lattice.c estimator/expected/merged_query.c \
  estimator/expected/partition.c estimator/expected/polynomial.c estimator/expected/polynomial.h \
  estimator/expected/refinement.c estimator/expected/refinement.h estimator/expected/unifier.h \
  estimator/expression/calculator.c estimator/expression/calculator.h \
  estimator/expression/comparison.c estimator/expression/comparison.h estimator/expression/datum.c \
  estimator/expression/datum.h estimator/expression/expression.c estimator/expression/expression.h \
  estimator/expression/functions/casts.c estimator/expression/functions/casts.h \
  estimator/expression/functions/functions.c estimator/expression/functions/functions.h \
  estimator/expression/functions/numbers.c estimator/expression/functions/numbers.h \
  estimator/expression/functions/strings.c estimator/expression/functions/strings.h \
  estimator/expression/functions/times.c estimator/expression/functions/times.h \
  estimator/expression/instant.c estimator/expression/instant.h estimator/expression/regex.c \
  estimator/expression/regex.h estimator/expression/regex_syntax.c \
  estimator/expression/regex_syntax.h estimator/guesses.h estimator/model/correlation.c \
  estimator/model/correlation.h estimator/model/junction.c estimator/model/junction.h \
  estimator/model/propagate.c estimator/model/propagate.h estimator/model/skeleton.c \
  estimator/model/skeleton.h estimator/modes.c estimator/queries.c estimator/refined/closure.c \
  estimator/refined/closure.h estimator/refined/core.c estimator/refined/core.h \
  estimator/refined/evaluate.c estimator/refined/evaluate.h estimator/refined/explain.c \
  estimator/refined/explain.h estimator/refined/folds.c estimator/refined/folds.h \
  estimator/refined/projection.c estimator/refined/projection.h estimator/refined/refined.c \
  estimator/refined/refined.h estimator/refined/skew.c estimator/refined/skew.h \
  estimator/rows/aggregate.c estimator/rows/closure.c estimator/rows/exact_count.c \
  estimator/rows/exact_count.h estimator/rows/group.c estimator/rows/grouping.c \
  estimator/rows/needs.c estimator/rows/needs.h estimator/rows/path_automaton.c \
  estimator/rows/path_automaton.h estimator/rows/pattern.c estimator/rows/replicate.c \
  estimator/rows/replicate.h estimator/rows/run.c estimator/rows/run.h estimator/rows/schedule.c \
  estimator/rows/schedule.h estimator/rows/select.c estimator/rows/table.c estimator/rows/table.h \
  estimator/rows/terms.c estimator/sampled/candidates.c estimator/sampled/candidates.h \
  estimator/sampled/draw.c estimator/sampled/draw.h estimator/sampled/guide.c \
  estimator/sampled/itinerary.c estimator/sampled/itinerary.h estimator/sampled/reader.c \
  estimator/sampled/rounds.c estimator/sampled/rounds.h estimator/sampled/sampled.c \
  estimator/sampled/sampled.h estimator/sampled/source.c estimator/sampled/source.h \
  estimator/sampled/visit.c estimator/sampled/visit.h plugin/planner/best.c plugin/planner/cost.c \
  plugin/planner/cost.h plugin/planner/dynamic.c plugin/planner/greedy.c plugin/planner/guess.c \
  plugin/planner/guess.h plugin/planner/lattice.c plugin/planner/lattice.h plugin/planner/memo.c \
  plugin/planner/planner.c plugin/planner/planner.h plugin/planner/search.h plugin/query_builder.c \
  plugin/text/blocks.c plugin/text/blocks.h plugin/text/reorder.c

libbuilder_la_SOURCES = \
  explorer/export.c explorer/export.h explorer/pictures/dot.c explorer/pictures/graphviz.c \
  explorer/pictures/page.c explorer/pictures/picture.c explorer/pictures/picture.h \
  explorer/search/answer_text.c explorer/search/answer_tree.c explorer/search/answer_tree.h \
  explorer/search/backward.c explorer/search/condensed.h explorer/search/index/cores.c \
  explorer/search/index/cores.h explorer/search/index/lists.c explorer/search/index/lists.h \
  explorer/search/index/partitioner.c explorer/search/index/partitions.c \
  explorer/search/index/partitions.h explorer/search/index/search_index.c \
  explorer/search/index/search_index.h explorer/search/index/word_index.c \
  explorer/search/index/word_index.h explorer/search/index/words.c explorer/search/index/words.h \
  explorer/search/keyword.c explorer/search/keyword.h explorer/search/meeting.c \
  explorer/search/meeting.h explorer/search/search.h explorer/search/searcher.c \
  explorer/search/summ.c explorer/short_names.c explorer/short_names.h rdf/read/batch.c \
  rdf/read/batch.h rdf/read/codec.c rdf/read/codec.h rdf/read/combine.c rdf/read/combine.h \
  rdf/read/folders.c rdf/read/folders.h rdf/read/input.c rdf/read/input.h rdf/read/load.c \
  rdf/read/plain_lines.c rdf/read/plain_lines.h rdf/read/read_lines.c rdf/read/read_turtle.c \
  rdf/read/read_xml.c rdf/read/reading.h rdf/read/serd_sink.c rdf/read/serd_sink.h \
  rdf/read/syntaxes.c rdf/read/syntaxes.h rdf/read/turtle_guard.c rdf/read/turtle_guard.h \
  rdf/read/turtle_repair.c rdf/read/turtle_repair.h rdf/read/xml_text.c rdf/read/xml_text.h \
  summarizer/bucket_map.c summarizer/build.c summarizer/build.h summarizer/communities.c \
  summarizer/communities.h summarizer/quotients/bisimulation.c summarizer/quotients/cliques.c \
  summarizer/quotients/cliques.h summarizer/quotients/hierarchy.c summarizer/quotients/hierarchy.h \
  summarizer/quotients/quotients.c summarizer/quotients/quotients.h \
  summarizer/quotients/shortcut.c summarizer/quotients/shortcut.h summarizer/quotients/type_sets.c \
  summarizer/saturation.c summarizer/schema.c summarizer/schema.h \
  summarizer/sharded/index/assembly.c summarizer/sharded/index/dictionary.c \
  summarizer/sharded/index/pieces.c summarizer/sharded/index/pieces.h \
  summarizer/sharded/index/segments.c summarizer/sharded/job.c summarizer/sharded/job.h \
  summarizer/sharded/local.c summarizer/sharded/passes.h summarizer/sharded/steps.c \
  summarizer/sharded/summary/assembly.c summarizer/sharded/summary/rounds.c \
  summarizer/sharded/summary/sample.c summarizer/sharded/summary/shards.c \
  summarizer/sharded/summary/shards.h summarizer/sharded/summary/statistics.c \
  summarizer/sharded/work.c summarizer/sharded/work.h summarizer/split/division.c \
  summarizer/split/division.h summarizer/split/features.c summarizer/split/features.h \
  summarizer/split/first_buckets.c summarizer/split/first_buckets.h summarizer/split/proposal.c \
  summarizer/split/proposal.h summarizer/split/rule.c summarizer/split/rule.h \
  summarizer/split/split.c summarizer/split/split.h summarizer/statistics/closed_walks.c \
  summarizer/statistics/closed_walks.h summarizer/statistics/cycle_counts.c \
  summarizer/statistics/degrees.c summarizer/statistics/details.c summarizer/statistics/outline.c \
  summarizer/statistics/overlaps.c summarizer/statistics/pairs.c \
  summarizer/statistics/profile_codes.c summarizer/statistics/profiles.c \
  summarizer/statistics/profiles.h summarizer/statistics/survey.c summarizer/statistics/survey.h \
  summarizer/statistics/values.c summarizer/typed/histogram.c summarizer/typed/histogram.h \
  summarizer/typed/merger.c summarizer/typed/merger.h summarizer/typed/minhash.c \
  summarizer/typed/type_merging.c summarizer/typed/typed.c summarizer/typed/types.c \
  summarizer/typed/types.h summarizer/update/incremental_cliques.c summarizer/update/placement.c \
  summarizer/update/update.c summarizer/update/update.h

libexperiments_la_SOURCES = \
  experiments/baselines/characteristic_sets.c experiments/baselines/characteristic_sets.h \
  experiments/baselines/plain_query.c experiments/baselines/plain_query.h \
  experiments/baselines/wander_join.c experiments/baselines/wander_join.h experiments/bench.c \
  experiments/bench.h experiments/evaluation.c experiments/evaluation.h \
  experiments/graph_generator.c experiments/graph_generator.h experiments/plan_quality.c \
  experiments/plan_quality.h experiments/queries/constructs.c experiments/queries/generator.c \
  experiments/queries/generator.h experiments/queries/query_log.c experiments/queries/query_log.h \
  experiments/queries/sheet.c experiments/queries/sheet.h experiments/queries/spelling.c \
  experiments/queries/spelling.h experiments/queries/walk.c experiments/queries/walk.h \
  experiments/queries/workload.c experiments/queries/workload.h \
  experiments/queries/workload_table.c

# What is installed --------------------------------------------------------------------------------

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

# Programs hold the parts themselves, so they run from the build folder as they are.
PARTS = libexperiments.la libbuilder.la libestimator.la libcommon.la -lcsv $(BUILD_LINK) $(CORE_LINK)

bin_PROGRAMS = rdfcard
rdfcard_LDADD = $(PARTS)
rdfcard_SOURCES = \
  cli/command.c cli/command.h cli/commands/count.c cli/commands/draw.c cli/commands/estimate.c \
  cli/commands/eval.c cli/commands/export.c cli/commands/generate.c cli/commands/index.c \
  cli/commands/info.c cli/commands/plan.c cli/commands/search.c cli/commands/shard.c \
  cli/commands/summarize.c cli/commands/update.c cli/commands/workload.c cli/console.c \
  cli/console.h cli/eval_report.c cli/eval_report.h cli/inputs.c cli/inputs.h cli/json.c \
  cli/json.h cli/main.c cli/plan_report.c cli/plan_report.h cli/sharded.c cli/sharded.h

noinst_PROGRAMS = experiments/estimators experiments/plans experiments/export experiments/search
experiments_estimators_SOURCES = experiments/programs/estimators.c
experiments_estimators_LDADD = $(PARTS)
experiments_export_SOURCES = experiments/programs/export.c
experiments_export_LDADD = $(PARTS)
experiments_plans_SOURCES = experiments/programs/plans.c
experiments_plans_LDADD = $(PARTS)
experiments_search_SOURCES = experiments/programs/search.c
experiments_search_LDADD = $(PARTS)

# Engines ------------------------------------------------------------------------------------------

JENA_SOURCE_FILES = plugin/jena/Advisor.java plugin/jena/ExecutionOrder.java \
  plugin/jena/Freshness.java plugin/jena/NativeSummary.java plugin/jena/Optimizer.java \
  plugin/jena/Plugin.java plugin/jena/Scope.java plugin/jena/Scopes.java
CLEANFILES += rdfcard-dask rdfcard-jena rdfcard-jena.jar

bin_SCRIPTS = rdfcard-dask
rdfcard-dask: plugin/dask/rdfcard-dask.py
	$(AM_V_GEN)cp $(srcdir)/plugin/dask/rdfcard-dask.py $@

if HAVE_JENA
javadir = $(datadir)/java
java_DATA = rdfcard-jena.jar
bin_SCRIPTS += rdfcard-jena

# It travels in the jar. With -rpath, libtool makes a shared object of it all the same.
noinst_LTLIBRARIES += librdfcard-jni.la
librdfcard_jni_la_SOURCES = plugin/jena/jni.c
librdfcard_jni_la_CPPFLAGS = $(AM_CPPFLAGS) $(JNI_CPPFLAGS)
librdfcard_jni_la_LIBADD = libestimator.la libcommon.la $(CORE_LINK)
librdfcard_jni_la_LDFLAGS = -module -avoid-version -no-undefined -rpath $(libdir) \
  -export-symbols-regex '^Java_'

rdfcard-jena.jar: $(JENA_SOURCE_FILES) plugin/jena/build-jar librdfcard-jni.la
	$(AM_V_GEN)JAVAC_FLAGS='$(WERROR)' $(srcdir)/plugin/jena/build-jar $@ '$(JENA_CLASSPATH)' \
	  .libs/librdfcard-jni.so '$(JENA_CORE)' $(srcdir)/plugin/jena/*.java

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

# Tests --------------------------------------------------------------------------------------------

UNIT_TESTS = \
  tests/unit/estimates/test_count tests/unit/estimates/test_expected \
  tests/unit/estimates/test_refined tests/unit/estimates/test_sampled \
  tests/unit/estimates/test_worlds tests/unit/test_api tests/unit/test_base tests/unit/test_files \
  tests/unit/test_fuzz_findings tests/unit/test_guest tests/unit/test_planner \
  tests/unit/test_reading tests/unit/test_search tests/unit/test_sharded tests/unit/test_shortcut \
  tests/unit/test_sparql tests/unit/test_statistics tests/unit/test_summarizer \
  tests/unit/test_threads tests/unit/test_update

COMMAND_TESTS = \
  tests/command/test_commands.py tests/command/test_dumps.py tests/command/test_engines.py \
  tests/command/test_expressions.py tests/command/test_inputs.py \
  tests/command/test_installation.py tests/command/test_large_graphs.py tests/command/test_logs.py \
  tests/command/test_plans.py tests/command/test_queries.py tests/command/test_quotients.py \
  tests/command/test_reference_data.py tests/command/test_releases.py tests/command/test_search.py \
  tests/command/test_study.py tests/command/test_updates.py tests/command/test_w3c.py \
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
  tests/fuzz/targets.c tests/fuzz/targets.h estimator/reference.c estimator/reference.h

EXTRA_PROGRAMS = tests/fuzz/fuzzer
tests_fuzz_fuzzer_SOURCES = tests/fuzz/fuzzer.c tests/fuzz/targets.c
tests_fuzz_fuzzer_CFLAGS = $(AM_CFLAGS)
tests_fuzz_fuzzer_LDFLAGS = -Wc,-fsanitize=fuzzer
tests_fuzz_fuzzer_LDADD = $(PARTS)

tests_unit_test_api_LDFLAGS = -Wl,--wrap=malloc,--wrap=calloc,--wrap=realloc

TEST_EXTENSIONS = .py
PY_LOG_COMPILER = python3 -B
AM_TESTS_ENVIRONMENT = export RDFCARD_SOURCE='$(abs_srcdir)' RDFCARD_BUILD='$(abs_builddir)' \
  RDFCARD_CC='$(CC) $(CFLAGS)';

EXTRA_DIST = \
  $(COMMAND_TESTS) $(JENA_SOURCE_FILES) LICENSE docs examples experiments/jena experiments/study \
  include/librdfcard-build.map include/librdfcard-rasqal.map include/librdfcard.map \
  plugin/dask/rdfcard-dask.py plugin/jena/build-jar plugin/jena/rdfcard-jena.in scripts \
  tests/command/cluster tests/command/definitions.py tests/command/hard_shapes.py \
  tests/command/harness.py tests/command/interface.py tests/command/random_expressions.py \
  tests/command/random_queries.py tests/data tests/fuzz/findings tests/jena tests/releases
