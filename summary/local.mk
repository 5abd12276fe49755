libcommon_la_SOURCES += \
  %D%/dataset.c %D%/dataset.h %D%/decode.c %D%/encode.c %D%/encode.h %D%/quotient.c %D%/quotient.h \
  %D%/statistics/cycles.c %D%/statistics/cycles.h %D%/statistics/decode_statistics.c \
  %D%/statistics/decode_statistics.h %D%/statistics/neighbours.c %D%/statistics/pairs.c \
  %D%/statistics/pairs.h %D%/statistics/profile.c %D%/statistics/profile.h %D%/statistics/reach.c \
  %D%/statistics/reach.h %D%/statistics/sketches.c %D%/statistics/sketches.h \
  %D%/statistics/statistics.h %D%/statistics/texts.c %D%/statistics/texts.h \
  %D%/statistics/values.c %D%/statistics/values.h %D%/summary.c %D%/summary.h %D%/term_table.c \
  %D%/term_table.h %D%/term_writer.c %D%/term_writer.h
