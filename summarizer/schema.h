/* Classes and predicates have a bucket each, unless there are too many for the edge budget. */
#ifndef RDFCARD_SUMMARIZER_SCHEMA_H
#define RDFCARD_SUMMARIZER_SCHEMA_H

#include "summarizer/build.h"

/* Sets, for each class and predicate, the term whose bucket it shares, and NONE for other terms.
 * Over a quota, the most used keep half of its buckets, and the rest share the other half with
 * those that are used about as often. */
rdfcard_status schema_pool(const Graph *graph, const uint8_t *roles, uint64_t class_quota,
                           uint64_t predicate_quota, uint32_t *leaders);

#endif
