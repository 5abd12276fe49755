/* The bytes of a file or of standard input, decompressed if need be. */
#ifndef RDFCARD_RDF_READ_INPUT_H
#define RDFCARD_RDF_READ_INPUT_H

#include "base/file/encoding.h"
#include "rdf/read/codec.h"

#include <stdio.h>

typedef struct {
  const char *name; /* for messages */
  FILE *file;
  Buffer raw; /* the block of the file that was read last */
  Span unread;
  const Codec *codec;
  void *stream; /* the codec's state; NULL between streams */
  Transcoder transcoder;
  bool ended;
} Input;

/* Close the input also after a failure. */
rdfcard_status input_open(Input *input, const char *path, rdfcard_error *error);

/* Appends `wanted` bytes, or fewer at the end of the input. Once the transcoder is started, they
 * are converted. Damage and truncation are errors. */
rdfcard_status input_read(Input *input, size_t wanted, Buffer *bytes, rdfcard_error *error);

void input_close(Input *input);

#endif
