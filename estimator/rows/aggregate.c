/* The aggregates of one group. */
#include "estimator/rows/run.h"

typedef struct {
  const Node *call;
  Interner seen; /* for DISTINCT */
  Datum result;
  double count;
} Aggregator;

static void fold(Aggregator *work, Datum value, double weight) {
  Datum *result = &work->result;
  const Function function = work->call->function;
  if (function == FN_COUNT) {
    work->count += value.kind == DATUM_ERROR ? 0 : weight;
  } else if (value.kind == DATUM_UNKNOWN || result->kind == DATUM_UNKNOWN) {
    *result = value.kind == DATUM_UNKNOWN ? value : *result;
  } else if (function == FN_SUM || function == FN_AVG) {
    *result =
        datum_is_numeric(&value) && datum_is_numeric(result)
            ? datum_number(MAX(value.type, result->type), result->number + value.number * weight)
            : ERROR_DATUM;
    work->count += weight;
  } else if (value.kind != DATUM_ERROR) {
    const int order = result->kind == DATUM_ERROR ? 0 : datum_order(&value, result);
    *result = result->kind == DATUM_ERROR || (function == FN_MIN ? order < 0 : order > 0) ? value
                                                                                          : *result;
  }
}

static rdfcard_status add_row(RowRun *run, Aggregator *work, const Row *row) {
  const Node *argument = work->call->first;
  Datum value = datum_boolean(true);
  uint32_t cell = NONE;
  TRY(argument ? run_calculate(run, row, argument, &value) : RDFCARD_OK);
  if (!work->call->is_marked) {
    fold(work, value, row->weight);
    return RDFCARD_OK;
  }
  if (value.kind == DATUM_UNKNOWN) {
    guesses_add(run->guesses, value.cause);
  }
  TRY(!argument                     ? RDFCARD_OK
      : argument->kind == NODE_TERM ? run_cell_of_term(run, row, argument->term, &cell)
                                    : run_cell_of_datum(run, value, &cell));
  const uint32_t before = interner_count(&work->seen);
  uint32_t number = 0;
  TRY(interner_add(&work->seen,
                   argument ? (Text){(const char *)&cell, sizeof cell}
                            : (Text){(const char *)row->cells, 4 * (size_t)run->width},
                   &number));
  /* A sampled row stands for others, which are more likely to differ from it than not. */
  if (number == before) {
    fold(work, value, run->is_exact || work->call->function != FN_COUNT ? 1 : sqrt(row->weight));
  }
  return RDFCARD_OK;
}

static rdfcard_status aggregate(RowRun *run, Aggregator *work, const Table *members, TermList rows,
                                uint32_t *cell) {
  const Function function = work->call->function;
  work->result =
      function == FN_SUM || function == FN_AVG ? datum_number(TYPE_INTEGER, 0) : ERROR_DATUM;
  if (function >= FN_SAMPLE) {
    return run_cell_of_datum(run, datum_unknown(function_name(function)), cell);
  }
  for (size_t i = 0; i < rows.count; i++) {
    TRY(add_row(run, work, table_row(members, rows.items[i])));
  }
  if (function == FN_COUNT) {
    work->result = datum_number(TYPE_INTEGER, round(work->count));
  } else if (function == FN_AVG && datum_is_numeric(&work->result) && work->count > 0) {
    work->result =
        datum_number(MAX(work->result.type, TYPE_DECIMAL), work->result.number / work->count);
  }
  return run_cell_of_datum(run, work->result, cell);
}

rdfcard_status run_aggregates(RowRun *run, const Node *aggregates, const Table *members,
                              TermList rows, Row *result) {
  const ArenaMark mark = arena_mark(&run->calculator.scratch);
  for (const Node *item = aggregates ? aggregates->first : NULL; item; item = item->next) {
    Aggregator work = {.call = item->first};
    const rdfcard_status status =
        run->mentions[item->term]
            ? aggregate(run, &work, members, rows, &result->cells[run->column_of[item->term]])
            : RDFCARD_OK;
    interner_free(&work.seen);
    arena_release(&run->calculator.scratch, mark);
    TRY(status);
  }
  return RDFCARD_OK;
}
