/* A reader for each syntax. */
#ifndef RDFCARD_RDF_READ_READERS_H
#define RDFCARD_RDF_READ_READERS_H

#include "rdf/read/reading.h"

/* Reads N-Triples or N-Quads on several threads. Where the syntax is only a `guess` that proves
 * wrong, this stops without an error and leaves the rest pending. */
rdfcard_status read_lines(Reading *reading, SerdSyntax syntax, bool guess);

/* Reads Turtle or TriG. */
rdfcard_status read_turtle(Reading *reading, SerdSyntax syntax);

rdfcard_status read_xml(Reading *reading);

#endif
