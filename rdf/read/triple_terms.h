/* Lines of N-Triples and N-Quads with triple terms, which serd 0.30 does not know. Each is parsed
 * as a statement of its own, innermost first, and an IRI stands in for it meanwhile. */
#ifndef RDFCARD_RDF_READ_TRIPLE_TERMS_H
#define RDFCARD_RDF_READ_TRIPLE_TERMS_H

#include "rdf/read/serd_sink.h"

/* Parses one line into a sink's batch. */
typedef rdfcard_status (*LineParser)(SerdSinkState *sink, Text line);

/* Working memory. All zeros is new. */
typedef struct {
  SerdSinkState sink;
  Buffer line;
  Buffer terms;
  U64Vector term_ends;
  U64Vector openings; /* places in `line`, doubled, and 1 for the spelling of RDF 1.2 */
  Buffer part;
} TripleTermReader;

/* Whether it has a triple term, or spaces within a literal's parts. */
bool line_is_beyond_serd(Text line);

/* Failures are recorded in the sink. */
rdfcard_status triple_terms_parse(TripleTermReader *reader, LineParser parse, SerdSinkState *sink,
                                  Text line);

void triple_terms_free(TripleTermReader *reader);

#endif
