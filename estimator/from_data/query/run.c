/* Sets a run up, and ties expressions to its rows. */
#include "estimator/from_data/query/run.h"

enum {
  STEPS_PER_TEXT = 150
};

static rdfcard_status value_in_row(void *context, uint32_t term, Datum *value) {
  RowRun *run = context;
  return run_datum_of_cell(run, run->current->cells[run->column_of[term]], value);
}

static rdfcard_status exists_for_row(void *context, const Operator *group, Datum *value) {
  RowRun *run = context;
  const Row *pinned = run->pinned;
  Table matches = run_table(run);
  run->pinned = run->current;
  const uint64_t solution = run->calculator.solution;
  bool found = false;
  const rdfcard_status status = run_has_match(run, group, run->current, &matches, &found);
  run->pinned = pinned;
  run->calculator.solution = solution;
  *value = datum_boolean(found);
  table_free(&matches);
  return status;
}

rdfcard_status run_start(RowRun *run) {
  const Query *query = run->query;
  const uint32_t terms = query_term_count(query);
  sampler_restart(run->sampler);
  TRY_MEMORY(run->column_of = ARENA_NONES(run_arena(run), terms));
  TRY_MEMORY(run->cell_of = ARENA_NONES(run_arena(run), terms));
  TRY(needs_find(query, run_arena(run), &run->needs));
  TRY_MEMORY(run->automata =
                 ARENA_ZEROED(run_arena(run), Automaton *, DIRECTIONS * (size_t)query->node_count));
  TRY_MEMORY(run->schedules = ARENA_ZEROED(run_arena(run), Schedule *, query->node_count));
  for (uint32_t term = 0; term < terms; term++) {
    run->column_of[term] = query_is_variable(query, term) ? run->width++ : NONE;
  }
  run->calculator =
      (Calculator){query,    run->sampler->reader.guard, value_in_row, exists_for_row, run,
                   run->now, .choices = run->choices};
  return RDFCARD_OK;
}

void run_free(RowRun *run) {
  VECTOR_FREE(run->cells);
  VECTOR_FREE(run->cell_by_text);
  map_free(&run->cell_by_value);
  interner_free(&run->texts);
  buffer_free(&run->text);
  calculator_free(&run->calculator);
}

rdfcard_status run_cell_of_value(RowRun *run, Value value, uint32_t *cell) {
  uint64_t *place = map_insert(&run->cell_by_value, value - 1);
  TRY_MEMORY(place);
  if (!*place) {
    TRY(VECTOR_PUSH(run->cells, (Cell){.value = value}));
    *place = run->cells.count;
  }
  *cell = (uint32_t)*place - 1;
  return RDFCARD_OK;
}

static rdfcard_status cell_of_text(RowRun *run, Text text, uint32_t *cell) {
  uint32_t number = 0;
  TRY(interner_add(&run->texts, text, &number));
  if (number == run->cell_by_text.count) {
    Value value = NO_VALUE;
    run->sampler->reader.work += 5 * (uint64_t)STEPS_PER_TEXT;
    TRY(reader_find(&run->sampler->reader, text, &value));
    *cell = (uint32_t)run->cells.count;
    if (value) {
      TRY(run_cell_of_value(run, value, cell));
    } else {
      TRY(VECTOR_PUSH(run->cells, (Cell){.text = number}));
    }
    TRY(VECTOR_PUSH(run->cell_by_text, *cell));
  }
  *cell = run->cell_by_text.items[number];
  return RDFCARD_OK;
}

rdfcard_status run_cell_of_term(RowRun *run, const Row *row, uint32_t term, uint32_t *cell) {
  if (run->column_of[term] != NONE) {
    *cell = row->cells[run->column_of[term]];
    return RDFCARD_OK;
  }
  TRY(run->cell_of[term] == NONE
          ? cell_of_text(run, query_term(run->query, term), &run->cell_of[term])
          : RDFCARD_OK);
  *cell = run->cell_of[term];
  return RDFCARD_OK;
}

