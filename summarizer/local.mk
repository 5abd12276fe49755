libbuilder_la_SOURCES += \
  %D%/bucket_map.c %D%/build.c %D%/build.h %D%/communities.c %D%/communities.h \
  %D%/dataset/cohesion.c %D%/dataset/cohesion.h %D%/dataset/dataset_summary.c \
  %D%/dataset/dataset_summary.h %D%/dataset/projection.c %D%/dataset/projection.h \
  %D%/quotients/bisimulation.c %D%/quotients/cliques.c %D%/quotients/cliques.h \
  %D%/quotients/hierarchy.c %D%/quotients/hierarchy.h %D%/quotients/quotients.c \
  %D%/quotients/quotients.h %D%/quotients/shortcut.c %D%/quotients/shortcut.h \
  %D%/quotients/type_sets.c %D%/saturation.c %D%/schema.c %D%/schema.h \
  %D%/sharded/index/assembly.c %D%/sharded/index/dictionary.c %D%/sharded/index/pieces.c \
  %D%/sharded/index/pieces.h %D%/sharded/index/quads.c %D%/sharded/index/segments.c \
  %D%/sharded/index/sorter.c %D%/sharded/index/sorter.h %D%/sharded/job.c %D%/sharded/job.h \
  %D%/sharded/local.c %D%/sharded/passes.h %D%/sharded/steps.c %D%/sharded/summary/assembly.c \
  %D%/sharded/summary/named_graphs.c %D%/sharded/summary/rounds.c %D%/sharded/summary/sample.c \
  %D%/sharded/summary/shards.c %D%/sharded/summary/shards.h %D%/sharded/summary/statistics.c \
  %D%/sharded/work.c %D%/sharded/work.h %D%/split/division.c %D%/split/division.h \
  %D%/split/features.c %D%/split/features.h %D%/split/first_buckets.c %D%/split/first_buckets.h \
  %D%/split/importance.c %D%/split/importance.h \
  %D%/split/proposal.c %D%/split/proposal.h %D%/split/rule.c %D%/split/rule.h %D%/split/split.c \
  %D%/split/split.h %D%/statistics/analysis.c %D%/statistics/analysis.h \
  %D%/statistics/closed_walks.c %D%/statistics/closed_walks.h %D%/statistics/cycle_counts.c \
  %D%/statistics/degrees.c %D%/statistics/details.c %D%/statistics/overlaps.c \
  %D%/statistics/pairs.c %D%/statistics/profile_codes.c %D%/statistics/profiles.c \
  %D%/statistics/profiles.h %D%/statistics/reach.c %D%/statistics/row_values.c \
  %D%/statistics/sketches.c %D%/statistics/summary_graph.c %D%/statistics/texts.c \
  %D%/statistics/traits.c %D%/statistics/traits.h %D%/statistics/values.c %D%/typed/histogram.c \
  %D%/typed/histogram.h %D%/typed/merger.c %D%/typed/merger.h %D%/typed/minhash.c \
  %D%/typed/type_merging.c %D%/typed/typed.c %D%/typed/types.c %D%/typed/types.h \
  %D%/update/incremental_cliques.c %D%/update/placement.c %D%/update/update.c %D%/update/update.h
