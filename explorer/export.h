/* Summaries and statistics as Turtle. */
#ifndef RDFCARD_EXPLORER_EXPORT_H
#define RDFCARD_EXPLORER_EXPORT_H

#include "summary/summary.h"

/* A triple for each edge, with its weight in a comment. A class or property that has a bucket to
 * itself stands for that. With the graph, which may be NULL, so does any other node of the schema.
 */
rdfcard_status export_summary(const Summary *summary, const Graph *graph, Buffer *out,
                              rdfcard_error *error);

rdfcard_status export_void(const Graph *graph, Buffer *out);

#endif
