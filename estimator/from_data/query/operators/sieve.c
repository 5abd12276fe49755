#include "estimator/from_data/query/operators/sieve.h"

#include "estimator/evidence.h"
#include "estimator/from_data/query/cells.h"
#include "estimator/from_data/query/operators/terms.h"
#include "rdf/term.h"

enum {
  LEAST_TESTED = 32,
  PILOT_VALUES = 32,
  BATCH = 64,
  FEW_VALUES = 8, /* that are worth trying for a row that has a start of its own */
  STEPS_PER_VALUE = 30,
  MOST_LISTS = 16
};

/* Filters that keep less than the first share are worth half the usual work, and with less than the
 * second a sample would meet next to no answer, so they are worth all. */
static const double SELECTIVE = 0.15;
static const double RARE = 0.004;

/* The values of one list that pass. */
typedef struct {
  ValueList list;
  double cost; /* of testing all; 0 before the pilot, and INFINITY if it cannot be done */
  bool is_done;
  U32Vector cells;
} Sifting;

struct Sieve {
  uint32_t variable;
  VECTOR(const Node *) filters;
  bool is_named; /* its one sifting has the IRIs of a filter */
  VECTOR(Sifting) siftings;
  Sieve *next;
};

typedef struct {
  const RowRun *run;
  uint32_t variable;
} Finder;

static bool is_second_variable(void *context, uint32_t term) {
  Finder *finder = context;
  if (finder->run->column_of[term] == NONE) {
    return false;
  }
  finder->variable = finder->variable == NONE ? term : finder->variable;
  return term != finder->variable;
}

/* Adds the IRIs of ?x = <a>, ?x IN (<a>, <b>) or an OR of those. An IRI equals only itself. */
static rdfcard_status list_named(RowRun *run, const Node *call, U32Vector *cells, bool *is_named) {
  const bool is_or = call->kind == NODE_CALL && call->function == FN_OR;
  *is_named &=
      is_or || (call->kind == NODE_CALL && (call->function == FN_EQUAL || call->function == FN_IN ||
                                            call->function == FN_SAMETERM));
  size_t variables = is_or;
  for (const Node *operand = call->first; operand && *is_named; operand = operand->next) {
    uint32_t cell = NONE;
    if (is_or) {
      TRY(guard_check(run->sampler->reader.guard));
      TRY(list_named(run, operand, cells, is_named));
    } else if (operand->kind == NODE_TERM && term_is_iri(query_term(run->query, operand->term))) {
      TRY(run_cell_of_term(run, NULL, operand->term, &cell));
      TRY(VECTOR_PUSH(*cells, cell));
    } else {
      *is_named = operand->kind == NODE_TERM && run->column_of[operand->term] != NONE &&
                  (call->function != FN_IN || operand == call->first);
      variables++;
    }
  }
  *is_named &= variables == 1;
  return RDFCARD_OK;
}

static void drop_repeats(U32Vector *cells) {
  sort_u32(cells->items, cells->count);
  size_t kept = 0;
  for (size_t i = 0; i < cells->count; i++) {
    cells->items[kept] = cells->items[i];
    kept += i + 1 == cells->count || cells->items[i] != cells->items[i + 1];
  }
  cells->count = kept;
}

static rdfcard_status add_filter(RowRun *run, Sieve *sieve, const Node *filter) {
  TRY(VECTOR_PUSH(sieve->filters, filter));
  if (sieve->is_named) {
    return RDFCARD_OK;
  }
  TRY(VECTOR_PUSH(sieve->siftings, (Sifting){.is_done = true}));
  U32Vector *cells = &sieve->siftings.items->cells;
  sieve->is_named = true;
  TRY(list_named(run, filter, cells, &sieve->is_named));
  drop_repeats(cells);
  if (!sieve->is_named) {
    VECTOR_FREE(*cells);
    sieve->siftings.count = 0;
  }
  return RDFCARD_OK;
}

