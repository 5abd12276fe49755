#include "rdf/read/turtle_repair.h"

#include "base/unicode.h"
#include "rdf/read/turtle_guard.h"

static bool ends_line(char c) {
  return c == '\n' || c == '\r';
}

static Text line_around(Text text, size_t offset) {
  size_t start = offset;
  size_t end = offset;
  while (start && !ends_line(text.bytes[start - 1])) {
    start--;
  }
  while (end < text.length && !ends_line(text.bytes[end])) {
    end++;
  }
  return text_trim(text_slice(text, start, end));
}

typedef struct {
  TurtleGuard guard;
  size_t last;    /* the place of its last byte that is no space or comment */
  bool has_lists; /* with ; or , */
} Stretch;

static Stretch scan(Text text) {
  Stretch stretch = {0};
  for (size_t i = 0; i < text.length; i++) {
    (void)turtle_guard_step(&stretch.guard, text_slice(text, i, text.length));
    stretch.last =
        is_space((uint8_t)text.bytes[i]) || stretch.guard.state == IN_COMMENT ? stretch.last : i;
    stretch.has_lists |=
        stretch.guard.state == BETWEEN_TOKENS && (text.bytes[i] == ';' || text.bytes[i] == ',');
  }
  return stretch;
}

static bool leads_on(char c) {
  return c && strchr(";,[({", c);
}

static size_t blank_out(char *text, Text line, char kept) {
  const size_t start = (size_t)(line.bytes - text);
  memset(text + start, ' ', line.length);
  text[start] = kept;
  return start;
}

size_t turtle_drop_line(char *text, size_t length, size_t offset) {
  const Text all = {text, length};
  const Text line = line_around(all, offset);
  const size_t start = line.length ? (size_t)(line.bytes - text) : offset;
  const Stretch before = scan(text_slice(all, 0, start));
  const Stretch own = scan(line);
  if (before.guard.state == IN_LONG_STRING || own.guard.state == IN_LONG_STRING) {
    return SIZE_MAX;
  }
  const bool is_closed = own.guard.state != IN_STRING && own.guard.state != IN_IRI;
  const char ending = (char)(!line.length ? 0 : line.bytes[is_closed ? own.last : line.length - 1]);
  const char previous = (char)(start ? text[before.last] : '.');
  if (!start) {
    return line.length && !leads_on(ending) ? blank_out(text, line, ' ') : SIZE_MAX;
  }
  if (!own.guard.depth && (previous == ';' || previous == ',') && ending == previous) {
    return blank_out(text, line, ' ');
  }
  if (!own.guard.depth && !before.guard.depth && previous == ';' && ending == '.') {
    return blank_out(text, line, '.');
  }
  const Text first = line_around(all, 0);
  const bool follows_first = before.last < first.length && !leads_on(previous);
  return follows_first && (!before.has_lists || offset == start) ? blank_out(text, first, ' ')
                                                                 : SIZE_MAX;
}

/* Where the statement's lines end, or SIZE_MAX. A short string or an IRI that is left open ends
 * with its line. */
static size_t find_statement_end(Text text, size_t offset, bool has_all) {
  TurtleGuard guard = {0};
  char last = 0;
  size_t line_start = 0;
  for (size_t i = 0; i < text.length; i++) {
    const char c = text.bytes[i];
    (void)turtle_guard_step(&guard, text_slice(text, i, text.length));
    if (guard.state == BETWEEN_TOKENS && !guard.skipped && (c == '{' || c == '}')) {
      const bool starts_line = !text_trim(text_slice(text, line_start, i)).length;
      return c == '}' && starts_line && i > offset ? line_start : SIZE_MAX;
    }
    last = (char)(is_space((uint8_t)c) || guard.state == IN_COMMENT ? last : c);
    if (ends_line(c) && guard.state != IN_LONG_STRING) {
      if (i >= offset && last == '.') {
        return i;
      }
      guard = (TurtleGuard){0};
      line_start = i + 1;
    }
  }
  return has_all && guard.state != IN_LONG_STRING ? text.length : SIZE_MAX;
}

uint64_t turtle_drop_statement(char *text, size_t length, size_t offset, bool has_all) {
  const size_t end = find_statement_end((Text){text, length}, offset, has_all);
  uint64_t lines = 0;
  for (size_t i = 0, counted = 0; i < end && end != SIZE_MAX; i++) {
    lines += !counted && !is_space((uint8_t)text[i]);
    counted = !ends_line(text[i]) && (counted || !is_space((uint8_t)text[i]));
    text[i] = (char)(ends_line(text[i]) ? text[i] : ' ');
  }
  return lines;
}
