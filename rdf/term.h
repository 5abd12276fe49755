/* The one spelling of each RDF term: canonical N-Triples. Two terms are the same exactly when these
 * texts are, so everything that reads terms writes them through here. */
#ifndef RDFCARD_RDF_TERM_H
#define RDFCARD_RDF_TERM_H

#include "base/buffer.h"

#define RDF_NAMESPACE "http://www.w3.org/1999/02/22-rdf-syntax-ns#"
#define RDFS_NAMESPACE "http://www.w3.org/2000/01/rdf-schema#"
#define OWL_NAMESPACE "http://www.w3.org/2002/07/owl#"
#define XSD_NAMESPACE "http://www.w3.org/2001/XMLSchema#"
#define RDF_TERM(name) TEXT("<" RDF_NAMESPACE name ">")
#define XSD_IRI(name) TEXT(XSD_NAMESPACE name)

void term_append_iri(Buffer *term, Text iri);

/* `language` and `datatype` (an IRI) may be empty. */
void term_append_literal(Buffer *term, Text lexical_form, Text language, Text datatype);

/* `file` counts from 1. Nodes that the file leaves unnamed have labels of their own kind. */
void term_append_blank(Buffer *term, size_t file, Text label, bool named);

static inline bool term_is_literal(Text term) {
  return term.length && term.bytes[0] == '"';
}

/* RDF 1.2's "<<( subject predicate object )>>". */
#define TRIPLE_TERM_START "<<( "
#define TRIPLE_TERM_END " )>>"

static inline bool term_is_triple(Text term) {
  return term.length > 1 && term.bytes[0] == '<' && term.bytes[1] == '<';
}

static inline bool term_is_iri(Text term) {
  return term.length && term.bytes[0] == '<' && !term_is_triple(term);
}

void term_append_triple(Buffer *term, const Text parts[3]);
void term_split_triple(Text term, Text parts[3]);

/* Where the next blank node starts, in the term or inside it; else its length. `from` is 0, or one
 * past the start of the last. */
size_t term_next_blank(Text term, size_t from);

/* A language may end in a base direction, as in "ar--rtl". These give its two parts. */
Text language_tag(Text language);
Text language_direction(Text language);
bool language_direction_is_valid(Text language);

/* What follows a literal's closing quote: nothing, "@en" or "^^<iri>". */
Text term_literal_suffix(Text literal);

#endif
