libestimator_la_SOURCES += \
  %D%/conjunction.c %D%/conjunction.h %D%/engine_reading.c %D%/engine_reading.h %D%/estimator.c \
  %D%/estimator.h %D%/evidence.h %D%/expression/calculator.c %D%/expression/calculator.h \
  %D%/expression/comparison.c %D%/expression/comparison.h %D%/expression/datum.c \
  %D%/expression/datum.h %D%/expression/expression.c %D%/expression/expression.h \
  %D%/expression/functions/casts.c %D%/expression/functions/casts.h \
  %D%/expression/functions/functions.c %D%/expression/functions/functions.h \
  %D%/expression/functions/numbers.c %D%/expression/functions/numbers.h \
  %D%/expression/functions/strings.c %D%/expression/functions/strings.h \
  %D%/expression/functions/times.c %D%/expression/functions/times.h \
  %D%/expression/functions/triples.c %D%/expression/functions/triples.h %D%/expression/instant.c \
  %D%/expression/instant.h %D%/expression/regex.c %D%/expression/regex.h \
  %D%/expression/regex_syntax.c %D%/expression/regex_syntax.h %D%/from_data/pattern/beam/beam.c \
  %D%/from_data/pattern/beam/beam.h %D%/from_data/pattern/beam/candidate_space.c \
  %D%/from_data/pattern/beam/candidate_space.h %D%/from_data/pattern/beam/levels.c \
  %D%/from_data/pattern/beam/levels.h %D%/from_data/pattern/beam/semijoins.c \
  %D%/from_data/pattern/beam/semijoins.h %D%/from_data/pattern/beam/term_ids.c \
  %D%/from_data/pattern/beam/term_ids.h %D%/from_data/pattern/beam/widening.c \
  %D%/from_data/pattern/beam/widening.h %D%/from_data/pattern/count/count.c \
  %D%/from_data/pattern/count/search_tree.c %D%/from_data/pattern/count/search_tree.h \
  %D%/from_data/pattern/count/tally.h %D%/from_data/pattern/sampled/candidates.c \
  %D%/from_data/pattern/sampled/candidates.h %D%/from_data/pattern/sampled/draw.c \
  %D%/from_data/pattern/sampled/draw.h %D%/from_data/pattern/sampled/guide.c \
  %D%/from_data/pattern/sampled/rounds.c %D%/from_data/pattern/sampled/rounds.h \
  %D%/from_data/pattern/sampled/sampled.c %D%/from_data/pattern/sampled/sampled.h \
  %D%/from_data/pattern/sampled/variable_order.c %D%/from_data/pattern/sampled/variable_order.h \
  %D%/from_data/pattern/sampled/visit.c %D%/from_data/pattern/sampled/visit.h \
  %D%/from_data/pattern/search.c %D%/from_data/pattern/search.h %D%/from_data/quad_reader.c \
  %D%/from_data/quad_reader.h %D%/from_data/query/cells.c %D%/from_data/query/cells.h \
  %D%/from_data/query/exact_count.c %D%/from_data/query/exact_count.h \
  %D%/from_data/query/modifiers/aggregate.c %D%/from_data/query/modifiers/aggregate.h \
  %D%/from_data/query/modifiers/grouping.c %D%/from_data/query/modifiers/select.c \
  %D%/from_data/query/needs.c %D%/from_data/query/needs.h \
  %D%/from_data/query/operators/early_filters.c %D%/from_data/query/operators/elsewhere.c \
  %D%/from_data/query/operators/graphs.c %D%/from_data/query/operators/operators.c \
  %D%/from_data/query/operators/operators.h %D%/from_data/query/operators/path_automaton.c \
  %D%/from_data/query/operators/path_automaton.h %D%/from_data/query/operators/paths.c \
  %D%/from_data/query/operators/pattern.c %D%/from_data/query/operators/pattern.h \
  %D%/from_data/query/operators/schedule.c %D%/from_data/query/operators/schedule.h \
  %D%/from_data/query/operators/sieve.c %D%/from_data/query/operators/sieve.h \
  %D%/from_data/query/operators/terms.c %D%/from_data/query/operators/terms.h \
  %D%/from_data/query/operators/triple_terms.c %D%/from_data/query/operators/triple_terms.h \
  %D%/from_data/query/replicate.c %D%/from_data/query/replicate.h %D%/from_data/query/run.c \
  %D%/from_data/query/run.h %D%/from_data/query/table.c %D%/from_data/query/table.h \
  %D%/from_data/reader.c %D%/from_data/replicates.h %D%/from_data/source.c %D%/from_data/source.h \
  %D%/from_summary/pattern/bound/bound.c %D%/from_summary/pattern/bound/bound.h \
  %D%/from_summary/pattern/bound/ceiling.c %D%/from_summary/pattern/bound/ceiling.h \
  %D%/from_summary/pattern/expected/blocks/block_factor.c \
  %D%/from_summary/pattern/expected/blocks/block_factor.h \
  %D%/from_summary/pattern/expected/blocks/edge_values.c \
  %D%/from_summary/pattern/expected/blocks/edge_values.h \
  %D%/from_summary/pattern/expected/blocks/folding.c \
  %D%/from_summary/pattern/expected/blocks/folding.h \
  %D%/from_summary/pattern/expected/blocks/polynomial.c \
  %D%/from_summary/pattern/expected/blocks/polynomial.h \
  %D%/from_summary/pattern/expected/expected.c %D%/from_summary/pattern/expected/expected.h \
  %D%/from_summary/pattern/expected/partitions/atom_set.c \
  %D%/from_summary/pattern/expected/partitions/atom_set.h \
  %D%/from_summary/pattern/expected/partitions/expansion.h \
  %D%/from_summary/pattern/expected/partitions/lattice.c \
  %D%/from_summary/pattern/expected/partitions/merged_query.c \
  %D%/from_summary/pattern/expected/partitions/partition.c \
  %D%/from_summary/pattern/expected/partitions/refinement.c \
  %D%/from_summary/pattern/expected/partitions/refinement.h \
  %D%/from_summary/pattern/expected/partitions/unifier.h \
  %D%/from_summary/pattern/expected/sum_product/kernels.c \
  %D%/from_summary/pattern/expected/sum_product/kernels.h \
  %D%/from_summary/pattern/expected/sum_product/network.c \
  %D%/from_summary/pattern/expected/sum_product/network.h \
  %D%/from_summary/pattern/expected/sum_product/number.c \
  %D%/from_summary/pattern/expected/sum_product/number.h \
  %D%/from_summary/pattern/expected/sum_product/store.c \
  %D%/from_summary/pattern/expected/sum_product/store.h %D%/from_summary/pattern/model/buckets.c \
  %D%/from_summary/pattern/model/buckets.h %D%/from_summary/pattern/model/correlation.c \
  %D%/from_summary/pattern/model/correlation.h %D%/from_summary/pattern/model/fold_discount.h \
  %D%/from_summary/pattern/model/half_edge.c \
  %D%/from_summary/pattern/model/half_edge.h %D%/from_summary/pattern/model/propagate.c \
  %D%/from_summary/pattern/model/propagate.h %D%/from_summary/pattern/model/query_graph.c \
  %D%/from_summary/pattern/model/query_graph.h %D%/from_summary/pattern/quads.c \
  %D%/from_summary/pattern/quads.h %D%/from_summary/pattern/refined/affinity.c \
  %D%/from_summary/pattern/refined/affinity.h %D%/from_summary/pattern/refined/cycles/closing.c \
  %D%/from_summary/pattern/refined/cycles/closing.h %D%/from_summary/pattern/refined/cycles/core.c \
  %D%/from_summary/pattern/refined/cycles/core.h %D%/from_summary/pattern/refined/evaluate.c \
  %D%/from_summary/pattern/refined/evaluate.h %D%/from_summary/pattern/refined/explain.c \
  %D%/from_summary/pattern/refined/explain.h %D%/from_summary/pattern/refined/folds.c \
  %D%/from_summary/pattern/refined/folds.h %D%/from_summary/pattern/refined/images/growth.c \
  %D%/from_summary/pattern/refined/images/growth.h %D%/from_summary/pattern/refined/images/image.c \
  %D%/from_summary/pattern/refined/images/image.h %D%/from_summary/pattern/refined/images/images.c \
  %D%/from_summary/pattern/refined/images/images.h \
  %D%/from_summary/pattern/refined/images/placing_order.c \
  %D%/from_summary/pattern/refined/images/placing_order.h \
  %D%/from_summary/pattern/refined/margin.c %D%/from_summary/pattern/refined/margin.h \
  %D%/from_summary/pattern/refined/marginal.c %D%/from_summary/pattern/refined/marginal.h \
  %D%/from_summary/pattern/refined/predicates.c %D%/from_summary/pattern/refined/predicates.h \
  %D%/from_summary/pattern/refined/projection.c %D%/from_summary/pattern/refined/projection.h \
  %D%/from_summary/pattern/refined/refined.c %D%/from_summary/pattern/refined/refined.h \
  %D%/from_summary/pattern/refined/skew.c %D%/from_summary/pattern/refined/skew.h \
  %D%/from_summary/query/bound.c %D%/from_summary/query/bound.h %D%/from_summary/query/branch.c \
  %D%/from_summary/query/branch.h %D%/from_summary/query/filters.c %D%/from_summary/query/graphs.c \
  %D%/from_summary/query/grouping.c %D%/from_summary/query/measure.c \
  %D%/from_summary/query/measure.h %D%/from_summary/query/operators.c \
  %D%/from_summary/query/operators.h %D%/from_summary/query/overlaps.c \
  %D%/from_summary/query/paths/paths.c %D%/from_summary/query/paths/spread.c \
  %D%/from_summary/query/paths/spread.h %D%/from_summary/query/select.c \
  %D%/from_summary/query/values/distinct.c %D%/from_summary/query/values/distinct.h \
  %D%/from_summary/query/values/domain.c %D%/from_summary/query/values/domain.h \
  %D%/from_summary/query/values/imagination.c %D%/from_summary/query/values/imagination.h \
  %D%/from_summary/query/values/selectivity.c %D%/from_summary/query/values/selectivity.h \
  %D%/guesses.h %D%/inequalities.c %D%/inequalities.h %D%/label_service.c %D%/label_service.h \
  %D%/pattern_modes.c %D%/pattern_modes.h %D%/qerror.c %D%/query_modes.c %D%/query_modes.h
