libestimator_la_SOURCES += \
  %D%/algebra_builder.c %D%/best.c %D%/cost.c %D%/cost.h %D%/distinct.c %D%/memo.c \
  %D%/pipeline/candidates.c %D%/pipeline/candidates.h %D%/pipeline/facts.c %D%/pipeline/facts.h \
  %D%/pipeline/fragility.c %D%/pipeline/fragility.h %D%/pipeline/group.c %D%/pipeline/group.h \
  %D%/pipeline/order.c %D%/pipeline/order.h %D%/pipeline/partial.c %D%/pipeline/partial.h \
  %D%/pipeline/pipeline.c %D%/pipeline/pipeline.h %D%/pipeline/ranks.c %D%/pipeline/scans.c \
  %D%/pipeline/scans.h %D%/pipeline/sides.c %D%/pipeline/sides.h %D%/pipeline/sizes.c \
  %D%/pipeline/sizes.h %D%/pipeline/worst_case.c %D%/pipeline/worst_case.h %D%/planner.c \
  %D%/planner.h %D%/query_builder.c %D%/query_builder.h %D%/search/dynamic.c %D%/search/greedy.c \
  %D%/search/guess.c %D%/search/guess.h %D%/search/lattice.c %D%/search/lattice.h \
  %D%/search/methods.c %D%/search/methods.h %D%/search/search.h %D%/text/blocks.c \
  %D%/text/blocks.h %D%/text/reorder.c %D%/text/spell.c %D%/text/spell.h %D%/text/steps.c \
  %D%/text/steps.h
