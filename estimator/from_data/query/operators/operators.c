#include "estimator/from_data/query/operators/operators.h"
#include "estimator/from_data/query/cells.h"
#include "estimator/from_data/query/operators/schedule.h"
#include "estimator/from_data/query/operators/triple_terms.h"

enum {
  SAMPLES_FOR_MATCH = 3,
  SAMPLES_FOR_OPTIONAL = 6,
  PROBE_GROWTH = 8,
  MOST_PROBE_SAMPLES = 1000,
  STEPS_PER_ROW = 15,
  STEPS_PER_PROBE = 200,
};

typedef rdfcard_status (*Operation)(RowRun *run, const Operator *node, Table *table,
                                    Table spare[2]);

/* Lends an operation two tables, and frees them whatever happens. */
static rdfcard_status with_spares(Operation operation, RowRun *run, const Operator *node,
                                  Table *table) {
  Table spare[] = {run_table(run), run_table(run)};
  const rdfcard_status status = operation(run, node, table, spare);
  table_free(&spare[0]);
  table_free(&spare[1]);
  return status;
}

static rdfcard_status add_all(RowRun *run, Table *to, const Table *from, double factor) {
  TRY(run_spend(run, (STEPS_PER_ROW + (uint64_t)run->width) * from->count));
  for (size_t i = 0; i < from->count; i++) {
    Row *added = NULL;
    TRY(table_add(to, table_row(from, i), table_row(from, i)->weight * factor, &added));
  }
  return RDFCARD_OK;
}

static rdfcard_status add_merged(RowRun *run, Table *to, const Row *row, const Row *other,
                                 double weight) {
  Row *added = NULL;
  for (uint32_t column = 0; column < run->width; column++) {
    run_note_comparison(run, row->cells[column], other->cells[column]);
  }
  TRY(run_spend(run, STEPS_PER_ROW + run->width));
  TRY(table_add(to, row, weight, &added));
  to->count -= !row_merge(added, other, run->width);
  return RDFCARD_OK;
}

/* A column that all rows of both tables bind to known terms, or NONE. */
static uint32_t find_join_column(const RowRun *run, const Table *a, const Table *b) {
  for (uint32_t column = 0; column < run->width; column++) {
    bool is_bound = true;
    for (size_t i = 0; is_bound && i < a->count + b->count; i++) {
      const uint32_t cell =
          (i < a->count ? table_row(a, i) : table_row(b, i - a->count))->cells[column];
      is_bound = cell != NONE && !run->cells.items[cell].cause;
    }
    if (is_bound) {
      return column;
    }
  }
  return NONE;
}

static rdfcard_status join_sorted(RowRun *run, const Table *left, const Table *right,
                                  uint32_t *keys, uint64_t *order, Table *out) {
  const uint32_t column = find_join_column(run, left, right);
  for (size_t i = 0; i < right->count; i++) {
    order[i] = pack_pair(column == NONE ? 0 : table_row(right, i)->cells[column], (uint32_t)i);
  }
  sort_u64(order, right->count);
  for (size_t i = 0; i < right->count; i++) {
    keys[i] = pair_high(order[i]);
  }
  for (size_t i = 0; i < left->count; i++) {
    const Row *row = table_row(left, i);
    const uint32_t key = column == NONE ? 0 : row->cells[column];
    for (size_t j = lower_bound_u32(keys, right->count, key); j < right->count && keys[j] == key;
         j++) {
      const Row *other = table_row(right, pair_low(order[j]));
      TRY(add_merged(run, out, row, other, row->weight * other->weight));
    }
  }
  return RDFCARD_OK;
}

static rdfcard_status join_tables(RowRun *run, Table *table, const Table *other, Table *out) {
  uint32_t *keys = NEW_ARRAY(uint32_t, other->count);
  uint64_t *order = NEW_ARRAY(uint64_t, other->count);
  const rdfcard_status status =
      keys && order ? join_sorted(run, table, other, keys, order, out) : RDFCARD_ERR_MEMORY;
  free(keys);
  free(order);
  table_take(table, out);
  return status;
}

static rdfcard_status join_values(RowRun *run, const Operator *op, Table *table, Table spare[2]) {
  const Node *values = op->node;
  size_t count = 0;
  for (const Node *list = values->first->next; list; list = list->next) {
    count++;
  }
  /* Looking a term up is the cost, so a long list that comes first is sampled. */
  const double stride = table->count == 1 ? MAX((double)count / (4 * run->samples), 1) : 1;
  double place = stride > 1 ? random_unit(&run->random) * stride : 0;
  run->is_exact &= stride == 1;
  for (const Node *list = values->first->next; list; list = list->next) {
    place += 1;
    if (place < stride) {
      continue;
    }
    place -= stride;
    Row *row = NULL;
    TRY(run_spend(run, STEPS_PER_ROW + run->width));
    TRY(table_add(&spare[0], NULL, stride, &row));
    for (const Node *name = values->first->first, *cell = list->first; name;
         name = name->next, cell = cell->next) {
      TRY(cell->term == NONE
              ? RDFCARD_OK
              : run_cell_of_term(run, row, cell->term, &row->cells[run->column_of[name->term]]));
    }
  }
  return join_tables(run, table, &spare[0], &spare[1]);
}

