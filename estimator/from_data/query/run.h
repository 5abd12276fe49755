/* Runs a query of any kind on the data, with tables that are thinned to a number of samples. With
 * no bound on that number it is exact. */
#ifndef RDFCARD_ESTIMATOR_FROM_DATA_QUERY_RUN_H
#define RDFCARD_ESTIMATOR_FROM_DATA_QUERY_RUN_H

#include "estimator/expression/expression.h"
#include "estimator/from_data/pattern/sampled/sampled.h"
#include "estimator/from_data/query/needs.h"
#include "estimator/from_data/query/table.h"

/* A term in a row. */
typedef struct {
  Value value;       /* NO_VALUE if the data lacks it */
  uint32_t text;     /* then its number in the run's `texts` */
  const char *cause; /* if not NULL, the term is unknown, since this could not be computed */
} Cell;

typedef struct PathMemory PathMemory;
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
  uint64_t usual_work; /* 0 for a count */
  double samples;      /* for a table */
  bool is_exact;       /* cleared once anything is sampled */
  bool may_be_false;   /* a row may be no solution, as a match or an aggregate was only sampled */

  uint32_t width;
  uint32_t *column_of; /* by term; NONE for a constant */
  Needs needs;
  uint32_t *cell_of;                 /* by constant; NONE until it is needed */
  Schedule **schedules;              /* by node: of groups */
  PathMemory **paths;                /* by node */
  const struct EarlyFilter **pushed; /* by node: of barriers, for the rows of their left operands */
  Map evidence;
  size_t sieve_count;
  bool has_beam;         /* a pattern is large enough for one */
  uint64_t lasting_work; /* that later runs need not do again */
  uint32_t probes;       /* that are under way */
  uint64_t tables;       /* so far, for telling rows apart */

  VECTOR(Cell) cells;
  Map cell_by_value;
  Map cell_by_input; /* of what a service gives a variable */
  Interner texts;
  U32Vector cell_by_text;
  Buffer text;

  Calculator calculator;
  const Row *current;  /* that expressions are evaluated on */
  const Datum *sifted; /* if not NULL, the value of every variable */
  const Row *pinned;   /* under EXISTS, its values are seen everywhere */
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

/* The members up to `usual_work` are set. Free the run also after a failure. */
rdfcard_status run_start(RowRun *run);
void run_free(RowRun *run);

/* The value lasts until the calculator's scratch is released. */
rdfcard_status run_calculate(RowRun *run, const Row *row, const Node *expression, Datum *value);

rdfcard_status run_filter(RowRun *run, const Node *filter, Table *table);
rdfcard_status run_filters(RowRun *run, const Node *conjuncts, Table *table);
rdfcard_status run_bind(RowRun *run, const Node *bind, Table *table);

/* A row's share of the samples, in a table of this weight. */
static inline double run_row_samples(const RowRun *run, const Row *row, double total) {
  return isinf(run->samples) ? INFINITY : MAX(run->samples * row->weight / total, 2);
}

#endif
