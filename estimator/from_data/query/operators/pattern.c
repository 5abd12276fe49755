#include "estimator/from_data/query/operators/pattern.h"
#include "base/union_find.h"
#include "estimator/from_data/pattern/sampled/draw.h"
#include "estimator/from_data/query/cells.h"

enum {
  STEPS_PER_ROW = 60,
  STEPS_PER_PLANNED_ATOM = 1000,
  UNGUIDED_COST = 60, /* in a variable order's units */
};

/* The variable order for rows that bind certain variables. */
typedef struct Route {
  bool *bound; /* by term of the conjunction */
  OrderNode *roots;
  struct Route *next;
} Route;

struct Pattern {
  Conjunction conjunction;
  uint32_t *terms; /* of the query, by term of the conjunction */
  bool *is_wanted;
  Value *values;
  Route *routes;

  /* For a row that binds none of its variables. */
  Search search;
  Beam beam;             /* it has a search once it is prepared */
  uint64_t pruning_work; /* that has proved too little to prepare it */
};

typedef struct {
  RowRun *run;
  const Pattern *pattern;
  const Row *row;
  Table *out;
} Extension;

rdfcard_status pattern_prepare(RowRun *run, const Quad *atoms, uint32_t count, const Node *filters,
                               bool **is_taken, Pattern **pattern) {
  Arena *arena = run_arena(run);
  Pattern *made = *pattern = ARENA_ZEROED(arena, Pattern, 1);
  TRY_MEMORY(made);
  const uint32_t query_terms = query_term_count(run->query);
  TRY(run_spend(run, query_terms));
  TRY(conjunction_of(run->model ? run->model->summary : NULL, run->query, atoms, count, query_terms,
                     arena, &made->conjunction, run->sampler->reader.error));
  const uint32_t terms = made->conjunction.term_count;
  uint32_t *own = ARENA_ZEROED(arena, uint32_t, terms);
  TRY_MEMORY(own && (made->terms = ARENA_ARRAY(arena, uint32_t, terms)));
  TRY_MEMORY(made->is_wanted = ARENA_ARRAY(arena, bool, terms));
  TRY_MEMORY(made->values = ARENA_ARRAY(arena, Value, terms));
  TRY(conjunction_take_filters(&made->conjunction, run->query, filters,
                               source_knowledge(run->sampler->reader.source), arena, is_taken));
  const bool *taken = *is_taken;
  FOR_CHILDREN (filter, filters) {
    uint32_t variables[2];
    if (*taken++ && condition_is_inequality(run->query, filter, variables)) {
      own[made->conjunction.numbers[variables[0]]]++;
      own[made->conjunction.numbers[variables[1]]]++;
    }
  }
  for (const Quad *atom = atoms; atom < atoms + count; atom++) {
    for (const uint32_t *term = atom->at; term < atom->at + quad_width(*atom); term++) {
      const uint32_t number = made->conjunction.numbers[*term];
      made->terms[number] = *term;
      made->is_wanted[number] = ++own[number] < run->needs.mentions[*term];
    }
  }
  return RDFCARD_OK;
}

static rdfcard_status plan_route(RowRun *run, Search search, const Pattern *pattern, Route *route) {
  const Conjunction *query = search.query;
  uint32_t *parents = ARENA_ARRAY(search.arena, uint32_t, query->term_count);
  uint32_t *atoms = ARENA_ARRAY(search.arena, uint32_t, query->atom_count);
  uint64_t *keyed = ARENA_ARRAY(search.arena, uint64_t, query->atom_count);
  TRY_MEMORY(parents && atoms && keyed);
  TRY(run_spend(run, STEPS_PER_PLANNED_ATOM * (uint64_t)query->atom_count));
  QueryGraph query_graph = {0};
  if (run->model && summary_can_guide(search.reader, query) &&
      conjunction_find_unknown(query) == NONE) {
    TRY(model_start(run->model, query, &query_graph, search.reader->error));
  }
  search.query_graph = query_graph.scale > 0 ? &query_graph : NULL;
  sets_reset(atoms, query->atom_count);
  const uint32_t open =
      atoms_sort_into_parts(query, route->bound, atoms, query->atom_count, parents, keyed);
  for (uint32_t start = 0, end = 0; start < open; start = end) {
    for (; end < open && pair_high(keyed[end]) == pair_high(keyed[start]); end++) {
      atoms[end] = pair_low(keyed[end]);
    }
    VariableOrders found;
    TRY(orders_plan(&search, atoms + start, end - start, &found));
    OrderNode *root = found.roots[0];
    nodes_want(root, pattern->is_wanted);
    TRY(root->cost > UNGUIDED_COST ? order_guide(&search, root) : RDFCARD_OK);
    root->next_sibling = route->roots;
    route->roots = root;
  }
  return RDFCARD_OK;
}

static rdfcard_status find_route(RowRun *run, const Search *search, Pattern *pattern,
                                 Route **found) {
  const uint32_t terms = pattern->conjunction.term_count;
  for (*found = pattern->routes; *found; *found = (*found)->next) {
    uint32_t term = 0;
    while (term < terms && (*found)->bound[term] == (pattern->values[term] != NO_VALUE)) {
      term++;
    }
    if (term == terms) {
      return RDFCARD_OK;
    }
  }
  Route *route = *found = ARENA_ZEROED(search->arena, Route, 1);
  TRY_MEMORY(route && (route->bound = ARENA_ARRAY(search->arena, bool, terms)));
  for (uint32_t term = 0; term < terms; term++) {
    route->bound[term] = pattern->values[term] != NO_VALUE;
  }
  TRY(plan_route(run, *search, pattern, route));
  route->next = pattern->routes;
  pattern->routes = route;
  return RDFCARD_OK;
}