static rdfcard_status join_subquery(RowRun *run, const Operator *node, Table *table,
                                    Table spare[2]) {
  const Select *select = node->select;
  if (!select->is_distinct && !select_groups(select) && !select_slices(select) &&
      !select_filters_groups(select)) {
    TRY(run_operator(run, select->where, table));
    return run_projection(run, select, table);
  }
  TRY(run_select(run, select, &spare[0]));
  return join_tables(run, table, &spare[0], &spare[1]);
}

static rdfcard_status join_union(RowRun *run, const Operator *node, Table *table, Table spare[2]) {
  FOR_OPERANDS (branch, node) {
    spare[0].count = 0;
    TRY(add_all(run, &spare[0], table, 1));
    TRY(run_operator(run, branch, &spare[0]));
    TRY(add_all(run, &spare[1], &spare[0], 1));
  }
  table_take(table, &spare[1]);
  return RDFCARD_OK;
}

static rdfcard_status probe(RowRun *run, const Operator *group, const Row *row,
                            const Node *conditions, double samples, Table *matches,
                            unsigned *tries) {
  const double outer_samples = run->samples;
  const bool was_exact = run->is_exact;
  rdfcard_status status = RDFCARD_OK;
  run->samples = samples;
  run->probes++;
  do {
    Row *added = NULL;
    run->is_exact = true;
    matches->count = 0;
    status = run_spend(run, STEPS_PER_PROBE);
    status = status != RDFCARD_OK ? status : table_add(matches, row, 1, &added);
    status = status != RDFCARD_OK ? status : run_operator(run, group, matches);
    status = status != RDFCARD_OK || !conditions ? status : run_filters(run, conditions, matches);
    run->samples *= PROBE_GROWTH;
    ++*tries;
  } while (status == RDFCARD_OK && !matches->count && !run->is_exact &&
           run->samples < MOST_PROBE_SAMPLES);
  run->samples = outer_samples;
  run->probes--;
  run->may_be_false |= !matches->count && !run->is_exact;
  run->is_exact &= was_exact;
  return status;
}

/* Only the first try is an unbiased sample. Later ones just tell whether the row stays unmatched.
 */
static rdfcard_status join_optional(RowRun *run, const Operator *node, Table *table,
                                    Table spare[2]) {
  const double total = table_weight(table);
  for (size_t i = 0; i < table->count; i++) {
    const Row *row = table_row(table, i);
    Row *added = NULL;
    unsigned tries = 0;
    TRY(probe(run, node->last, row, &node->filters,
              MAX(run_row_samples(run, row, total), SAMPLES_FOR_OPTIONAL), &spare[0], &tries));
    run->is_exact &= tries == 1 || !spare[0].count;
    TRY(!spare[0].count ? table_add(&spare[1], row, row->weight, &added)
        : tries == 1    ? add_all(run, &spare[1], &spare[0], row->weight)
                        : RDFCARD_OK);
  }
  table_take(table, &spare[1]);
  return RDFCARD_OK;
}

static bool binds_any(const RowRun *run, const Row *row, TermList variables) {
  bool binds = false;
  FOR_VARIABLES (variable, variables) {
    binds |= row->cells[run->column_of[*variable]] != NONE;
  }
  return binds;
}

static bool agree_on_something(RowRun *run, const Row *a, const Row *b) {
  bool share = false;
  for (uint32_t column = 0; column < run->width; column++) {
    run_note_comparison(run, a->cells[column], b->cells[column]);
    if (a->cells[column] != NONE && b->cells[column] != NONE) {
      share = true;
      if (a->cells[column] != b->cells[column]) {
        return false;
      }
    }
  }
  return share;
}

/* A row goes only if it shares a variable with its match. Where that depends on the match, the
 * right side is run on its own. */
static rdfcard_status subtract(RowRun *run, const Operator *node, Table *table, Table spare[2]) {
  bool has_right = false;
  for (size_t i = 0; i < table->count; i++) {
    Row *row = table_row(table, i);
    if (binds_any(run, row, node->last->certain)) {
      bool found = false;
      TRY(run_has_match(run, node->last, row, &spare[0], &found));
      row->weight *= !found;
    } else if (binds_any(run, row, node->last->possible)) {
      TRY(has_right ? RDFCARD_OK : run_probe(run, node->last, NULL, 16 * run->samples, &spare[1]));
      has_right = true;
      run->may_be_false |= !run->is_exact;
      TRY(run_spend(run, spare[1].count * run->width));
      for (size_t j = 0; j < spare[1].count && row->weight > 0; j++) {
        row->weight *= !agree_on_something(run, row, table_row(&spare[1], j));
      }
    }
  }
  table_compact(table);
  return RDFCARD_OK;
}

