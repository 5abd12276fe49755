/* What the data cannot answer: services, and graphs in a source that knows none. */
#include "estimator/from_data/query/cells.h"
#include "estimator/from_data/query/operators/operators.h"
#include "estimator/label_service.h"

enum {
  STEPS_PER_CELL = 30
};

/* Equal inputs give the same unknown term. */
static rdfcard_status bind_unknown(RowRun *run, const Operator *op, uint32_t variable,
                                   uint32_t input, Row *row) {
  const uint32_t column = run->column_of[variable];
  if (column == NONE || row->cells[column] != NONE) {
    return RDFCARD_OK;
  }
  uint64_t *known = map_insert(&run->cell_by_input, pack_pair(variable, input));
  TRY_MEMORY(known);
  row->cells[column] = (uint32_t)*known - 1;
  TRY(*known ? RDFCARD_OK
             : run_cell_of_datum(run, datum_unknown(operator_name(op)), &row->cells[column]));
  *known = (uint64_t)row->cells[column] + 1;
  return run_spend(run, STEPS_PER_CELL);
}

/* The source is taken to be one graph, whose name is unknown. */
rdfcard_status run_unknown_graph(RowRun *run, const Operator *graph, Table *table) {
  guesses_add(run->guesses, operator_name(graph));
  TRY(run_operator(run, graph->first, table));
  for (size_t i = 0; i < table->count; i++) {
    TRY(bind_unknown(run, graph, graph->term, NONE, table_row(table, i)));
  }
  return RDFCARD_OK;
}

/* As in the refined mode, it has one answer for each row, unless it is a test. */
static rdfcard_status answer_row(RowRun *run, const Operator *service, Row *row) {
  uint32_t input = NONE;
  bool is_test = service->is_function && service->possible.count;
  FOR_VARIABLES (variable, service->possible) {
    const uint32_t cell = row->cells[run->column_of[*variable]];
    input = input == NONE ? cell : input;
    is_test &= cell != NONE;
  }
  row->weight *= is_test ? GUESSED_TEST : 1;
  FOR_VARIABLES (variable, service->possible) {
    TRY(bind_unknown(run, service, *variable, input, row));
  }
  return RDFCARD_OK;
}

rdfcard_status run_service(RowRun *run, const Operator *service, Table *table) {
  const Query *query = run->query;
  guesses_add(run->guesses, operator_name(service));
  for (size_t i = 0; i < table->count; i++) {
    TRY(answer_row(run, service, table_row(table, i)));
  }
  for (uint32_t term = 0; is_label_service(query, service) && term < query_term_count(query);
       term++) {
    const uint32_t labelled = query_find_labelled(query, term);
    TRY(run_spend(run, labelled == NONE ? STEPS_PER_CELL : query_term_count(query)));
    for (size_t i = 0; labelled != NONE && i < table->count; i++) {
      Row *row = table_row(table, i);
      const uint32_t input = row->cells[run->column_of[labelled]];
      TRY(input == NONE ? RDFCARD_OK : bind_unknown(run, service, term, input, row));
    }
  }
  return RDFCARD_OK;
}
