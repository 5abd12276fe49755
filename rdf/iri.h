/* From IRIs as written (relative or prefixed) to IRIs in full. */
#ifndef RDFCARD_RDF_IRI_H
#define RDFCARD_RDF_IRI_H

#include "base/interner.h"

/* Appends a reference resolved as in RFC 3986, section 5.2. As RDF asks, one that has a scheme is
 * not normalized. Without a base it stays as it is. */
void iri_append_resolved(Buffer *iri, Text base, Text reference);

/* Appends the file: IRI of a path, or nothing if it has none. */
void iri_append_file(Buffer *iri, const char *path);

/* The base and the prefixes in force. All zeros has neither. */
typedef struct {
  Buffer base;
  Interner prefixes;
  VECTOR(Buffer) namespaces;
} IriScope;

rdfcard_status iri_scope_set_base(IriScope *scope, Text reference);
rdfcard_status iri_scope_set_prefix(IriScope *scope, Text prefix, Text reference);

/* Appends the IRI of "prefix:local". False if the prefix is not declared. */
bool iri_scope_expand(const IriScope *scope, Text name, Buffer *iri);

void iri_scope_free(IriScope *scope);

#endif
