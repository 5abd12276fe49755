/* A query's modifiers and forms. */
#include "estimator/expression/comparison.h"
#include "estimator/from_data/query/cells.h"
#include "estimator/from_data/query/operators/operators.h"
#include "estimator/from_data/query/operators/triple_terms.h"

typedef struct {
  const Node *order;
  const Datum *keys;
  size_t row;
} Ranked;

static int compare_ranked(const void *first, const void *second) {
  const Ranked *a = first;
  const Ranked *b = second;
  size_t i = 0;
  FOR_CHILDREN (key, a->order) {
    const int order = datum_order(&a->keys[i], &b->keys[i]);
    if (order) {
      return key->is_marked ? -order : order;
    }
    i++;
  }
  return 0;
}

static int compare_stably(const void *first, const void *second) {
  const int order = compare_ranked(first, second);
  return order ? order : ((const Ranked *)first)->row < ((const Ranked *)second)->row ? -1 : 1;
}

static rdfcard_status rank_rows(RowRun *run, const Node *order, const Table *table,
                                Ranked *ranked) {
  size_t key_count = 0;
  FOR_CHILDREN (key, order) {
    key_count++;
  }
  for (size_t i = 0; i < table->count; i++) {
    Datum *keys = ARENA_ARRAY(&run->calculator.scratch, Datum, key_count);
    TRY_MEMORY(keys);
    ranked[i] = (Ranked){order, keys, i};
    FOR_CHILDREN (key, order) {
      TRY(run_calculate(run, table_row(table, i), key->first, keys));
      if (keys->kind == DATUM_UNKNOWN) {
        guesses_add(run->guesses, keys->cause);
      }
      TRY(datum_spell(keys++, &run->calculator.scratch));
    }
  }
  qsort(ranked, table->count, sizeof *ranked, compare_stably);
  return run_spend(run, 200 * table->count);
}

/* Which rows a slice has is up to the engine wherever it cuts between two that are tied. */
static rdfcard_status slice_rows(RowRun *run, const Select *select, const Node *order,
                                 Table *table) {
  const ArenaMark mark = arena_mark(&run->calculator.scratch);
  Ranked *ranked = ARENA_ARRAY(&run->calculator.scratch, Ranked, table->count);
  TRY_MEMORY(ranked);
  TRY(rank_rows(run, order, table, ranked));
  double before = 0;
  double share_before = 0;
  for (size_t i = 0; i < table->count; i++) {
    Row *row = table_row(table, ranked[i].row);
    const double kept = select_slice(select, before + row->weight) - select_slice(select, before);
    const double share = kept / row->weight;
    const bool is_whole = share == share_before && (share == 0 || share == 1);
    if (i && !is_whole && !compare_ranked(&ranked[i - 1], &ranked[i])) {
      guesses_add(run->choices, GUESSED_SLICE);
    }
    before += row->weight;
    share_before = share;
    row->weight = kept;
  }
  arena_release(&run->calculator.scratch, mark);
  table_compact(table);
  return RDFCARD_OK;
}

static rdfcard_status sort_rows(RowRun *run, const Node *order, Table *table, Table *sorted) {
  const ArenaMark mark = arena_mark(&run->calculator.scratch);
  Ranked *ranked = ARENA_ARRAY(&run->calculator.scratch, Ranked, table->count);
  TRY_MEMORY(ranked);
  TRY(rank_rows(run, order, table, ranked));
  for (size_t i = 0; i < table->count; i++) {
    const Row *row = table_row(table, ranked[i].row);
    Row *added = NULL;
    TRY(table_add(sorted, row, row->weight, &added));
  }
  arena_release(&run->calculator.scratch, mark);
  table_take(table, sorted);
  return RDFCARD_OK;
}