static void keep_to_samples(RowRun *run, Table *table) {
  if ((double)table->count > 2 * run->samples) {
    table_thin(table, run->samples, &run->random);
    run->is_exact = false;
  }
}

static rdfcard_status run_early(RowRun *run, const EarlyFilter *early, Table *table) {
  for (; early; early = early->next) {
    TRY(run_filter(run, early->filter, table));
  }
  return RDFCARD_OK;
}

static rdfcard_status run_stages(RowRun *run, const Operator *join, const Schedule *schedule,
                                 Table *table) {
  for (const Stage *stage = schedule->first; stage && table->count; stage = stage->next) {
    TRY(run_sieves(run, join, schedule->sieves, table));
    keep_to_samples(run, table);
    run->tables++;
    TRY(stage->is_naming ? run_naming(run, stage->operand, table)
        : stage->operand ? run_operator(run, stage->operand, table)
        : stage->pattern ? run_pattern(run, stage->pattern, table)
                         : run_triple_terms(run, join, table));
    TRY(run_early(run, stage->filters, table));
  }
  const bool *is_taken = schedule->is_filter_taken;
  FOR_CHILDREN (filter, &join->filters) {
    TRY(*is_taken++ ? RDFCARD_OK : run_filter(run, filter, table));
  }
  return RDFCARD_OK;
}

static bool must_hide(const RowRun *run, const Row *row, uint32_t column) {
  return row->cells[column] != NONE && !(run->pinned && run->pinned->cells[column] != NONE);
}

static rdfcard_status run_hiding(RowRun *run, const Operator *join, const Schedule *schedule,
                                 Table *table, Table spare[2]) {
  TRY(add_all(run, &spare[0], table, 1));
  for (size_t i = 0; i < table->count; i++) {
    Row *row = table_row(&spare[0], i);
    row->origin = (uint32_t)i;
    for (const uint32_t *column = schedule->hidden;
         column < schedule->hidden + schedule->hidden_count; column++) {
      row->cells[*column] = must_hide(run, row, *column) ? NONE : row->cells[*column];
    }
  }
  TRY(run_stages(run, join, schedule, &spare[0]));
  for (size_t i = 0; i < spare[0].count; i++) {
    const Row *found = table_row(&spare[0], i);
    TRY(add_merged(run, &spare[1], table_row(table, found->origin), found, found->weight));
  }
  table_take(table, &spare[1]);
  return RDFCARD_OK;
}

static rdfcard_status run_join(RowRun *run, const Operator *join, Table *table, Table spare[2]) {
  const Schedule *schedule = NULL;
  TRY(schedule_find(run, join, &schedule));
  bool hides = false;
  for (size_t i = 0; i < table->count * schedule->hidden_count && !hides; i++) {
    hides = must_hide(run, table_row(table, i / schedule->hidden_count),
                      schedule->hidden[i % schedule->hidden_count]);
  }
  return hides ? run_hiding(run, join, schedule, table, spare)
               : run_stages(run, join, schedule, table);
}

rdfcard_status run_operator(RowRun *run, const Operator *op, Table *table) {
  static const Operation operations[] = {
      [OP_VALUES] = join_values, [OP_SUBQUERY] = join_subquery,  [OP_JOIN] = run_join,
      [OP_UNION] = join_union,   [OP_LEFT_JOIN] = join_optional, [OP_MINUS] = subtract};
  TRY(run_spend(run, op->kind == OP_JOIN ? STEPS_PER_ROW : 0));
  if (operator_is_barrier(op)) {
    TRY(run_operator(run, op->first, table));
    TRY(run_early(run, run->pushed[op->number], table));
    keep_to_samples(run, table);
  }
  switch (op->kind) {
  case OP_PATH:
    return run_path(run, op, table);
  case OP_EXTEND:
    return run_bind(run, op->node, table);
  case OP_GRAPH:
    return source_knows_graphs(run->sampler->reader.source) ? run_graph(run, op, table)
                                                            : run_unknown_graph(run, op, table);
  case OP_SERVICE:
    return run_service(run, op, table);
  default:
    return with_spares(operations[op->kind], run, operator_commuted(op), table);
  }
}

rdfcard_status run_probe(RowRun *run, const Operator *group, const Row *row, double samples,
                         Table *matches) {
  return probe(run, group, row, NULL, samples, matches, &(unsigned){0});
}

rdfcard_status run_has_match(RowRun *run, const Operator *group, const Row *row, Table *spare,
                             bool *found) {
  const bool was_exact = run->is_exact;
  const bool could_be_false = run->may_be_false;
  run->may_be_false = false;
  TRY(run_probe(run, group, row, isinf(run->samples) ? INFINITY : SAMPLES_FOR_MATCH, spare));
  *found = spare->count;
  run->is_exact = *found && !run->may_be_false ? was_exact : run->is_exact;
  run->may_be_false |= could_be_false;
  return RDFCARD_OK;
}