rdfcard_status run_cell_of_datum(RowRun *run, Datum datum, uint32_t *cell) {
  *cell = datum.kind == DATUM_ERROR ? NONE : (uint32_t)run->cells.count;
  if (datum.kind == DATUM_ERROR || datum.kind == DATUM_UNKNOWN) {
    return datum.kind == DATUM_ERROR ? RDFCARD_OK
                                     : VECTOR_PUSH(run->cells, (Cell){.cause = datum.cause});
  }
  TRY(datum_spell(&datum, &run->calculator.scratch));
  buffer_clear(&run->text);
  datum_append_term(&run->text, &datum);
  TRY(buffer_status(&run->text));
  run->sampler->reader.work += STEPS_PER_TEXT + run->text.length;
  return cell_of_text(run, buffer_text(&run->text), cell);
}

void run_note_comparison(RowRun *run, uint32_t cell, uint32_t other) {
  for (int side = 0; side < 2 && cell != other && cell != NONE && other != NONE; side++) {
    const char *cause = run->cells.items[side ? other : cell].cause;
    if (cause) {
      guesses_add(run->guesses, cause);
    }
  }
}

rdfcard_status run_datum_of_cell(RowRun *run, uint32_t cell, Datum *datum) {
  const Cell *known = cell == NONE ? NULL : &run->cells.items[cell];
  if (!known || known->cause) {
    *datum = known ? datum_unknown(known->cause) : ERROR_DATUM;
    return RDFCARD_OK;
  }
  Reader *reader = &run->sampler->reader;
  Text text = known->value ? TEXT("") : interner_text(&run->texts, known->text);
  TRY(known->value ? reader_text(reader, known->value, &text) : RDFCARD_OK);
  /* Only the text of a graph stays where it is. */
  if (!known->value || !reader->source->graph) {
    TRY_MEMORY(text.bytes = arena_string(&run->calculator.scratch, text.bytes, text.length));
  }
  reader->work += STEPS_PER_TEXT + text.length / 4;
  return datum_of_term(text, &run->calculator.scratch, datum);
}

rdfcard_status run_calculate(RowRun *run, const Row *row, const Node *expression, Datum *value) {
  const Row *outer = run->current;
  run->current = row;
  /* One step more, so that a calculator that gives up has also passed the deadline. */
  run->calculator.allowance = run->deadline + 1 - MIN(run->sampler->reader.work, run->deadline);
  const rdfcard_status status = calculate(&run->calculator, expression, value);
  run->current = outer;
  TRY(status);
  const uint64_t steps = run->calculator.work;
  run->calculator.work = 0;
  return run_spend(run, steps);
}

static rdfcard_status run_filter(RowRun *run, const Node *filter, Table *table) {
  const ArenaMark mark = arena_mark(&run->calculator.scratch);
  for (size_t i = 0; i < table->count; i++) {
    Row *row = table_row(table, i);
    Datum value;
    run->calculator.solution = hash_combine(run->tables, i);
    TRY(run_calculate(run, row, filter, &value));
    value = datum_truth(&value);
    if (value.kind == DATUM_UNKNOWN) {
      guesses_add(run->guesses, value.cause);
      value.number = guessed_selectivity(filter);
    }
    row->weight *= value.number;
    arena_release(&run->calculator.scratch, mark);
  }
  table_compact(table);
  return RDFCARD_OK;
}

rdfcard_status run_filters(RowRun *run, const Node *conjuncts, Table *table) {
  FOR_CHILDREN (conjunct, conjuncts) {
    TRY(run_filter(run, conjunct, table));
  }
  return RDFCARD_OK;
}

rdfcard_status run_bind(RowRun *run, const Node *bind, Table *table) {
  const ArenaMark mark = arena_mark(&run->calculator.scratch);
  for (size_t i = 0; i < table->count && run->needs.mentions[bind->term] > 1; i++) {
    Row *row = table_row(table, i);
    uint32_t *bound = &row->cells[run->column_of[bind->term]];
    uint32_t cell = NONE;
    Datum value;
    if (bind->first->kind == NODE_TERM || bind->first->kind == NODE_AGGREGATE) {
      TRY(run_cell_of_term(run, row, bind->first->term, &cell));
    } else {
      run->calculator.solution = hash_combine(run->tables, i);
      TRY(run_calculate(run, row, bind->first, &value));
      TRY(run_cell_of_datum(run, value, &cell));
    }
    run_note_comparison(run, *bound, cell);
    row->weight *= *bound == NONE || cell == NONE || *bound == cell;
    *bound = cell == NONE ? *bound : cell;
    arena_release(&run->calculator.scratch, mark);
  }
  table_compact(table);
  return RDFCARD_OK;
}
