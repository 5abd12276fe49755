#include "base/file/encoding.h"

#include "base/unicode.h"

#include <errno.h>

static const char *detect(Text start) {
  /* A question mark is any byte but 0. */
  static const struct {
    const char *encoding;
    size_t length;
    const char *marked;
    const char *unmarked;
  } signs[] = {{"UTF-32LE", 4, "\xFF\xFE\0\0", "?\0\0\0"},
               {"UTF-32BE", 4, "\0\0\xFE\xFF", "\0\0\0?"},
               {"UTF-16LE", 2, "\xFF\xFE", "?\0"},
               {"UTF-16BE", 2, "\xFE\xFF", "\0?"}};
  for (size_t i = 0; i < COUNT_OF(signs); i++) {
    bool fits = start.length >= signs[i].length;
    for (size_t at = 0; at < signs[i].length && fits; at++) {
      fits = !start.bytes[at] == !signs[i].unmarked[at];
    }
    if (fits || text_starts_with(start, (Text){signs[i].marked, signs[i].length})) {
      return signs[i].encoding;
    }
  }
  return NULL;
}

rdfcard_status transcoder_start(Transcoder *transcoder, const char *name, bool is_all,
                                Buffer *start, rdfcard_error *error) {
  const char *encoding = detect(buffer_text(start));
  if (encoding) {
    transcoder->converter = iconv_open("UTF-8", encoding);
    if ((intptr_t)transcoder->converter == -1) {
      return FAIL_AT(error, RDFCARD_ERR_UNSUPPORTED, (Place){.name = name},
                     "this system cannot convert from %s; save the file as UTF-8", encoding);
    }
    transcoder->encoding = encoding;
    TRY(transcoder_convert(transcoder, name, is_all, start, 0, error));
  }
  while (text_starts_with(buffer_text(start), UTF8_BYTE_ORDER_MARK)) {
    buffer_drop(start, UTF8_BYTE_ORDER_MARK.length);
  }
  return RDFCARD_OK;
}

rdfcard_status transcoder_convert(Transcoder *transcoder, const char *name, bool is_last,
                                  Buffer *text, size_t from, rdfcard_error *error) {
  Buffer *waiting = &transcoder->waiting;
  if (!transcoder->encoding) {
    return RDFCARD_OK;
  }
  buffer_append_text(waiting, text_slice(buffer_text(text), from, text->length));
  text->length = from;
  size_t unread = waiting->length;
  size_t room = 2 * unread;
  TRY_MEMORY(buffer_reserve(waiting, 0) && buffer_reserve(text, room));
  char *in = waiting->bytes;
  char *out = text->bytes + from;
  const bool stopped = iconv(transcoder->converter, &in, &unread, &out, &room) == (size_t)-1;
  const bool is_broken = stopped && (errno != EINVAL || is_last);
  text->length = (size_t)(out - text->bytes);
  for (size_t i = from; i < text->length; i++) {
    transcoder->lines += text->bytes[i] == '\n';
  }
  buffer_drop(waiting, waiting->length - unread);
  return is_broken ? FAIL_AT(error, RDFCARD_ERR_SYNTAX, ((Place){name, transcoder->lines + 1, 0}),
                             "the text is not valid %s", transcoder->encoding)
                   : RDFCARD_OK;
}

void transcoder_free(Transcoder *transcoder) {
  if (transcoder->encoding) {
    (void)iconv_close(transcoder->converter);
  }
  buffer_free(&transcoder->waiting);
  *transcoder = (Transcoder){0};
}
