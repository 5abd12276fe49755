/* Text in UTF-16 or UTF-32, turned into UTF-8. */
#ifndef RDFCARD_BASE_FILE_ENCODING_H
#define RDFCARD_BASE_FILE_ENCODING_H

#include "base/buffer.h"

#include <iconv.h>

/* All zeros is for text that is UTF-8 already. */
typedef struct {
  const char *encoding; /* or NULL */
  iconv_t converter;
  Buffer waiting; /* the start of a character that the next bytes finish */
  uint64_t lines; /* so far */
} Transcoder;

/* Finds the encoding from a file's first bytes: by a byte-order mark, or by the zeros around an
 * ASCII character. Then converts those bytes, without the mark. Free the transcoder also after a
 * failure. */
rdfcard_status transcoder_start(Transcoder *transcoder, const char *name, bool is_all,
                                Buffer *start, rdfcard_error *error);

/* Converts the bytes of `text` from `from` on, in place. */
rdfcard_status transcoder_convert(Transcoder *transcoder, const char *name, bool is_last,
                                  Buffer *text, size_t from, rdfcard_error *error);

void transcoder_free(Transcoder *transcoder);

#endif