/* Whether the rows still have the keys of ORDER BY after DISTINCT. */
static bool keeps_order_keys(const Select *select) {
  bool keeps = true;
  FOR_CHILDREN (key, &select->order) {
    keeps &= !select->is_distinct ||
             (key->first->kind == NODE_TERM && list_names(&select->projection, key->first->term));
  }
  return keeps;
}

/* The first rows of a sample are not the first of all, so they are all kept at less weight. */
static rdfcard_status slice(RowRun *run, const Select *select, Table *table) {
  const double rows = table_weight(table);
  const double kept = select_slice(select, rows);
  run->may_be_false |= select_slices(select) && !run->is_exact;
  if (kept == rows) {
    return RDFCARD_OK;
  }
  const bool has_keys = keeps_order_keys(select);
  if (run->is_exact && (run_is_count(run) || (has_keys && select->order.first))) {
    return slice_rows(run, select, has_keys ? &select->order : &EMPTY_LIST, table);
  }
  if (kept > 0) {
    guesses_add(run->guesses, GUESSED_SLICE);
  }
  for (size_t i = 0; i < table->count; i++) {
    table_row(table, i)->weight *= kept / rows;
  }
  table_compact(table);
  return RDFCARD_OK;
}

rdfcard_status run_projection(RowRun *run, const Select *select, Table *table) {
  if (select->is_reduced) {
    guesses_add(run->choices, GUESSED_REDUCED);
  }
  FOR_CHILDREN (item, &select->projection) {
    TRY(item->kind == NODE_BIND ? run_bind(run, item, table) : RDFCARD_OK);
  }
  return RDFCARD_OK;
}

static rdfcard_status run_unsliced(RowRun *run, const Select *select, Table *table) {
  Row *unit = NULL;
  TRY(table_add(table, NULL, 1, &unit));
  TRY(run_operator(run, select->where, table));
  if (select_groups(select)) {
    TRY(run_grouping(run, select->where, &select->keys, &select->aggregates, run->is_exact, table));
  }
  TRY(run_filters(run, &select->having, table));
  TRY(select->values ? run_operator(run, select->values, table) : RDFCARD_OK);
  if (!select->is_distinct || select_projects_all_keys(select)) {
    return run_projection(run, select, table);
  }
  if (run_is_count(run) && select != run->query->select && select_slices(select) &&
      !keeps_order_keys(select)) {
    /* DISTINCT keeps the first of equal rows where it is. */
    Table sorted = run_table(run);
    TRY(run_projection(run, select, table));
    const rdfcard_status status = sort_rows(run, &select->order, table, &sorted);
    table_free(&sorted);
    TRY(status);
  }
  const bool can_repeat = !select_groups(select) && !select_filters_groups(select);
  return run_grouping(run, can_repeat ? select->where : NULL, &select->projection, NULL,
                      run->is_exact, table);
}

rdfcard_status run_select(RowRun *run, const Select *select, Table *table) {
  const bool was_exact = run->is_exact;
  run->is_exact = true;
  TRY(run_unsliced(run, select, table));
  TRY(slice(run, select, table));
  run->is_exact &= was_exact;
  return RDFCARD_OK;
}

/* Whether the triple can be made from the row; sets its cells, NONE for a new blank node. */
static rdfcard_status instantiate(RowRun *run, Triple *triple, const Row *row, bool *is_valid,
                                  bool *is_new) {
  *is_valid = true;
  *is_new = false;
  for (int position = 0; position < POSITIONS; position++) {
    uint32_t *term = &triple->at[position];
    const bool is_blank = query_term(run->query, *term).bytes[0] == '_';
    Datum datum = {.kind = DATUM_BLANK};
    TRY(run_cell_of_term(run, row, *term, term));
    TRY(is_blank ? RDFCARD_OK : run_datum_of_cell(run, *term, &datum));
    if (datum.kind == DATUM_UNKNOWN) {
      guesses_add(run->guesses, datum.cause);
    }
    *is_new |= is_blank;
    *is_valid &= datum.kind != DATUM_ERROR &&
                 (position == OBJECT || datum.kind == DATUM_IRI || datum.kind == DATUM_UNKNOWN ||
                  (position == SUBJECT && datum.kind == DATUM_BLANK));
  }
  return RDFCARD_OK;
}

