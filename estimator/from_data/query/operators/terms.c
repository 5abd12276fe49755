#include "estimator/from_data/query/operators/terms.h"
#include "estimator/from_data/query/cells.h"

/* The triples in which a list has the value; for the list of all nodes, those at either end. */
static rdfcard_status count_listings(Reader *reader, ValueList *lists, size_t list_count,
                                     Value value, uint64_t *listings) {
  const Graph *graph = reader->source->graph;
  if (list_is_of_graph(reader, lists)) {
    const uint32_t term = (uint32_t)value - 1;
    *listings = lists->terms || graph_degree(graph, term, OUT) || graph_degree(graph, term, IN);
    return RDFCARD_OK;
  }
  *listings = 0;
  for (size_t i = 0; i < list_count; i++) {
    uint64_t count = 1;
    TRY(lists[i].repeats ? reader_matches(reader, &lists[i], value, &count) : RDFCARD_OK);
    *listings += count;
  }
  return RDFCARD_OK;
}

static rdfcard_status draw_values(RowRun *run, const ValueList *list, size_t count,
                                  U64Vector *values) {
  const size_t first = values->count;
  TRY(run_spend(run, 40 * count));
  for (size_t i = 0; i < count; i++) {
    const double drawn =
        ((double)i + random_unit(&run->random)) * (double)list->count / (double)count;
    TRY(VECTOR_PUSH(*values, count == list->count ? i : MIN((uint64_t)drawn, list->count - 1)));
  }
  return count ? reader_fetch(&run->sampler->reader, list, values->items + first, count)
               : RDFCARD_OK;
}

static rdfcard_status bind_to_lists(RowRun *run, const Row *row, uint32_t variable,
                                    ValueList *lists, size_t list_count, double samples,
                                    U64Vector *values, Table *out) {
  const bool is_complete = (double)lists->count <= samples;
  const size_t count = is_complete ? lists->count : (size_t)samples;
  run->is_exact &= is_complete;
  for (size_t i = 0; i < list_count; i++) {
    TRY(draw_values(run, &lists[i], count, values));
  }
  sort_u64(values->items, values->count);
  for (size_t i = 0; i < values->count; i++) {
    uint64_t listings = 0;
    Row *added = NULL;
    if (!is_complete || !i || values->items[i] != values->items[i - 1]) {
      TRY(count_listings(&run->sampler->reader, lists, list_count, values->items[i], &listings));
    }
    if (listings) {
      const double weight =
          is_complete ? 1 : (double)lists->count / (double)count / (double)listings;
      TRY(table_add(out, row, row ? row->weight * weight : weight, &added));
      TRY(run_cell_of_value(run, values->items[i], &added->cells[run->column_of[variable]]));
    }
  }
  return RDFCARD_OK;
}

rdfcard_status run_bind_to_terms(RowRun *run, const Row *row, uint32_t variable,
                                 const ValueList *list, double samples, Table *out) {
  Reader *reader = &run->sampler->reader;
  ValueList lists[] = {list ? *list : (ValueList){.position = SUBJECT}, {.position = OBJECT}};
  const size_t list_count = list || list_is_of_graph(reader, lists) ? 1 : 2;
  for (size_t i = 0; i < list_count; i++) {
    TRY(reader_open(reader, &lists[i]));
  }
  if (!list && list_is_of_graph(reader, lists)) {
    lists->count = reader->source->graph->term_count;
  }
  U64Vector values = {0};
  const rdfcard_status status =
      bind_to_lists(run, row, variable, lists, list_count, samples, &values, out);
  VECTOR_FREE(values);
  return status;
}

static rdfcard_status offer_lists(RowRun *run, const Row *row, Quad atom, uint32_t variable,
                                  ValueList *best) {
  for (int position = 0; position < quad_width(atom); position++) {
    ValueList list = {.position = position, .is_quad = atom.at[GRAPH] != NONE};
    bool is_usable = atom.at[position] == variable;
    for (int other = 0; other < quad_width(atom) && is_usable; other++) {
      const uint32_t term = atom.at[other];
      uint32_t cell = NONE;
      TRY(run->column_of[term] == NONE || (row && other == PREDICATE)
              ? run_cell_of_term(run, row, term, &cell)
              : RDFCARD_OK);
      list.pattern[other] = cell == NONE ? NO_VALUE : run->cells.items[cell].value;
      is_usable = cell == NONE || list.pattern[other];
    }
    TRY(is_usable ? reader_open(&run->sampler->reader, &list) : RDFCARD_OK);
    if (is_usable && row && list.count == UINT64_MAX &&
        list_is_of_graph(&run->sampler->reader, &list)) {
      list = (ValueList){.count = run->sampler->reader.source->graph->term_count};
    }
    *best = is_usable && list.count < best->count ? list : *best;
  }
  return RDFCARD_OK;
}

static rdfcard_status find_list(RowRun *run, const Operator *op, const Row *row, uint32_t graph,
                                uint32_t variable, ValueList *best) {
  for (const Operator *element = op->first; element;
       element = op->kind == OP_JOIN ? element->next : NULL) {
    const bool is_graph =
        element->kind == OP_GRAPH && source_knows_graphs(run->sampler->reader.source);
    TRY(is_graph || element->kind == OP_JOIN || operator_is_barrier(element)
            ? find_list(run, element, row, is_graph ? element->term : graph, variable, best)
            : RDFCARD_OK);
    TRY(element->kind == OP_TRIPLE
            ? offer_lists(run, row, quad_of(element->triple, graph), variable, best)
            : RDFCARD_OK);
  }
  return RDFCARD_OK;
}

rdfcard_status run_find_list(RowRun *run, const Operator *group, const Row *row, uint32_t variable,
                             ValueList *list) {
  *list = (ValueList){.count = UINT64_MAX};
  return find_list(run, group, row, NONE, variable, list);
}
