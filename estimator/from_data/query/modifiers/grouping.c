/* GROUP BY and DISTINCT. A sample does not show how many groups it has missed, so each group that
 * it did meet is looked up in the data: one of m rows stands for 1/m of a group. */
#include "estimator/from_data/query/cells.h"
#include "estimator/from_data/query/modifiers/aggregate.h"
#include "estimator/from_data/query/operators/operators.h"
#include "estimator/from_data/query/operators/terms.h"

enum {
  SAMPLES_PER_GROUP = 12,
  LEAST_GROUPS_PER_TERM = 8, /* with one group in so many terms or more, terms are tried instead */
};

typedef struct {
  RowRun *run;
  const Operator *where;
  const Node *keys;
  const Node *aggregates;
  Interner groups; /* by the cells of their keys */
  U32Vector key;
  U32Vector group_of; /* by row */
  Grouping members;
  Table seeds;
  Table found;
  Table out;
} Grouper;

static rdfcard_status read_key(Grouper *work, const Row *row, Text *key) {
  RowRun *run = work->run;
  work->key.count = 0;
  FOR_CHILDREN (item, work->keys) {
    const uint32_t cell = row->cells[run->column_of[item->term]];
    if (cell != NONE && run->cells.items[cell].cause) {
      guesses_add(run->guesses, run->cells.items[cell].cause);
    }
    TRY(VECTOR_PUSH(work->key, cell));
  }
  *key = work->key.count ? (Text){(const char *)work->key.items, 4 * work->key.count} : TEXT("");
  return run_spend(run, 40 + 4 * work->key.count);
}

static rdfcard_status sort_into_groups(Grouper *work, const Table *table) {
  for (size_t i = 0; i < table->count; i++) {
    Text key;
    uint32_t group = 0;
    TRY(read_key(work, table_row(table, i), &key));
    TRY(interner_add(&work->groups, key, &group));
    TRY(VECTOR_PUSH(work->group_of, group));
  }
  return grouping_build(&work->members, work->group_of.items, (uint32_t)table->count,
                        interner_count(&work->groups));
}

/* A row with only the keys of another. */
static rdfcard_status add_keys(const Grouper *work, const Row *row, double weight, Table *to,
                               Row **added) {
  TRY(table_add(to, NULL, weight, added));
  FOR_CHILDREN (item, work->keys) {
    const uint32_t column = work->run->column_of[item->term];
    (*added)->cells[column] = row->cells[column];
  }
  return RDFCARD_OK;
}

/* In a sample, each group that was met once also stands for unseen ones (Chao's estimator). */
static rdfcard_status group_rows(Grouper *work, const Table *table, bool is_complete) {
  double seen[3] = {0};
  for (uint32_t group = 0; group < interner_count(&work->groups); group++) {
    seen[grouping_list(&work->members, group).count % 3] +=
        grouping_list(&work->members, group).count < 3;
  }
  const double unseen = is_complete ? 0 : seen[1] / (2 * seen[2] + 1);
  for (uint32_t group = 0; group < interner_count(&work->groups); group++) {
    const TermList rows = grouping_list(&work->members, group);
    const Row *first = table_row(table, rows.items[0]);
    double weight = 0;
    for (size_t i = 0; i < rows.count; i++) {
      weight += table_row(table, rows.items[i])->weight;
    }
    Row *added = NULL;
    TRY(add_keys(work, first, MIN(weight, rows.count > 1 ? 1 : 1 + unseen), &work->out, &added));
    TRY(run_aggregates(work->run, work->aggregates, table, rows, added));
  }
  return RDFCARD_OK;
}

static rdfcard_status bind_keys(RowRun *run, const Node *keys, Table *table) {
  FOR_CHILDREN (item, keys) {
    TRY(item->kind == NODE_BIND ? run_bind(run, item, table) : RDFCARD_OK);
  }
  return RDFCARD_OK;
}

