/* A prepared query, and the estimates of its sets of patterns. */
#ifndef RDFCARD_PLANNER_PLANNER_H
#define RDFCARD_PLANNER_PLANNER_H

#include "estimator/estimator.h"
#include "rdfcard-plan.h"

enum {
  PLANNER_MOST_PATTERNS = 128
};

/* An arena aligns to 8 bytes. */
typedef uint128 PatternSet __attribute__((aligned(8)));

static inline PatternSet set_of(uint32_t pattern) {
  return (PatternSet)1 << pattern;
}

static inline PatternSet set_below(uint32_t count) {
  return count < PLANNER_MOST_PATTERNS ? set_of(count) - 1 : ~(PatternSet)0;
}

static inline uint32_t set_first(PatternSet set) {
  return (uint64_t)set ? (uint32_t)__builtin_ctzll((uint64_t)set)
                       : 64 + (uint32_t)__builtin_ctzll((uint64_t)(set >> 64));
}

static inline uint32_t set_size(PatternSet set) {
  return (uint32_t)(__builtin_popcountll((uint64_t)set) +
                    __builtin_popcountll((uint64_t)(set >> 64)));
}

static inline bool set_is_single(PatternSet set) {
  return !(set & (set - 1));
}

/* How well a set's rows are known. A planner that samples looks at the summary first. */
typedef enum {
  FIDELITY_GUESS,
  FIDELITY_SUMMARY,
  FIDELITY_FINAL
} Fidelity;

typedef struct {
  double estimate;
  double low;
  double high;
} Rows;

typedef struct {
  Rows rows;
  Fidelity fidelity;
} Known;

struct rdfcard_planner {
  Estimator *estimator;
  const Query *query;
  rdfcard_estimate_options options;
  Arena memory;
  Conjunction whole;     /* its atoms are all the patterns, repeats included */
  uint32_t *variable_of; /* by term: its public number, or NONE */
  PatternSet all;
  PatternSet neighbours[PLANNER_MOST_PATTERNS]; /* that share a variable */
  PatternSet *users;                            /* by term: the patterns that have it */

  Interner sets;      /* connected ones */
  U32Vector shape_of; /* by set */
  Interner shapes;
  VECTOR(Known) known;   /* by shape */
  VECTOR(double) bounds; /* by shape; NAN until it is asked for */
  size_t estimates;
  bool takes_bounds; /* during this call, they stand in for the estimates */

  Arena plan_memory; /* of the latest plan */
  rdfcard_error *error;
};

typedef rdfcard_planner Planner;

/* A function of the API runs between these two. */
rdfcard_status planner_begin(Planner *planner, rdfcard_error *error);

static inline rdfcard_status planner_finish(const Planner *planner, rdfcard_status status) {
  return guard_finish(&planner->estimator->guard, planner->error, status);
}

/* A caller's set of patterns. */
rdfcard_status planner_read_set(const Planner *planner, const uint64_t *patterns, PatternSet *set);

PatternSet planner_neighbours(const Planner *planner, PatternSet set);

/* The connected part of the set that has its first pattern. */
PatternSet planner_first_part(const Planner *planner, PatternSet set);

/* Estimates a connected set to at least this fidelity; FIDELITY_GUESS only recalls. */
rdfcard_status planner_estimate(Planner *planner, PatternSet set, Fidelity fidelity, Known *known);

/* The final rows of any set. They are not held to its bound, which would cost as much again. */
rdfcard_status planner_rows(Planner *planner, PatternSet set, Rows *rows);

/* The number of values, of the bound variables together, over which a set's rows are spread. */
rdfcard_status planner_bindings(Planner *planner, PatternSet set, const uint64_t *bound,
                                double *bindings);

/* The most rows that a set has for any one choice of values for the bound variables. */
rdfcard_status planner_at_most(Planner *planner, PatternSet set, const uint64_t *bound,
                               double *at_most);

#endif
