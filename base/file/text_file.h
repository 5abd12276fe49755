/* Small text files as people save them: queries, workloads and bucket maps. */
#ifndef RDFCARD_BASE_FILE_TEXT_FILE_H
#define RDFCARD_BASE_FILE_TEXT_FILE_H

#include "base/buffer.h"

/* How messages name a path: "-" is standard input. */
const char *input_name(const char *path);

/* Reads a whole file into `content` as valid UTF-8 without a byte-order mark. */
rdfcard_status text_file_read(const char *path, Buffer *content, rdfcard_error *error);

/* Makes that of a file's bytes. */
rdfcard_status text_file_decode(const char *name, Buffer *content, rdfcard_error *error);

/* Takes the next line from `rest`, without its LF, CRLF or CR. False at the end. */
bool text_next_line(Text *rest, Text *line);

#endif
