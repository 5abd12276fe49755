/* Classes and predicates have a bucket each, unless there are too many for the edge budget. */
#ifndef RDFCARD_SUMMARIZER_SCHEMA_H
#define RDFCARD_SUMMARIZER_SCHEMA_H

#include "rdf/disk/graph_view.h"

/* The values are terms, from the most used down. A term that is both counts as a predicate. */
typedef struct {
  KeyedVector predicates;
  KeyedVector classes;
  uint32_t class_count; /* with those that are predicates */
  uint32_t literal_count;
  uint32_t term_count;
} Schema;

/* Free the schema also after a failure. */
rdfcard_status schema_rank(const GraphView *view, Schema *schema, rdfcard_error *error);
void schema_free(Schema *schema);

/* The term whose bucket the one of this rank shares. Over a quota, the most used keep half of its
 * buckets, and the rest share the other half with those that are used about as often. */
uint32_t schema_leader(const KeyedVector *ranked, uint64_t quota, size_t rank);

#endif
