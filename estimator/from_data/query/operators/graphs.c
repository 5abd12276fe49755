/* GRAPH and FROM, on tables. */
#include "estimator/from_data/query/cells.h"
#include "estimator/from_data/query/operators/operators.h"
#include "estimator/from_data/query/operators/terms.h"

enum {
  STEPS_PER_ROW = 60
};

typedef struct {
  RowRun *run;
  const Operator *graph;
  Table named; /* the rows, each with the graph's name */
  Table part;
  Table out;
  U64Vector order; /* of the named rows: a cell and a row */
} GraphRun;

rdfcard_status run_from(RowRun *run) {
  size_t count = 0;
  FOR_CHILDREN (name, &run->query->from) {
    count++;
  }
  Value *graphs = ARENA_ARRAY(run_arena(run), Value, count);
  TRY_MEMORY(graphs);
  count = 0;
  FOR_CHILDREN (name, &run->query->from) {
    TRY(reader_find(&run->sampler->reader, query_term(run->query, name->term), &graphs[count]));
    count += graphs[count] != NO_VALUE;
  }
  run->sampler->reader.active = (ActiveGraph){true, false, graphs, count};
  return RDFCARD_OK;
}

rdfcard_status run_naming(RowRun *run, const Operator *graph, Table *table) {
  Node nodes[3];
  if (run->column_of[graph->term] == NONE) {
    table->count = query_admits_graph(run->query, graph->term) ? table->count : 0;
    return RDFCARD_OK;
  }
  return run_operator(
      run, &(Operator){OP_VALUES, .node = query_named_graphs(run->query, graph->term, nodes)},
      table);
}

/* A path of one link or more can match only in a graph that has such a link at its ends. */
static rdfcard_status narrow_by_path(RowRun *run, const Operator *path, const Row *row,
                                     ValueList *names) {
  if (!path || path->kind != OP_PATH || path->node->kind != NODE_ONE_OR_MORE ||
      path->node->first->kind != NODE_LINK) {
    return RDFCARD_OK;
  }
  const uint32_t terms[] = {path->triple.at[SUBJECT], path->node->first->term,
                            path->triple.at[OBJECT]};
  for (int position = SUBJECT; position < (names->pattern[SUBJECT] ? OBJECT : POSITIONS);
       position++) {
    uint32_t cell = NONE;
    TRY(run_cell_of_term(run, row, terms[position], &cell));
    names->pattern[position] = cell == NONE ? NO_VALUE : run->cells.items[cell].value;
  }
  return RDFCARD_OK;
}

static rdfcard_status name_rows(GraphRun *work, const Table *table) {
  RowRun *run = work->run;
  const double total = table_weight(table);
  for (size_t i = 0; i < table->count; i++) {
    const Row *row = table_row(table, i);
    ValueList names = {.position = GRAPH, .is_quad = true};
    Row *added = NULL;
    uint32_t cell = NONE;
    TRY(run_spend(run, STEPS_PER_ROW + run->width));
    TRY(run_cell_of_term(run, row, work->graph->term, &cell));
    TRY(cell == NONE ? narrow_by_path(run, work->graph->first->first, row, &names) : RDFCARD_OK);
    TRY(cell == NONE ? run_bind_to_terms(run, row, work->graph->term, &names,
                                         run_row_samples(run, row, total), &work->named)
                     : table_add(&work->named, row, row->weight, &added));
  }
  for (uint32_t i = 0; i < work->named.count; i++) {
    uint32_t cell = NONE;
    TRY(run_cell_of_term(run, table_row(&work->named, i), work->graph->term, &cell));
    TRY(VECTOR_PUSH(work->order, pack_pair(cell, i)));
  }
  sort_u64(work->order.items, work->order.count);
  return RDFCARD_OK;
}

static rdfcard_status run_in_graph(GraphRun *work, Cell name, double samples) {
  RowRun *run = work->run;
  Reader *reader = &run->sampler->reader;
  uint64_t quads = 0;
  if (name.cause) {
    guesses_add(run->guesses, name.cause);
    return RDFCARD_OK;
  }
  TRY(name.value ? reader_count(reader, &(ValueList){.is_quad = true, .pattern[GRAPH] = name.value},
                                &quads)
                 : RDFCARD_OK);
  work->part.count = quads ? work->part.count : 0;
  const ActiveGraph outer = reader->active;
  const double outer_samples = run->samples;
  reader->active = (ActiveGraph){true, true, &name.value, 1};
  run->samples = samples;
  const rdfcard_status status =
      quads ? run_operator(run, work->graph->first, &work->part) : RDFCARD_OK;
  run->samples = outer_samples;
  reader->active = outer;
  return status;
}

static rdfcard_status run_in_each(GraphRun *work) {
  RowRun *run = work->run;
  const uint64_t *order = work->order.items;
  const double total = table_weight(&work->named);
  Row *added = NULL;
  for (size_t start = 0, end = 0; start < work->order.count; start = end) {
    work->part.count = 0;
    for (; end < work->order.count && pair_high(order[end]) == pair_high(order[start]); end++) {
      const Row *row = table_row(&work->named, pair_low(order[end]));
      TRY(table_add(&work->part, row, row->weight, &added));
    }
    TRY(run_in_graph(work, run->cells.items[pair_high(order[start])],
                     run_row_samples(run, &(Row){.weight = table_weight(&work->part)}, total)));
    TRY(run_spend(run, (STEPS_PER_ROW + (uint64_t)run->width) * work->part.count));
    for (size_t i = 0; i < work->part.count; i++) {
      TRY(table_add(&work->out, table_row(&work->part, i), table_row(&work->part, i)->weight,
                    &added));
    }
  }
  return RDFCARD_OK;
}

rdfcard_status run_graph(RowRun *run, const Operator *graph, Table *table) {
  GraphRun work = {run, graph, run_table(run), run_table(run), .out = run_table(run)};
  rdfcard_status status = name_rows(&work, table);
  status = status != RDFCARD_OK ? status : run_in_each(&work);
  table_take(table, &work.out);
  table_free(&work.named);
  table_free(&work.part);
  VECTOR_FREE(work.order);
  return status;
}
