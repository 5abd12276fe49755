#include "evaluation/workloads/query_log.h"

#include "base/unicode.h"

static void append_decoded(Buffer *out, Text text) {
  for (size_t i = 0; i < text.length; i++) {
    char c = text.bytes[i];
    if (c == '%' && i + 2 < text.length && hex_value(text.bytes[i + 1]) >= 0 &&
        hex_value(text.bytes[i + 2]) >= 0) {
      c = (char)(16 * hex_value(text.bytes[i + 1]) + hex_value(text.bytes[i + 2]));
      i += 2;
    } else if (c == '+') {
      c = ' ';
    }
    buffer_append_char(out, c);
  }
}

static size_t find_any(Text text, const char *bytes) {
  size_t at = 0;
  while (at < text.length && !(text.bytes[at] && strchr(bytes, text.bytes[at]))) {
    at++;
  }
  return at;
}

static bool starts_as_query(Text word) {
  static const char *const starts[] = {"SELECT",   "PREFIX", "ASK",   "CONSTRUCT",
                                       "DESCRIBE", "BASE",   "DEFINE"};
  for (size_t i = 0; i < COUNT_OF(starts); i++) {
    const size_t length = strlen(starts[i]);
    if (word.length > length &&
        text_equal_ignoring_case(text_slice(word, 0, length), text_of(starts[i])) &&
        strchr("+%", word.bytes[length])) {
      return true;
    }
  }
  return false;
}

static bool has_encoded_brace(Text word) {
  for (size_t i = 0; i + 2 < word.length; i++) {
    if (text_equal_ignoring_case(text_slice(word, i, i + 3), TEXT("%7B"))) {
      return true;
    }
  }
  return false;
}

bool log_find_query(Text text, Buffer *query) {
  const Text parameter = TEXT("query=");
  /* What follows a bracket or a brace is inside plain SPARQL, which may quote a request. */
  const size_t plain_from = find_any(text, "<{#");
  for (size_t start = 0; start < plain_from;) {
    const Text rest = text_slice(text, start, text.length);
    if (text_starts_with(rest, parameter)) {
      append_decoded(query, text_slice(rest, parameter.length, find_any(rest, "& \t\"")));
      return true;
    }
    start += find_any(rest, "?& \t\"") + 1;
  }
  for (size_t start = 0; start < plain_from;) {
    const Text rest = text_slice(text, start, text.length);
    const Text word = text_slice(rest, 0, find_any(rest, " \t\r\n\""));
    if (find_any(word, "{<") == word.length && !text_starts_with(word, TEXT("/")) &&
        !text_starts_with(word, TEXT("http")) &&
        (has_encoded_brace(word) || starts_as_query(word))) {
      append_decoded(query, word);
      return true;
    }
    start += word.length + 1;
  }
  return false;
}
