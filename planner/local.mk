libestimator_la_SOURCES += \
  %D%/best.c %D%/cost.c %D%/cost.h %D%/memo.c %D%/planner.c %D%/planner.h %D%/query_builder.c \
  %D%/search/dynamic.c %D%/search/greedy.c %D%/search/guess.c %D%/search/guess.h \
  %D%/search/lattice.c %D%/search/lattice.h %D%/search/search.h %D%/text/blocks.c \
  %D%/text/blocks.h %D%/text/reorder.c
