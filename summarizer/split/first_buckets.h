/* The buckets that splitting starts from: predicates, then classes, then all literals, then all
 * other terms. Ever more classes, and then predicates, are pooled until there is room to split. */
#ifndef RDFCARD_SUMMARIZER_SPLIT_FIRST_BUCKETS_H
#define RDFCARD_SUMMARIZER_SPLIT_FIRST_BUCKETS_H

#include "summarizer/schema.h"
#include "summary/quotient.h"

enum {
  CLASS_QUOTA = 64 /* rarer classes share buckets, which are split where that pays */
};

/* The most buckets of each kind. With no bucket for predicates, all terms share one. */
typedef struct {
  uint64_t classes;
  uint64_t predicates;
} Quotas;

Quotas quotas_at_first(uint32_t predicate_count, uint64_t budget);

/* True if buckets with so many edges will do; else it lowers the quotas. */
bool quotas_settle(Quotas *quotas, size_t edge_count, uint64_t budget);

/* Gives the number of the buckets that hold predicates. */
uint32_t assign_first_buckets(const Schema *schema, Quotas quotas, Buckets *buckets);

#endif
