/* A set of triple patterns whose constants have been looked up in a summary. */
#ifndef RDFCARD_ESTIMATOR_CONJUNCTION_H
#define RDFCARD_ESTIMATOR_CONJUNCTION_H

#include "rdf/query.h"
#include "summary/summary.h"

/* Terms below `constant_count` are distinct constants, and the others are variables. Each variable
 * occurs in some atom. */
typedef struct {
  Triple *atoms;
  uint32_t *graphs; /* by atom, NONE for the default graph; NULL if all are in that */
  uint32_t atom_count;
  uint32_t term_count;
  uint32_t constant_count;
  TermEntry *constants;
  Text *names;       /* by term */
  uint32_t *numbers; /* by term of what it was made from; NONE for one that it lacks */

  /* Pairs of variables that must take different terms, each pair once. */
  const uint64_t *inequalities;
  uint32_t inequality_count;
} Conjunction;

#define FOR_INEQUALITIES(pair, conjunction)                                                        \
  for (const uint64_t(*(pair)) = (conjunction)->inequalities;                                      \
       (pair) && (pair) < (conjunction)->inequalities + (conjunction)->inequality_count; (pair)++)

/* NONE if the pair lacks the term. */
static inline uint32_t pair_other(uint64_t pair, uint32_t term) {
  return pair_high(pair) == term ? pair_low(pair) : pair_low(pair) == term ? pair_high(pair) : NONE;
}

static inline bool is_constant(const Conjunction *conjunction, uint32_t term) {
  return term < conjunction->constant_count;
}

static inline Text conjunction_name(const Conjunction *conjunction, uint32_t term) {
  return conjunction->names[term];
}

static inline Quad conjunction_quad(const Conjunction *conjunction, uint32_t atom) {
  return quad_of(conjunction->atoms[atom], conjunction->graphs ? conjunction->graphs[atom] : NONE);
}

/* The patterns are over the query's terms, and further variables below `term_limit`. The
 * conjunction refers to the query's text. Without a summary, all constants are unknown. */
rdfcard_status conjunction_of(const Summary *summary, const Query *query, const Quad *patterns,
                              uint32_t count, uint32_t term_limit, Arena *arena,
                              Conjunction *conjunction, rdfcard_error *error);

/* The same for all the query's patterns. */
rdfcard_status conjunction_bind(const Summary *summary, const Query *query, Arena *arena,
                                Conjunction *conjunction, rdfcard_error *error);

/* Some of the atoms, without repeats, and with only their terms. */
rdfcard_status conjunction_select(const Conjunction *whole, const uint32_t *atoms, uint32_t count,
                                  Arena *arena, Conjunction *part);

/* A constant that the summary lacks, or NONE. Only a sampler can work with one. */
uint32_t conjunction_find_unknown(const Conjunction *conjunction);

void conjunction_print_atom(const Conjunction *conjunction, uint32_t atom, Buffer *out);

/* The atoms followed by a copy of them on fresh variables. Ground atoms are then repeated. */
rdfcard_status conjunction_double(const Conjunction *single, Arena *arena, Conjunction *doubled);

/* The independent cycles among the variables that are subjects and objects. */
rdfcard_status conjunction_count_cycles(const Conjunction *conjunction, Arena *arena,
                                        uint32_t *cycles);

/* How often each term occurs. */
uint32_t *conjunction_occurrences(const Conjunction *conjunction, Arena *arena);

#endif
