/* Takes a bad line out of Turtle, where its neighbours stay whole without it. */
#ifndef RDFCARD_RDF_READ_TURTLE_REPAIR_H
#define RDFCARD_RDF_READ_TURTLE_REPAIR_H

#include "base/buffer.h"

/* `text` starts with a statement and has all of the line that the error is in, at `offset`. Blanks
 * out that line, or the one before if that lacks its end, and gives the place where it starts.
 * Gives SIZE_MAX, and changes nothing, if other lines depend on it. */
size_t turtle_drop_line(char *text, size_t length, size_t offset);

#endif
