/* Queries as a web server logs them. */
#ifndef RDFCARD_EVALUATION_WORKLOADS_QUERY_LOG_H
#define RDFCARD_EVALUATION_WORKLOADS_QUERY_LOG_H

#include "base/buffer.h"

/* Appends the query that a text holds URL-encoded: as the parameter `query` of a request, or as a
 * word by itself. False if it holds none, as plain SPARQL never does. */
bool log_find_query(Text text, Buffer *query);

#endif
