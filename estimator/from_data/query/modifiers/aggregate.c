#include "estimator/from_data/query/modifiers/aggregate.h"
#include "estimator/expression/comparison.h"
#include "estimator/expression/functions/numbers.h"
#include "estimator/from_data/query/cells.h"

typedef struct {
  RowRun *run;
  const Node *call;
  Interner seen; /* for DISTINCT */
  U32Vector key;
  Datum result; /* an error until there is a value */
  bool has_failed;
  double count;
  Datum separator;
  Buffer text;
} Aggregator;

static rdfcard_status add_to_sum(Aggregator *work, Datum value, double weight) {
  Calculator *calculator = &work->run->calculator;
  const bool is_whole = weight == floor(weight) && is_small_integer(weight);
  work->has_failed |= !datum_is_numeric(&value);
  if (work->has_failed) {
    return RDFCARD_OK;
  }
  TRY(weight == 1
          ? RDFCARD_OK
          : number_operate(calculator, FN_MULTIPLY, value,
                           datum_number(is_whole ? TYPE_INTEGER : TYPE_DOUBLE, weight), &value));
  if (value.kind == DATUM_UNKNOWN) {
    work->result = value;
    return RDFCARD_OK;
  }
  return number_operate(calculator, FN_ADD, work->result, value, &work->result);
}

static rdfcard_status add_to_text(Aggregator *work, const Datum *value, double weight) {
  work->has_failed |= value->kind == DATUM_BLANK;
  if (!work->run->is_exact ||
      weight * (double)(1 + value->text.length + work->separator.text.length) +
              (double)work->text.length >
          LONGEST_COMPUTED_TEXT) {
    work->result = datum_unknown(function_name(FN_GROUP_CONCAT));
    return RDFCARD_OK;
  }
  for (size_t i = 0; (double)i < weight; i++) {
    buffer_append_text(&work->text, i || work->count > 0 ? work->separator.text : TEXT(""));
    buffer_append_text(&work->text, value->text);
  }
  return run_spend(work->run, (uint64_t)weight * (10 + value->text.length));
}

/* Which value is the sample, and in which order they are joined, is up to the engine. */
static void compare_with_first(Aggregator *work, const Datum *value) {
  const Datum *first = &work->result;
  if (first->kind == DATUM_ERROR) {
    work->result = *value;
  } else if (first->kind != value->kind || !text_equal(first->text, value->text) ||
             !text_equal(first->language, value->language) ||
             !text_equal(first->datatype, value->datatype)) {
    guesses_add(work->run->choices, function_name(work->call->function));
  }
}

static rdfcard_status fold(Aggregator *work, Datum value, double weight) {
  Datum *result = &work->result;
  const Function function = work->call->function;
  if (value.kind == DATUM_UNKNOWN && function == FN_COUNT) {
    guesses_add(work->run->guesses, value.cause);
  }
  if (value.kind == DATUM_ERROR) {
    work->has_failed |= function != FN_COUNT && function != FN_SAMPLE;
    return RDFCARD_OK;
  }
  if (function != FN_COUNT && (value.kind == DATUM_UNKNOWN || result->kind == DATUM_UNKNOWN)) {
    *result = value.kind == DATUM_UNKNOWN ? value : *result;
  } else if (function == FN_SUM || function == FN_AVG) {
    TRY(add_to_sum(work, value, weight));
  } else if (function == FN_MIN || function == FN_MAX) {
    TRY(datum_spell(&value, &work->run->calculator.scratch));
    const int order = result->kind == DATUM_ERROR ? 0 : datum_order(&value, result);
    *result = result->kind == DATUM_ERROR || (function == FN_MIN ? order < 0 : order > 0) ? value
                                                                                          : *result;
  } else if (function != FN_COUNT) {
    TRY(datum_spell(&value, &work->run->calculator.scratch));
    compare_with_first(work, &value);
    TRY(function == FN_GROUP_CONCAT ? add_to_text(work, &value, weight) : RDFCARD_OK);
  }
  work->count += weight;
  return RDFCARD_OK;
}