/* With `counts_rows`, the seed's weight is that of rows, not of groups. */
static rdfcard_status look_up_group(Grouper *work, const Row *seed, bool counts_rows) {
  RowRun *run = work->run;
  Table *found = &work->found;
  TRY(run_probe(run, work->where, seed, SAMPLES_PER_GROUP, found));
  TRY(bind_keys(run, work->keys, found));
  work->group_of.count = 0;
  double rows = 0;
  for (uint32_t i = 0; i < found->count; i++) {
    bool is_member = true;
    FOR_CHILDREN (item, work->keys) {
      const uint32_t column = run->column_of[item->term];
      is_member &= table_row(found, i)->cells[column] == seed->cells[column];
    }
    rows += is_member ? table_row(found, i)->weight : 0;
    TRY(is_member ? VECTOR_PUSH(work->group_of, i) : RDFCARD_OK);
  }
  if (!counts_rows && rows == 0) {
    return RDFCARD_OK;
  }
  Row *added = NULL;
  TRY(add_keys(work, seed, seed->weight / (counts_rows ? MAX(rows, 1) : 1), &work->out, &added));
  return run_aggregates(run, work->aggregates, found,
                        (TermList){work->group_of.items, work->group_of.count}, added);
}

static rdfcard_status look_up_groups(Grouper *work, bool counts_rows) {
  work->out.count = 0;
  for (size_t i = 0; i < work->seeds.count; i++) {
    TRY(look_up_group(work, table_row(&work->seeds, i), counts_rows));
  }
  return RDFCARD_OK;
}

/* Rows are drawn from the large groups, while most groups are small. So where a single key has few
 * enough possible values, those are tried evenly. */
static rdfcard_status group_sample(Grouper *work, const Table *table) {
  RowRun *run = work->run;
  ValueList list = {.count = UINT64_MAX};
  const Node *key = work->keys->first;
  TRY(!key->next && key->kind == NODE_TERM ? run_find_list(run, work->where, NULL, key->term, &list)
                                           : RDFCARD_OK);
  if ((double)list.count > run->samples) {
    for (uint32_t group = 0; group < interner_count(&work->groups); group++) {
      const TermList rows = grouping_list(&work->members, group);
      Row *seed = NULL;
      TRY(add_keys(work, table_row(table, rows.items[0]), 0, &work->seeds, &seed));
      for (size_t i = 0; i < rows.count; i++) {
        seed->weight += table_row(table, rows.items[i])->weight;
      }
    }
    if ((double)work->seeds.count > run->samples / 2) {
      table_thin(&work->seeds, run->samples / 2, &run->random);
    }
    TRY(look_up_groups(work, true));
    if (list.count == UINT64_MAX ||
        table_weight(&work->out) * LEAST_GROUPS_PER_TERM < (double)list.count) {
      return RDFCARD_OK;
    }
  }

  work->seeds.count = 0;
  TRY(run_bind_to_terms(run, NULL, key->term, &list, run->samples, &work->seeds));
  return look_up_groups(work, false);
}

static rdfcard_status group(Grouper *work, bool is_complete, Table *table) {
  RowRun *run = work->run;
  bool can_look_up = false;
  run->may_be_false |= !is_complete && work->aggregates && work->aggregates->first;
  TRY(bind_keys(run, work->keys, table));
  TRY(sort_into_groups(work, table));
  FOR_CHILDREN (item, work->keys) {
    can_look_up |= work->where && variables_have(work->where->certain, item->term);
  }
  if (!work->keys->first && work->aggregates && work->aggregates->first) {
    Row *added = NULL;
    const TermList all = {work->members.items, table->count};
    TRY(table_add(&work->out, NULL, 1, &added));
    return run_aggregates(run, work->aggregates, table, all, added);
  }
  return is_complete || !can_look_up ? group_rows(work, table, is_complete)
                                     : group_sample(work, table);
}

rdfcard_status run_grouping(RowRun *run, const Operator *where, const Node *keys,
                            const Node *aggregates, bool is_complete, Table *table) {
  Grouper work = {.run = run,
                  .where = where,
                  .keys = keys,
                  .aggregates = aggregates,
                  .seeds = run_table(run),
                  .found = run_table(run),
                  .out = run_table(run)};
  const rdfcard_status status = group(&work, is_complete, table);
  table_take(table, &work.out);
  table_free(&work.seeds);
  table_free(&work.found);
  interner_free(&work.groups);
  grouping_free(&work.members);
  VECTOR_FREE(work.key);
  VECTOR_FREE(work.group_of);
  return status;
}
