libcommon_la_SOURCES += \
  %D%/arena.c %D%/arena.h %D%/buffer.c %D%/buffer.h %D%/file/bit_stream.h %D%/file/bytes.h \
  %D%/file/container.h %D%/file/container_read.c %D%/file/container_write.c %D%/file/encoding.c \
  %D%/file/encoding.h %D%/file/output.c %D%/file/output.h %D%/file/stream.c %D%/file/stream.h \
  %D%/file/text_file.c %D%/file/text_file.h %D%/guard.c %D%/guard.h %D%/hash.h %D%/heap.c \
  %D%/heap.h %D%/interner.c %D%/interner.h %D%/map.c %D%/map.h %D%/memory.c %D%/memory.h \
  %D%/parallel.c %D%/parallel.h %D%/simd.h %D%/sort.c %D%/sort.h %D%/status.c %D%/status.h \
  %D%/thinning.h %D%/unicode.c %D%/unicode.h %D%/union_find.h

libestimator_la_SOURCES += \
  %D%/letter_case.c %D%/letter_case.h