static rdfcard_status add_sieves(RowRun *run, const Operator *join, TermList hidden,
                                 Sieve **sieves) {
  FOR_CHILDREN (filter, &join->filters) {
    Finder finder = {run, NONE};
    if (!expression_is_pure(filter) || node_visit_terms(filter, is_second_variable, &finder) ||
        !variables_have(join->certain, finder.variable) ||
        variables_have(hidden, run->column_of[finder.variable])) {
      continue;
    }
    Sieve **own = sieves;
    while (*own && (*own)->variable != finder.variable) {
      own = &(*own)->next;
    }
    TRY_MEMORY(*own || (*own = ARENA_COPY(run_arena(run), Sieve,
                                          &(Sieve){.variable = finder.variable}, 1)));
    TRY(add_filter(run, *own, filter));
  }
  return RDFCARD_OK;
}

rdfcard_status sieves_list(RowRun *run, const Operator *join, TermList hidden, Sieve **sieves) {
  const rdfcard_status status = add_sieves(run, join, hidden, sieves);
  sieves_free(status == RDFCARD_OK ? NULL : *sieves);
  return status;
}

void sieves_free(Sieve *sieves) {
  for (Sieve *sieve = sieves; sieve; sieve = sieve->next) {
    for (size_t i = 0; i < sieve->siftings.count; i++) {
      VECTOR_FREE(sieve->siftings.items[i].cells);
    }
    VECTOR_FREE(sieve->siftings);
    VECTOR_FREE(sieve->filters);
  }
}

/* What is unknown passes, and is guessed at when the filter runs. */
static rdfcard_status test_value(RowRun *run, const Sieve *sieve, Value value, bool *passes) {
  const ArenaMark mark = arena_mark(&run->calculator.scratch);
  Text text;
  Datum datum;
  TRY(reader_text(&run->sampler->reader, value, &text));
  TRY(datum_of_term(text, &run->calculator.scratch, &datum));
  rdfcard_status status = run_spend(run, STEPS_PER_VALUE + text.length / 4);
  run->sifted = &datum;
  *passes = true;
  for (size_t i = 0; i < sieve->filters.count && *passes && status == RDFCARD_OK; i++) {
    Datum truth = ERROR_DATUM;
    status = run_calculate(run, NULL, sieve->filters.items[i], &truth);
    truth = datum_truth(&truth);
    *passes = truth.kind == DATUM_UNKNOWN || truth.number != 0;
  }
  run->sifted = NULL;
  arena_release(&run->calculator.scratch, mark);
  return status;
}

/* Tests so many of the list's values, evenly. */
static rdfcard_status sift(RowRun *run, const Sieve *sieve, Sifting *sifting, uint64_t count) {
  sifting->cells.count = 0;
  for (uint64_t first = 0; first < count; first += BATCH) {
    uint64_t values[BATCH];
    const size_t taken = MIN(count - first, BATCH);
    for (size_t i = 0; i < taken; i++) {
      values[i] = (uint64_t)((uint128)(first + i) * sifting->list.count / count);
    }
    TRY(reader_fetch(&run->sampler->reader, &sifting->list, values, taken));
    for (size_t i = 0; i < taken; i++) {
      bool passes = false;
      uint32_t cell = NONE;
      TRY(test_value(run, sieve, values[i], &passes));
      TRY(passes ? run_cell_of_value(run, values[i], &cell) : RDFCARD_OK);
      TRY(passes ? VECTOR_PUSH(sifting->cells, cell) : RDFCARD_OK);
    }
  }
  drop_repeats(&sifting->cells);
  return RDFCARD_OK;
}

/* By what the filters have been seen to keep. */
static double find_worth(const RowRun *run, const Sieve *sieve) {
  double share = 1;
  for (size_t i = 0; i < sieve->filters.count; i++) {
    const Evidence seen = evidence_of(&run->evidence, sieve->filters.items[i]);
    share *= seen.tested < LEAST_TESTED ? 1 : (seen.passed + 1) / (seen.tested + 1);
  }
  return share < RARE ? INFINITY : share < SELECTIVE ? (double)run->usual_work / 2 : 0;
}

