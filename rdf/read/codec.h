/* The compression formats behind one interface. Their own libraries are used directly because they
 * verify the formats' checksums; libarchive skips that of gzip. */
#ifndef RDFCARD_RDF_READ_CODEC_H
#define RDFCARD_RDF_READ_CODEC_H

#include "base/file/bytes.h"

typedef enum {
  CODEC_MORE,
  CODEC_END,
  CODEC_DAMAGED,
  CODEC_NO_MEMORY
} CodecResult;

/* A step advances both ends. */
typedef struct {
  Span input;
  uint8_t *output;
  size_t room;
} CodecFlow;

/* A state decodes one stream; a file may hold several. */
typedef struct {
  const char *name;
  Text magic;
  void *(*begin)(void);
  CodecResult (*step)(void *state, CodecFlow *flow);
  void (*end)(void *state);
} Codec;

/* The codec of a file that starts like this, or NULL. */
const Codec *codec_detect(Text start);

/* A file name without the extension of a codec. */
Text codec_strip_extension(Text name);

#endif