/* Counts the triples that have a new blank node, and keeps the weight of only the others. */
static rdfcard_status make_triples(RowRun *run, Triple pattern, Table *table, Interner *made,
                                   double *fresh) {
  const ArenaMark mark = arena_mark(&run->calculator.scratch);
  for (size_t i = 0; i < table->count; i++) {
    Row *row = table_row(table, i);
    Triple triple = pattern;
    bool is_valid = false;
    bool is_new = false;
    uint32_t number = 0;
    TRY(instantiate(run, &triple, row, &is_valid, &is_new));
    arena_release(&run->calculator.scratch, mark);
    *fresh += is_valid && is_new ? row->weight : 0;
    row->weight *= is_valid && !is_new;
    TRY(row->weight > 0 ? interner_add(made, (Text){(const char *)&triple, sizeof triple}, &number)
                        : RDFCARD_OK);
  }
  table_compact(table);
  return run_spend(run, 100 * table->count);
}

/* In a sample, each triple of the template is counted as a DISTINCT over its variables. */
static rdfcard_status construct(RowRun *run, const Select *select, const Table *rows, Table *copy,
                                Interner *made, double *size) {
  const bool is_complete = run->is_exact;
  const bool can_repeat =
      !select_groups(select) && !select_slices(select) && !select_filters_groups(select);
  *size = 0;
  FOR_OPERANDS (item, select->template) {
    if (item->kind != OP_TRIPLE) {
      continue;
    }
    Node terms[POSITIONS];
    const Node keys = query_variables_of(run->query, item->triple, terms);
    copy->count = 0;
    for (size_t i = 0; i < rows->count; i++) {
      Row *added = NULL;
      TRY(table_add(copy, table_row(rows, i), table_row(rows, i)->weight, &added));
    }
    TRY(make_triples(run, item->triple, copy, made, size));
    if (!is_complete && copy->count) {
      TRY(run_grouping(run, can_repeat ? select->where : NULL, &keys, NULL, false, copy));
      *size += table_weight(copy);
    }
  }
  *size += is_complete ? interner_count(made) : 0;
  return RDFCARD_OK;
}

static rdfcard_status measure_result(RowRun *run, Table tables[2], Interner *made, double *size) {
  const Select *select = run->query->select;
  if (select->form == FORM_CONSTRUCT) {
    TRY(run_select(run, select, &tables[0]));
    TRY(run_triple_terms(run, select->template, &tables[0]));
    return construct(run, select, &tables[0], &tables[1], made, size);
  }
  const bool is_one_row = select_is_one_row(select);
  TRY(is_one_row ? RDFCARD_OK : run_unsliced(run, select, &tables[0]));
  *size = select_slice(select, is_one_row ? 1 : table_weight(&tables[0]));
  if (select->form == FORM_ASK) {
    *size = MIN(*size, 1);
    run->is_exact |=
        *size == 1 && !run->may_be_false && !select->offset && !select_filters_groups(select);
  }
  return RDFCARD_OK;
}

rdfcard_status run_query(RowRun *run, double *size) {
  Table tables[] = {run_table(run), run_table(run)};
  Interner made = {0};
  run->is_exact = true;
  run->may_be_false = false;
  run->pinned = NULL;
  if (run->query->select->has_dataset && !run->sampler->reader.active.is_set) {
    guesses_add(run->guesses, GUESSED_DATASET);
  }
  const rdfcard_status status = measure_result(run, tables, &made, size);
  arena_reset(&run->calculator.scratch, SIZE_MAX);
  table_free(&tables[0]);
  table_free(&tables[1]);
  interner_free(&made);
  return status;
}