static rdfcard_status sift_if_worth(RowRun *run, const Sieve *sieve, Sifting *sifting) {
  const uint64_t *work = &run->sampler->reader.work;
  const uint64_t before = *work;
  const uint64_t count = sifting->list.count;
  if (sifting->cost == 0) {
    TRY(sift(run, sieve, sifting, MIN(count, PILOT_VALUES)));
    const bool is_wide = (double)sifting->cells.count > 2 * SELECTIVE * PILOT_VALUES;
    sifting->cost =
        is_wide ? INFINITY : (double)(*work - before + 1) * (double)count / PILOT_VALUES;
  }
  const double left = (double)(run->deadline - MIN(*work, run->deadline));
  if (sifting->cost < MIN(find_worth(run, sieve), 0.8 * left)) {
    sifting->cost = INFINITY;
    TRY(sift(run, sieve, sifting, count));
    sifting->is_done = true;
    run->sieve_count++;
  }
  run->lasting_work += *work - before;
  return RDFCARD_OK;
}

static bool is_same_list(const ValueList *a, const ValueList *b) {
  return a->position == b->position && a->is_quad == b->is_quad &&
         !memcmp(a->pattern, b->pattern, sizeof a->pattern);
}

/* Leaves it NULL if the row is better joined as it is. */
static rdfcard_status find_survivors(RowRun *run, const Operator *join, Sieve *sieve,
                                     const Row *row, const U32Vector **cells) {
  bool has_start = false;
  FOR_VARIABLES (variable, join->possible) {
    has_start |= run->probes && row->cells[run->column_of[*variable]] != NONE;
  }
  Sifting *found = sieve->siftings.items;
  if (!sieve->is_named) {
    ValueList list = {.count = UINT64_MAX};
    TRY(has_start || run->sampler->reader.active.varies
            ? RDFCARD_OK
            : run_find_list(run, join, row, sieve->variable, &list));
    size_t place = 0;
    while (place < sieve->siftings.count && !is_same_list(&found[place].list, &list)) {
      place++;
    }
    if (list.count == UINT64_MAX || place == MOST_LISTS) {
      return RDFCARD_OK;
    }
    TRY(place < sieve->siftings.count ? RDFCARD_OK
                                      : VECTOR_PUSH(sieve->siftings, (Sifting){.list = list}));
    found = &sieve->siftings.items[place];
    TRY(found->is_done ? RDFCARD_OK : sift_if_worth(run, sieve, found));
  }
  *cells =
      found->is_done && (!has_start || found->cells.count <= FEW_VALUES) ? &found->cells : NULL;
  return RDFCARD_OK;
}

static rdfcard_status bind_rows(RowRun *run, const Operator *join, Sieve *sieve, const Table *table,
                                Table *out) {
  const uint32_t column = run->column_of[sieve->variable];
  const double total = table_weight(table);
  for (size_t i = 0; i < table->count; i++) {
    const Row *row = table_row(table, i);
    const U32Vector *cells = NULL;
    Row *added = NULL;
    TRY(row->cells[column] == NONE ? find_survivors(run, join, sieve, row, &cells) : RDFCARD_OK);
    const size_t all = cells ? cells->count : 1;
    const size_t count =
        (size_t)MIN((double)all, MAX(2 * run_row_samples(run, row, total), FEW_VALUES));
    const double first = count < all ? random_unit(&run->random) : 0;
    run->is_exact &= count == all;
    TRY(run_spend(run, (STEPS_PER_VALUE + (uint64_t)run->width) * count));
    for (size_t j = 0; j < count; j++) {
      const double stride = (double)all / (double)count;
      TRY(table_add(out, row, row->weight * stride, &added));
      added->cells[column] =
          cells ? cells->items[MIN((size_t)((first + (double)j) * stride), all - 1)]
                : added->cells[column];
    }
  }
  return RDFCARD_OK;
}

rdfcard_status run_sieves(RowRun *run, const Operator *join, Sieve *sieves, Table *table) {
  for (Sieve *sieve = sieves; sieve && table->count; sieve = sieve->next) {
    /* A second variable with many values would be a cross product with the first. */
    const bool is_due =
        sieve->is_named
            ? table->count == 1 || sieve->siftings.items->cells.count <= FEW_VALUES
            : table->count <= MOST_LISTS && (sieve->siftings.count || find_worth(run, sieve) > 0);
    if (is_due && table_row(table, 0)->cells[run->column_of[sieve->variable]] == NONE) {
      Table out = run_table(run);
      const rdfcard_status status = bind_rows(run, join, sieve, table, &out);
      table_take(table, &out);
      TRY(status);
    }
  }
  return RDFCARD_OK;
}
