/* What every way of choosing buckets is given. */
#ifndef RDFCARD_SUMMARIZER_BUILD_H
#define RDFCARD_SUMMARIZER_BUILD_H

#include "rdfcard-build.h"
#include "summary/quotient.h"

typedef struct {
  const Graph *graph;
  rdfcard_build_options options; /* with the defaults filled in */
  rdfcard_error *error;
} Build;

/* A method fills in a bucket for every term. Buckets may be empty. */
typedef rdfcard_status (*Method)(const Build *build, Buckets *buckets);

rdfcard_status buckets_from_map(const Build *build, Buckets *buckets);
rdfcard_status buckets_by_splitting(const Build *build, Buckets *buckets);
rdfcard_status buckets_by_type(const Build *build, Buckets *buckets);

static inline void build_report(const Build *build, const char *phase, uint64_t done,
                                const char *unit) {
  if (build->options.progress) {
    build->options.progress(build->options.context, phase, done, unit);
  }
}

void build_note(const Build *build, const char *format, ...) PRINTF_LIKE(2);

typedef enum {
  ROLE_RESOURCE,
  ROLE_LITERAL,
  ROLE_CLASS,
  ROLE_PREDICATE
} Role;

static inline bool role_is_schema(uint8_t role) {
  return role >= ROLE_CLASS;
}

/* The last Role that applies to each term, which the caller frees; NULL when out of memory. */
uint8_t *term_roles(const Graph *graph);

#endif
