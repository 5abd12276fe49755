libbuilder_la_SOURCES += \
  %D%/export.c %D%/export.h %D%/pictures/dot.c %D%/pictures/graphviz.c %D%/pictures/page.c \
  %D%/pictures/picture.c %D%/pictures/picture.h %D%/pictures/summary_picture.c \
  %D%/search/answer_text.c %D%/search/answer_tree.c \
  %D%/search/answer_tree.h %D%/search/backward.c %D%/search/condensed.h %D%/search/index/cores.c \
  %D%/search/index/cores.h %D%/search/index/lists.c %D%/search/index/lists.h \
  %D%/search/index/partitioner.c %D%/search/index/partitions.c %D%/search/index/partitions.h \
  %D%/search/index/search_index.c %D%/search/index/search_index.h %D%/search/index/word_index.c \
  %D%/search/index/word_index.h %D%/search/index/words.c %D%/search/index/words.h \
  %D%/search/keyword.c %D%/search/keyword.h %D%/search/meeting.c %D%/search/meeting.h \
  %D%/search/search.h %D%/search/searcher.c %D%/search/summ.c %D%/short_names.c %D%/short_names.h
