/* Runs a query of any kind on the data, with tables that are thinned to a number of samples. With
 * no bound on that number it is exact. This header is shared by the parts of the work. */
#ifndef RDFCARD_ESTIMATOR_FROM_DATA_QUERY_RUN_H
#define RDFCARD_ESTIMATOR_FROM_DATA_QUERY_RUN_H

#include "estimator/expression/expression.h"
#include "estimator/from_data/pattern/sampled/sampled.h"
#include "estimator/from_data/query/needs.h"
#include "estimator/from_data/query/table.h"
#include "estimator/guesses.h"

/* A term in a row. */
typedef struct {
  Value value;       /* NO_VALUE if the data lacks it */
  uint32_t text;     /* then its number in the run's `texts` */
  const char *cause; /* if not NULL, the term is unknown, since this could not be computed */
} Cell;

typedef struct Automaton Automaton;
typedef struct Schedule Schedule;

typedef struct {
  const Query *query;
  Sampler *sampler;
  Model *model; /* NULL without a summary */
  Guesses *guesses;
  Guesses *choices; /* what an engine may choose; in an estimate, that is a guess too */
  const char *now;
  Random random;
  uint64_t deadline;
  double samples;    /* for a table */
  bool is_exact;     /* cleared once anything is sampled */
  bool may_be_false; /* a row may be no solution, as a match or an aggregate was only sampled */

  uint32_t width;
  uint32_t *column_of; /* by term; NONE for a constant */
  Needs needs;
  uint32_t *cell_of;    /* by constant; NONE until it is needed */
  Schedule **schedules; /* by node: of groups */
  Automaton **automata; /* by node and direction: of closures */
  uint64_t tables;      /* so far, for telling rows apart */

  VECTOR(Cell) cells;
  Map cell_by_value;
  Interner texts;
  U32Vector cell_by_text;
  Buffer text;

  Calculator calculator;
  const Row *current; /* that expressions are evaluated on */
  const Row *pinned;  /* under EXISTS, its values are seen everywhere */
} RowRun;

static inline Arena *run_arena(RowRun *run) {
  return &run->sampler->arena;
}

/* A count makes one of the choices that an engine may make, and ends at the first guess. */
static inline bool run_is_count(const RowRun *run) {
  return run->choices != run->guesses;
}

/* Gives RDFCARD_ERR_LIMIT at the deadline. */
static inline rdfcard_status run_spend(RowRun *run, uint64_t steps) {
  Reader *reader = &run->sampler->reader;
  reader->work += steps;
  TRY(guard_check(reader->guard));
  return reader->work > run->deadline || (run->guesses->count && run_is_count(run))
             ? RDFCARD_ERR_LIMIT
             : RDFCARD_OK;
}

static inline Table run_table(const RowRun *run) {
  return (Table){.width = run->width};
}

/* The first six members are set. Free the run also after a failure. */
rdfcard_status run_start(RowRun *run);
void run_free(RowRun *run);

/* Cells. */
rdfcard_status run_cell_of_value(RowRun *run, Value value, uint32_t *cell);
rdfcard_status run_cell_of_term(RowRun *run, const Row *row, uint32_t term, uint32_t *cell);
rdfcard_status run_cell_of_datum(RowRun *run, Datum datum, uint32_t *cell);

/* A term that could not be computed is taken to differ from all others, which is a guess. */
void run_note_comparison(RowRun *run, uint32_t cell, uint32_t other);

/* These last until the calculator's scratch is released. */
rdfcard_status run_datum_of_cell(RowRun *run, uint32_t cell, Datum *datum);
rdfcard_status run_calculate(RowRun *run, const Row *row, const Node *expression, Datum *value);

/* The operations change a table in place. New rows keep the origin of the row they come from. */
rdfcard_status run_filters(RowRun *run, const Node *conjuncts, Table *table);
rdfcard_status run_bind(RowRun *run, const Node *bind, Table *table);
rdfcard_status run_closure(RowRun *run, const Operator *closure, Table *table);
rdfcard_status run_operator(RowRun *run, const Operator *op, Table *table);

typedef struct Pattern Pattern;
rdfcard_status pattern_prepare(RowRun *run, const Triple *triples, uint32_t count,
                               Pattern **pattern);
rdfcard_status run_pattern(RowRun *run, Pattern *pattern, Table *table);

/* A row's share of the samples, in a table of this weight. */
static inline double run_share(const RowRun *run, const Row *row, double total) {
  return isinf(run->samples) ? INFINITY : MAX(run->samples * row->weight / total, 2);
}

/* Joins one row (or none), with weight 1, to a group. Samples are added until there is a match, or
 * next to certainly none. A match must pass the `conditions`, which may be NULL. */
rdfcard_status run_probe(RowRun *run, const Operator *group, const Row *row, const Node *conditions,
                         double samples, Table *matches);

/* The same, where only the first match matters. */
rdfcard_status run_has_match(RowRun *run, const Operator *group, const Row *row, Table *spare,
                             bool *found);

/* Replaces the rows of the query's pattern by one for each group of equal keys, with the
 * aggregates. `where` made the rows, and is NULL if running it again would not. */
rdfcard_status run_grouping(RowRun *run, const Operator *where, const Node *keys,
                            const Node *aggregates, bool is_complete, Table *table);

rdfcard_status run_aggregates(RowRun *run, const Node *aggregates, const Table *members,
                              TermList rows, Row *result);

/* Binds a variable to the terms of a list, or for NULL to all nodes. The row may be NULL. */
rdfcard_status run_bind_to_terms(RowRun *run, const Row *row, uint32_t variable,
                                 const ValueList *list, double samples, Table *out);

rdfcard_status run_projection(RowRun *run, const Select *select, Table *table);

/* The solutions of a query or subquery, into an empty table. */
rdfcard_status run_select(RowRun *run, const Select *select, Table *table);

/* The size of the whole query's result. */
rdfcard_status run_query(RowRun *run, double *size);

#endif
