#include "rdf/read/xml_text.h"

#include "base/unicode.h"
#include "rdf/term.h"

#include <stdio.h>

#define MASK "_rdfcard.masked."

/* The first place of a part, or the length. */
static size_t find_part(Text text, Text part) {
  size_t at = text_find(text, part.bytes[0]);
  while (at < text.length && !text_starts_with(text_slice(text, at, text.length), part)) {
    at += 1 + text_find(text_slice(text, at + 1, text.length), part.bytes[0]);
  }
  return at;
}

static bool contains(Text text, const char *part) {
  return find_part(text, text_of(part)) < text.length;
}

static Text from(Text text, size_t offset) {
  return text_slice(text, MIN(offset, text.length), text.length);
}

static bool is_name_part(char c) {
  return is_letter((uint8_t)c) || is_digit((uint8_t)c) || c & 0x80 || c == '_' || c == '-' ||
         c == '.';
}

static const char *name_format(Text local_name, Text tag, Text rest) {
  if (text_equal_ignoring_case(local_name, TEXT("TriX"))) {
    return "TriX: convert it to N-Quads first";
  }
  if (text_equal(local_name, TEXT("Ontology")) &&
      (contains(tag, "ontologyIRI") || contains(rest, "<Prefix ") ||
       contains(rest, "Declaration>"))) {
    return "OWL/XML, not RDF/XML: save the ontology as Turtle or RDF/XML";
  }
  if (text_equal(local_name, TEXT("sparql"))) {
    return "a table of SPARQL results, not RDF";
  }
  return text_equal_ignoring_case(local_name, TEXT("html")) ? "a web page, not RDF" : NULL;
}

XmlRoot xml_find_root(Text start) {
  XmlRoot root = {.suggests_rdf = true};
  Text rest = from(start, text_find(start, '<') + 1);
  while (rest.length && !is_name_part(rest.bytes[0])) {
    /* An entity's value may hold anything, and so may a comment. */
    rest = from(rest, text_starts_with(rest, TEXT("!--"))       ? find_part(rest, TEXT("-->"))
                      : text_starts_with(rest, TEXT("!ENTITY")) ? find_part(rest, TEXT("]>"))
                                                                : 0);
    rest = from(rest, text_find(rest, '<') + 1);
  }
  Text name = {rest.bytes, 0};
  while (name.length < rest.length &&
         (is_name_part(rest.bytes[name.length]) || rest.bytes[name.length] == ':')) {
    name.length++;
  }
  if (name.length < rest.length) {
    const Text tag = text_slice(rest, 0, text_find(rest, '>'));
    const Text local_name = from(name, (text_find(name, ':') + 1) % (name.length + 1));
    (void)snprintf(root.name, sizeof root.name, "%.*s", (int)MIN(name.length, sizeof root.name - 1),
                   name.bytes);
    root.suggests_rdf = text_equal(local_name, TEXT("RDF")) || contains(start, RDF_NAMESPACE) ||
                        contains(tag, "#\"") || contains(tag, "#'");
    root.format = name_format(local_name, tag, rest);
  }
  return root;
}

void xml_forget_encoding(Buffer *start) {
  const char *text = buffer_string(start);
  char *found =
      text_starts_with(buffer_text(start), TEXT("<?xml")) ? strstr(text, "encoding") : NULL;
  char *quote = found ? strpbrk(found, "\"'") : NULL;
  const char *end = quote ? strchr(quote + 1, *quote) : NULL;
  if (end && end < text + strcspn(text, ">")) {
    memset(found, ' ', (size_t)(end + 1 - found));
  }
}

bool xml_declares_external_entity(Buffer *text) {
  for (const char *at = buffer_string(text); (at = strstr(at, "<!ENTITY"));) {
    for (int word = 0; word < 2; word++) {
      at += strcspn(at, " \t\r\n");
      at += strspn(at, " \t\r\n");
    }
    if (!strncmp(at, "SYSTEM", strlen("SYSTEM")) || !strncmp(at, "PUBLIC", strlen("PUBLIC"))) {
      return true;
    }
  }
  return false;
}

static void append_masked(Text value, Buffer *masked) {
  buffer_append_text(masked,
                     value.length && (is_letter((uint8_t)value.bytes[0]) || value.bytes[0] == '_')
                         ? TEXT("")
                         : TEXT(MASK "00"));
  for (size_t i = 0; i < value.length; i++) {
    const char c = value.bytes[i];
    if (c == '&') {
      const size_t length = MIN(text_find(from(value, i), ';') + 1, value.length - i);
      buffer_append_text(masked, text_starts_with(from(value, i), TEXT("&amp;"))
                                     ? TEXT(MASK "26")
                                     : text_slice(value, i, i + length));
      i += length - 1;
    } else if (is_name_part(c)) {
      buffer_append_char(masked, c);
    } else {
      buffer_printf(masked, MASK "%02X", (unsigned)c);
    }
  }
}

static bool ends_with(Text text, Text suffix) {
  return text.length >= suffix.length &&
         text_equal(from(text, text.length - suffix.length), suffix);
}

void xml_mask_ids(Text text, Buffer *masked) {
  while (text.length) {
    const Text head =
        text_slice(text, 0, MIN(find_part(text, TEXT("ID=")) + strlen("ID="), text.length));
    buffer_append_text(masked, head);
    text = from(text, head.length);
    const char quote = (char)(text.length ? text.bytes[0] : 0);
    const Text value = text_slice(from(text, 1), 0, text_find(from(text, 1), quote));
    if ((ends_with(head, TEXT("rdf:ID=")) || ends_with(head, TEXT("rdf:nodeID="))) &&
        (quote == '"' || quote == '\'') && value.length + 1 < text.length &&
        text_find(value, '<') == value.length) {
      buffer_append_char(masked, quote);
      append_masked(value, masked);
      text = from(text, 1 + value.length);
    }
  }
}

void xml_unmask_ids(Text text, Buffer *restored) {
  while (text.length) {
    const size_t at = find_part(text, TEXT(MASK));
    buffer_append(restored, text.bytes, at);
    text = from(text, at + strlen(MASK));
    const char c =
        (char)(text.length < 2 ? 0 : 16 * hex_value(text.bytes[0]) + hex_value(text.bytes[1]));
    buffer_append(restored, &c, c != 0);
    text = from(text, 2);
  }
}