static rdfcard_status add_answer(void *context, double weight) {
  const Extension *work = context;
  const Pattern *pattern = work->pattern;
  Row *row = NULL;
  TRY(run_spend(work->run, STEPS_PER_ROW + work->run->width));
  TRY(table_add(work->out, work->row, work->row->weight * weight, &row));
  for (uint32_t term = pattern->conjunction.constant_count; term < pattern->conjunction.term_count;
       term++) {
    uint32_t *cell = &row->cells[work->run->column_of[pattern->terms[term]]];
    TRY(pattern->is_wanted[term] && *cell == NONE && pattern->values[term]
            ? run_cell_of_value(work->run, pattern->values[term], cell)
            : RDFCARD_OK);
  }
  return RDFCARD_OK;
}

/* Prepares the beam if it suits the row. The work allowed grows from run to run. */
static rdfcard_status find_beam(RowRun *run, const Search *search, Pattern *pattern,
                                bool *has_beam) {
  const Conjunction *query = search->query;
  *has_beam = !search->reader->active.varies;
  for (uint32_t term = query->constant_count; term < query->term_count; term++) {
    *has_beam &= !search->values[term];
  }
  if (!*has_beam || pattern->beam.search) {
    return RDFCARD_OK;
  }
  const uint64_t now = MIN(search->reader->work, run->deadline);
  const uint64_t allowed = MIN(run->deadline - now, MOST_PRUNING_STEPS);
  *has_beam = false;
  if (allowed / 4 <= pattern->pruning_work) {
    return RDFCARD_OK;
  }
  uint32_t *all = ARENA_ARRAY(search->arena, uint32_t, query->atom_count);
  TRY_MEMORY(all);
  sets_reset(all, query->atom_count);
  const TermList atoms = {all, query->atom_count};
  bool is_due = false;
  TRY(beam_is_due(search, atoms, &is_due));
  pattern->pruning_work = is_due ? allowed : UINT64_MAX;
  run->has_beam |= is_due;
  pattern->search = *search;
  Beam beam = {.search = &pattern->search, .ids = &run->sampler->ids, .emit = add_answer};
  const rdfcard_status status =
      is_due ? beam_prepare(&beam, atoms, pattern->is_wanted, now + allowed / 2)
             : RDFCARD_ERR_LIMIT;
  *has_beam = status == RDFCARD_OK;
  pattern->beam = *has_beam ? beam : pattern->beam;
  return status == RDFCARD_ERR_LIMIT ? RDFCARD_OK : status;
}

static rdfcard_status extend_row(Extension *work, Pattern *pattern, double samples) {
  RowRun *run = work->run;
  Sampler *sampler = run->sampler;
  const Search search = {
      &pattern->conjunction, NULL, run->model, &sampler->reader, &sampler->arena, pattern->values,
      &sampler->node_count};
  bool is_possible = true;
  const char *cause = NULL;
  for (uint32_t term = 0; term < pattern->conjunction.term_count; term++) {
    uint32_t cell = NONE;
    TRY(run_cell_of_term(run, work->row, pattern->terms[term], &cell));
    const Cell *known = cell == NONE ? NULL : &run->cells.items[cell];
    pattern->values[term] = known ? known->value : NO_VALUE;
    cause = known && known->cause ? known->cause : cause;
    is_possible &= !known || known->value || known->cause;
  }
  TRY(is_possible ? search_check_ground(&search, &is_possible) : RDFCARD_OK);
  if (!is_possible) {
    return RDFCARD_OK;
  }
  /* A term that could not be computed is taken to have one match. */
  if (cause) {
    guesses_add(run->guesses, cause);
    return add_answer(work, 1);
  }
  bool has_beam = false;
  TRY(find_beam(run, &search, pattern, &has_beam));
  if (has_beam) {
    Sampled found;
    pattern->beam.context = work;
    TRY(beam_run(&pattern->beam, samples, &run->random, run->deadline, &found));
    run->is_exact &= found.is_exact;
    return RDFCARD_OK;
  }
  Route *route = NULL;
  TRY(find_route(run, &search, pattern, &route));
  Pass pass = {&search, run->random, &sampler->counted, run->deadline, .ids = &sampler->ids};
  Drawing drawing = {&pass, add_answer, work, true};
  const rdfcard_status status = draw(&drawing, route->roots, samples);
  run->random = pass.random;
  run->is_exact &= drawing.is_exact;
  return status;
}

rdfcard_status run_pattern(RowRun *run, Pattern *pattern, Table *table) {
  Table out = run_table(run);
  const double total = table_weight(table);
  rdfcard_status status = RDFCARD_OK;
  for (size_t i = 0; i < table->count && status == RDFCARD_OK; i++) {
    Extension work = {run, pattern, table_row(table, i), &out};
    status = run_spend(run, STEPS_PER_ROW);
    status = status != RDFCARD_OK
                 ? status
                 : extend_row(&work, pattern, run_row_samples(run, work.row, total));
  }
  table_take(table, &out);
  return status;
}
