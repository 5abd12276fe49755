/* Sets a run up, and ties expressions to its rows. */
#include "estimator/evidence.h"
#include "estimator/from_data/query/cells.h"
#include "estimator/from_data/query/operators/operators.h"
#include "estimator/from_data/query/operators/schedule.h"

static rdfcard_status value_in_row(void *context, uint32_t term, Datum *value) {
  RowRun *run = context;
  if (run->sifted) {
    *value = *run->sifted;
    return RDFCARD_OK;
  }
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
  const bool knows_graphs = source_knows_graphs(run->sampler->reader.source);
  sampler_restart(run->sampler);
  TRY(knows_graphs && query->select->has_dataset ? run_from(run) : RDFCARD_OK);
  TRY_MEMORY(run->column_of = ARENA_NONES(run_arena(run), terms));
  TRY_MEMORY(run->cell_of = ARENA_NONES(run_arena(run), terms));
  TRY(needs_find(query, knows_graphs, run_arena(run), &run->needs));
  TRY_MEMORY(run->paths = ARENA_ZEROED(run_arena(run), PathMemory *, query->node_count));
  TRY_MEMORY(run->pushed =
                 ARENA_ZEROED(run_arena(run), const struct EarlyFilter *, query->node_count));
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
  for (uint32_t node = 0; run->paths && node < run->query->node_count; node++) {
    path_memory_free(run->paths[node]);
  }
  for (uint32_t node = 0; run->schedules && node < run->query->node_count; node++) {
    sieves_free(run->schedules[node] ? run->schedules[node]->sieves : NULL);
  }
  map_free(&run->evidence);
  map_free(&run->cell_by_input);
  VECTOR_FREE(run->cells);
  VECTOR_FREE(run->cell_by_text);
  map_free(&run->cell_by_value);
  interner_free(&run->texts);
  buffer_free(&run->text);
  calculator_free(&run->calculator);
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

rdfcard_status run_filter(RowRun *run, const Node *filter, Table *table) {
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
  const size_t tested = table->count;
  table_compact(table);
  return tested ? evidence_add(&run->evidence, filter, tested, table->count) : RDFCARD_OK;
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
