/* What every way of choosing buckets is given. */
#ifndef RDFCARD_SUMMARIZER_BUILD_H
#define RDFCARD_SUMMARIZER_BUILD_H

#include "base/guard.h"
#include "base/parallel.h"
#include "rdfcard-build.h"
#include "summary/quotient.h"

typedef struct Method Method;

typedef struct {
  const Graph *graph;
  const char *index_name;        /* NULL unless the graph is from one */
  rdfcard_build_options options; /* with the defaults filled in */
  const Method *method;
  rdfcard_error *error;
} Build;

typedef enum {
  TYPES_LAST, /* they have no say in the buckets */
  TYPES_EXACT,
  TYPES_MOST_GENERAL,
  TYPES_LOWEST_BRANCHING
} TypeGrouping;

typedef enum {
  SAME_ALWAYS,
  SAME_WEAK,
  SAME_STRONG,
  SAME_OUTGOING,
  SAME_INCOMING,
  SAME_PROPERTIES,
  SAME_BISIMILAR
} Equivalence;

/* Typed nodes are grouped first, and the others by the equivalence. */
typedef struct {
  TypeGrouping types;
  Equivalence equivalence;
} QuotientKind;

struct Method {
  const char *name;
  /* Fills in a bucket for every term. Buckets may be empty. */
  rdfcard_status (*choose)(const Build *build, Buckets *buckets);
  uint32_t default_edges; /* 0 if it has no budget */
  QuotientKind quotient;
};

/* NULL if there is none. A summary may also be from a bucket map. */
const Method *method_named(const char *name);
const Method *method_of_summary(const char *name);

/* Checks the options, and fills in their defaults. */
rdfcard_status build_start(Build *build, const Graph *graph, const rdfcard_build_options *options,
                           rdfcard_error *error);

/* The method's buckets, none of them empty. Free their array also after a failure. */
rdfcard_status build_buckets(const Build *build, Buckets *buckets);

/* The summary that has these buckets, statistics included. */
rdfcard_status build_summary(const Build *build, Buckets buckets, rdfcard_summary **summary);

/* For what only a forged index can cause. */
rdfcard_status build_fail_graph(const Build *build);

/* Tasks cannot share an error, so they give a bare CORRUPT for that, which gets its message here.
 */
rdfcard_status build_in_parallel(const Build *build, size_t count, Task task, void *context);

rdfcard_status buckets_by_quotient(const Build *build, Buckets *buckets);
rdfcard_status buckets_from_map(const Build *build, Buckets *buckets);
rdfcard_status buckets_by_splitting(const Build *build, Buckets *buckets);
rdfcard_status buckets_by_type(const Build *build, Buckets *buckets);

static inline rdfcard_status build_check_cancelled(const Build *build) {
  return cancellation_check(build->options.cancellation);
}

/* Also heeds a cancellation. */
static inline rdfcard_status build_report(const Build *build, const char *phase, uint64_t done,
                                          const char *unit) {
  if (build->options.progress) {
    build->options.progress(build->options.context, phase, done, unit);
  }
  return build_check_cancelled(build);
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
