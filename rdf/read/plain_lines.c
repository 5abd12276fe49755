#include "rdf/read/plain_lines.h"

#include "base/unicode.h"
#include "rdf/term.h"

typedef uint8_t Lanes __attribute__((vector_size(16)));

/* The first byte from `at` on that cannot be plain ASCII inside an IRI or a literal. */
static size_t skip_plain(Text line, size_t at, bool in_iri) {
  for (;; at += sizeof(Lanes)) {
    Lanes bytes = {0};
    if (at + sizeof bytes <= line.length) {
      memcpy(&bytes, line.bytes + at, sizeof bytes);
    } else {
      memcpy(&bytes, line.bytes + at, line.length - at);
    }
    Lanes stops = (Lanes)((bytes < ' ') | (bytes >= 0x7F) | (bytes == '"') | (bytes == '\\'));
    if (in_iri) {
      stops |= (Lanes)((bytes == ' ') | (bytes == '<') | (bytes == '>') | (bytes == '^') |
                       (bytes == '`') | ((bytes >= '{') & (bytes <= '}')));
    }
    uint64_t halves[2];
    memcpy(halves, &stops, sizeof halves);
    if (halves[0] | halves[1]) {
      return at +
             (size_t)(halves[0] ? __builtin_ctzll(halves[0]) : 64 + __builtin_ctzll(halves[1])) / 8;
    }
  }
}

/* These give the place after what they pass over, or 0. */
static size_t skip_quoted(Text line, size_t at, char closing) {
  for (;;) {
    at = skip_plain(line, at, closing == '>');
    uint32_t character = 0;
    const size_t length = at < line.length && line.bytes[at] & 0x80
                              ? utf8_decode(text_slice(line, at, line.length), &character)
                              : 0;
    if (!length) {
      return at < line.length && line.bytes[at] == closing ? at + 1 : 0;
    }
    at += length;
  }
}

static size_t skip_letters(Text line, size_t at) {
  const size_t start = at;
  while (at < line.length && line.bytes[at] >= 'a' && line.bytes[at] <= 'z') {
    at++;
  }
  return at > start ? at : 0;
}

static bool has_at(Text line, size_t at, char c) {
  return at < line.length && line.bytes[at] == c;
}

static size_t skip_iri(Text line, size_t at) {
  at = has_at(line, at, '<') ? skip_letters(line, at + 1) : 0;
  return at && has_at(line, at, ':') ? skip_quoted(line, at, '>') : 0;
}

static size_t skip_literal(Text line, size_t at) {
  at = skip_quoted(line, at + 1, '"');
  if (at && has_at(line, at, '@')) {
    return skip_letters(line, at + 1);
  }
  if (at && has_at(line, at, '^') && has_at(line, at + 1, '^')) {
    return text_starts_with(text_slice(line, at + 2, line.length),
                            TEXT("<" XSD_NAMESPACE "string>"))
               ? 0
               : skip_iri(line, at + 2);
  }
  return at;
}

bool split_plain_line(Text line, bool allows_graph, Text terms[QUAD_POSITIONS]) {
  size_t start = 0;
  terms[GRAPH] = TEXT("");
  for (int position = 0;
       position < POSITIONS || (position == GRAPH && allows_graph && has_at(line, start, '<'));
       position++) {
    const size_t end = position == OBJECT && has_at(line, start, '"') ? skip_literal(line, start)
                                                                      : skip_iri(line, start);
    if (!end || !(has_at(line, end, ' ') || has_at(line, end, '\t'))) {
      return false;
    }
    terms[position] = text_slice(line, start, end);
    start = end + 1;
  }
  return has_at(line, start, '.') && start + 1 == line.length;
}
