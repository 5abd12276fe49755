#include "base/file/text_file.h"

#include "base/file/encoding.h"
#include "base/unicode.h"

#include <stdio.h>

enum {
  READ_SIZE = 1 << 16
};

const char *input_name(const char *path) {
  return strcmp(path, "-") ? path : "standard input";
}

static rdfcard_status read_bytes(const char *path, Buffer *content, rdfcard_error *error) {
  FILE *file = strcmp(path, "-") ? fopen(path, "rbe") : stdin;
  if (!file) {
    return FAIL_ERRNO(error, path, "open");
  }
  size_t got = READ_SIZE;
  while (got == READ_SIZE && buffer_reserve(content, READ_SIZE)) {
    got = fread(content->bytes + content->length, 1, READ_SIZE, file);
    content->length += got;
  }
  const rdfcard_status status =
      ferror(file) ? FAIL_ERRNO(error, input_name(path), "read") : buffer_status(content);
  if (file != stdin) {
    (void)fclose(file);
  }
  return status;
}

rdfcard_status text_file_decode(const char *name, Buffer *content, rdfcard_error *error) {
  if (text_starts_with(buffer_text(content), TEXT("PK\3\4"))) {
    return FAIL_AT(error, RDFCARD_ERR_SYNTAX, (Place){.name = name},
                   "this is a workbook or an archive; save it as CSV or text");
  }
  Transcoder transcoder = {0};
  const rdfcard_status status = transcoder_start(&transcoder, name, true, content, error);
  transcoder_free(&transcoder);
  TRY(status);
  const Text text = buffer_text(content);
  const size_t valid = utf8_valid_length(text);
  if (valid < text.length) {
    return FAIL_AT(error, RDFCARD_ERR_SYNTAX, text_place(text, valid, (Place){name, 1, 1}),
                   "the text is not UTF-8; save it in that encoding");
  }
  return RDFCARD_OK;
}

rdfcard_status text_file_read(const char *path, Buffer *content, rdfcard_error *error) {
  buffer_clear(content);
  TRY(read_bytes(path, content, error));
  return text_file_decode(input_name(path), content, error);
}

bool text_next_line(Text *rest, Text *line) {
  if (!rest->length) {
    return false;
  }
  size_t end = 0;
  while (end < rest->length && rest->bytes[end] != '\n' && rest->bytes[end] != '\r') {
    end++;
  }
  *line = text_slice(*rest, 0, end);
  *rest = text_slice(*rest, end, rest->length);
  const size_t ending = text_starts_with(*rest, TEXT("\r\n")) ? 2 : MIN(rest->length, 1);
  *rest = text_slice(*rest, ending, rest->length);
  return true;
}
