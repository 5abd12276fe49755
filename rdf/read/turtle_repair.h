/* Takes a bad line or statement out of Turtle, where its neighbours stay whole without it. */
#ifndef RDFCARD_RDF_READ_TURTLE_REPAIR_H
#define RDFCARD_RDF_READ_TURTLE_REPAIR_H

#include "base/buffer.h"

/* `text` starts with a statement and has all of the line that the error is in, at `offset`. Blanks
 * out that line, or the one before if that lacks its end, and gives the place where it starts.
 * Gives SIZE_MAX, and changes nothing, if other lines depend on it. */
size_t turtle_drop_line(char *text, size_t length, size_t offset);

/* Blanks out the text up to the first line, from that of the error on, that ends a statement. Gives
 * the number of lines with content among them. Gives 0, and changes nothing, if that would take a
 * graph's brace or a long string has no end, or if the end may lie beyond the text. */
uint64_t turtle_drop_statement(char *text, size_t length, size_t offset, bool has_all);

#endif