static rdfcard_status add_to_key(Aggregator *work, const Row *row, const Node *expression,
                                 Datum value) {
  uint32_t cell = NONE;
  TRY(expression->kind == NODE_TERM ? run_cell_of_term(work->run, row, expression->term, &cell)
                                    : run_cell_of_datum(work->run, value, &cell));
  if (cell != NONE && work->run->cells.items[cell].cause) {
    guesses_add(work->run->guesses, work->run->cells.items[cell].cause);
  }
  return VECTOR_PUSH(work->key, cell);
}

static rdfcard_status is_new(Aggregator *work, const Row *row, Datum value, bool *answer) {
  const Node *argument = work->call->first;
  work->key.count = 0;
  if (argument->kind == NODE_LIST) {
    FOR_CHILDREN (variable, argument) {
      TRY(add_to_key(work, row, variable, value));
    }
  } else {
    TRY(add_to_key(work, row, argument, value));
  }
  const uint32_t before = interner_count(&work->seen);
  uint32_t number = 0;
  TRY(interner_add(
      &work->seen,
      (Text){work->key.count ? (const char *)work->key.items : "", 4 * work->key.count}, &number));
  *answer = number == before;
  return RDFCARD_OK;
}

static rdfcard_status add_row(Aggregator *work, const Row *row) {
  const Node *argument = work->call->first;
  Datum value = datum_boolean(true);
  bool counts = false;
  TRY(argument && argument->kind != NODE_LIST ? run_calculate(work->run, row, argument, &value)
                                              : RDFCARD_OK);
  if (!work->call->is_marked) {
    return fold(work, value, row->weight);
  }
  TRY(is_new(work, row, value, &counts));
  /* A sampled row stands for others, which are more likely to differ from it than not. */
  const double weight =
      work->run->is_exact || work->call->function != FN_COUNT ? 1 : sqrt(row->weight);
  return counts ? fold(work, value, weight) : RDFCARD_OK;
}

static rdfcard_status conclude(Aggregator *work) {
  const Function function = work->call->function;
  const Datum count = is_small_integer(work->count) || !work->run->is_exact
                          ? datum_number(TYPE_INTEGER, round(work->count))
                          : datum_unknown("an aggregate of over 2^53 rows");
  if (work->has_failed || work->result.kind == DATUM_UNKNOWN) {
    work->result = work->has_failed ? ERROR_DATUM : work->result;
  } else if (function == FN_COUNT || (function <= FN_AVG && count.kind == DATUM_UNKNOWN)) {
    work->result = count;
  } else if (function == FN_AVG && count.number > 0) {
    return number_operate(&work->run->calculator, FN_DIVIDE, work->result, count, &work->result);
  } else if (function == FN_GROUP_CONCAT) {
    work->result = datum_plain(buffer_text(&work->text));
  }
  return buffer_status(&work->text);
}

static rdfcard_status aggregate(Aggregator *work, const Table *members, TermList rows,
                                uint32_t *cell) {
  const Node *call = work->call;
  work->result = call->function == FN_SUM || call->function == FN_AVG
                     ? datum_number(TYPE_INTEGER, 0)
                     : ERROR_DATUM;
  work->separator = datum_plain(TEXT(" "));
  TRY(call->first != call->last ? run_calculate(work->run, NULL, call->last, &work->separator)
                                : RDFCARD_OK);
  for (size_t i = 0; i < rows.count; i++) {
    TRY(add_row(work, table_row(members, rows.items[i])));
  }
  TRY(conclude(work));
  return run_cell_of_datum(work->run, work->result, cell);
}

rdfcard_status run_aggregates(RowRun *run, const Node *aggregates, const Table *members,
                              TermList rows, Row *result) {
  const ArenaMark mark = arena_mark(&run->calculator.scratch);
  for (const Node *item = aggregates ? aggregates->first : NULL; item; item = item->next) {
    Aggregator work = {run, item->first, .count = 0};
    const rdfcard_status status =
        run->needs.mentions[item->term]
            ? aggregate(&work, members, rows, &result->cells[run->column_of[item->term]])
            : RDFCARD_OK;
    interner_free(&work.seen);
    VECTOR_FREE(work.key);
    buffer_free(&work.text);
    arena_release(&run->calculator.scratch, mark);
    TRY(status);
  }
  return RDFCARD_OK;
}
