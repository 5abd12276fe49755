#include "rdf/iri.h"

#include "base/unicode.h"

/* Each part keeps its delimiter, so that an absent part is an empty one. */
typedef struct {
  Text scheme;
  Text authority;
  Text path;
  Text query;
  Text fragment;
} Parts;

static bool is_one_of(char c, const char *set) {
  return c && strchr(set, c);
}

static Text take_until(Text *rest, size_t from, const char *delimiters) {
  size_t end = from;
  while (end < rest->length && !is_one_of(rest->bytes[end], delimiters)) {
    end++;
  }
  const Text taken = text_slice(*rest, 0, end);
  *rest = text_slice(*rest, end, rest->length);
  return taken;
}

static size_t scheme_length(Text iri) {
  for (size_t i = 0; i < iri.length; i++) {
    const char c = iri.bytes[i];
    if (c == ':' && i) {
      return i + 1;
    }
    if (!is_letter((uint8_t)c) && !(i && (is_digit((uint8_t)c) || is_one_of(c, "+-.")))) {
      break;
    }
  }
  return 0;
}

static Parts split(Text iri) {
  Parts parts = {.scheme = text_slice(iri, 0, scheme_length(iri))};
  Text rest = text_slice(iri, parts.scheme.length, iri.length);
  if (text_starts_with(rest, TEXT("//"))) {
    parts.authority = take_until(&rest, 2, "/?#");
  }
  parts.path = take_until(&rest, 0, "?#");
  parts.query = take_until(&rest, 0, "#");
  parts.fragment = rest;
  return parts;
}

/* Works in place on the path that fills the buffer from `start` on. */
static void remove_dot_segments(Buffer *iri, size_t start) {
  Text rest = text_slice(buffer_text(iri), start, iri->length);
  size_t end = start;
  while (rest.length) {
    const Text segment = take_until(&rest, 1, "/");
    const bool rooted = segment.bytes[0] == '/';
    const Text name = text_slice(segment, rooted, segment.length);
    const bool parent = text_equal(name, TEXT(".."));
    if (!parent && !text_equal(name, TEXT("."))) {
      memmove(iri->bytes + end, segment.bytes, segment.length);
      end += segment.length;
    } else if (!rooted) {
      rest = text_slice(rest, MIN(rest.length, 1), rest.length);
    } else {
      while (parent && end > start && iri->bytes[--end] != '/') {
      }
      if (!rest.length) {
        iri->bytes[end++] = '/';
      }
    }
  }
  iri->length = end;
}

static Text folder_of(Parts base) {
  if (base.authority.length && !base.path.length) {
    return TEXT("/");
  }
  while (base.path.length && base.path.bytes[base.path.length - 1] != '/') {
    base.path.length--;
  }
  return base.path;
}

void iri_append_resolved(Buffer *iri, Text base, Text reference) {
  if (!base.length || scheme_length(reference)) {
    buffer_append_text(iri, reference);
    return;
  }
  const Parts outer = split(base);
  const Parts inner = split(reference);
  buffer_append_text(iri, outer.scheme);
  buffer_append_text(iri, inner.authority.length ? inner.authority : outer.authority);
  if (!inner.authority.length && !inner.path.length) {
    buffer_append_text(iri, outer.path);
    buffer_append_text(iri, inner.query.length ? inner.query : outer.query);
  } else {
    const size_t path_start = iri->length;
    if (!inner.authority.length && inner.path.bytes[0] != '/') {
      buffer_append_text(iri, folder_of(outer));
    }
    buffer_append_text(iri, inner.path);
    remove_dot_segments(iri, path_start);
    buffer_append_text(iri, inner.query);
  }
  buffer_append_text(iri, inner.fragment);
}

void iri_append_file(Buffer *iri, const char *path) {
  char *absolute = strcmp(path, "-") ? realpath(path, NULL) : NULL;
  if (!absolute) {
    return;
  }
  buffer_append_text(iri, TEXT("file://"));
  for (const char *c = absolute; *c; c++) {
    if (is_letter((uint8_t)*c) || is_digit((uint8_t)*c) || is_one_of(*c, "/-._~!$&'()*+,;=:@")) {
      buffer_append_char(iri, *c);
    } else {
      buffer_printf(iri, "%%%02X", (unsigned)(uint8_t)*c);
    }
  }
  free(absolute);
}

static rdfcard_status assign_resolved(const IriScope *scope, Text reference, Buffer *target) {
  Buffer resolved = {0};
  iri_append_resolved(&resolved, buffer_text(&scope->base), reference);
  buffer_free(target);
  *target = resolved;
  return buffer_status(target);
}

rdfcard_status iri_scope_set_base(IriScope *scope, Text reference) {
  return assign_resolved(scope, reference, &scope->base);
}

rdfcard_status iri_scope_set_prefix(IriScope *scope, Text prefix, Text reference) {
  uint32_t id = 0;
  TRY(interner_add(&scope->prefixes, prefix, &id));
  if (id == scope->namespaces.count) {
    TRY(VECTOR_PUSH(scope->namespaces, (Buffer){0}));
  }
  return assign_resolved(scope, reference, &scope->namespaces.items[id]);
}

bool iri_scope_expand(const IriScope *scope, Text name, Buffer *iri) {
  const size_t colon = text_find(name, ':');
  const uint32_t id = interner_find(&scope->prefixes, text_slice(name, 0, colon));
  if (id == NONE || colon == name.length) {
    return false;
  }
  buffer_append_text(iri, buffer_text(&scope->namespaces.items[id]));
  buffer_append_text(iri, text_slice(name, colon + 1, name.length));
  return true;
}

void iri_scope_free(IriScope *scope) {
  buffer_free(&scope->base);
  interner_free(&scope->prefixes);
  for (size_t i = 0; i < scope->namespaces.count; i++) {
    buffer_free(&scope->namespaces.items[i]);
  }
  VECTOR_FREE(scope->namespaces);
}
