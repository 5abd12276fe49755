#include "estimator/from_summary/query/measure.h"
#include "estimator/from_summary/pattern/quads.h"
#include "estimator/from_summary/pattern/refined/predicates.h"
#include "estimator/from_summary/pattern/refined/projection.h"

/* The squared log margin that a count of distinct values adds. Fit it with `scripts/study --fit`.
 */
static const double MARGIN_OF_PROJECTION = 0.1;

/* Taking an answer for granted undoes no more of a filter than a selectivity of this: one that
 * seems to pass nothing may well do so. Fit it with `scripts/study --fit`. */
static const double LEAST_CONDITIONED = 0.1;

typedef struct {
  Conjunction conjunction;
  QueryGraph query_graph; /* with a scale of 0 if it has no answer */
  bool *is_kept;          /* by term of the conjunction */
  bool hides;
  double factor;   /* of its projection */
  double bindings; /* the values over which the rows are spread, of variables that are computed */
  double doubt;    /* a squared log margin of that */
} Body;

static void count_bindings(Estimation *work, const Branch *branch, Body *body) {
  for (const Fact *fact = branch->facts; fact; fact = fact->earlier) {
    const uint32_t term =
        fact->kind == FACT_COMPUTED ? body->conjunction.numbers[fact->variable] : NONE;
    double fewest = INFINITY;
    double triples = 0;
    for (uint32_t i = 0; term != NONE && i < 2 * body->query_graph.edge_count; i++) {
      const QueryEdge *link = &body->query_graph.edges[i / 2];
      const double holders = edge_relation(work->model, link)->sides[i % 2].holders;
      if (link->ends[i % 2] == term && holders < fewest) {
        fewest = holders;
        triples = edge_triples(work->model, link);
      }
    }
    if (isfinite(fewest)) {
      estimation_guess(work, "a join on a computed value");
      /* A group's extreme has between one row and those of an average value. */
      const bool picks = fact_picks_a_value(fact);
      body->bindings *= MAX(picks ? MIN(sqrt(fewest * triples), fact->selectivity) : fewest, 1);
      body->doubt += picks && fact->selectivity > fewest ? pow(log(triples / fewest) / 2, 2) : 0;
    }
  }
}

static rdfcard_status bind_atoms(Estimation *work, const Quad *atoms, uint32_t count, Body *body) {
  const bool is_projected = work->model->summary != work->summary;
  TRY(conjunction_of(is_projected ? NULL : work->summary, work->query, atoms, count,
                     work->term_limit, &work->arena, &body->conjunction, work->error));
  const Conjunction own = body->conjunction;
  if (is_projected || own.graphs) {
    TRY(conjunction_project(work->summary, &own, work->query->select->has_dataset, &work->arena,
                            &body->conjunction, &body->factor, work->error));
    for (uint32_t term = 0; term < work->term_limit; term++) {
      own.numbers[term] =
          own.numbers[term] == NONE ? NONE : body->conjunction.numbers[own.numbers[term]];
    }
    body->conjunction.numbers = own.numbers;
  }
  return RDFCARD_OK;
}

static rdfcard_status add_inequalities(Estimation *work, const Branch *branch, size_t facts,
                                       Body *body) {
  Conjunction *conjunction = &body->conjunction;
  uint64_t *pairs = ARENA_ARRAY(&work->arena, uint64_t, facts);
  TRY_MEMORY(conjunction->inequalities = pairs);
  size_t count = 0;
  for (const Fact *fact = branch->facts; fact; fact = fact->earlier) {
    if (fact->kind == FACT_UNEQUAL) {
      const uint32_t a = conjunction->numbers[branch_resolve(branch, fact->variable)];
      const uint32_t b = conjunction->numbers[branch_resolve(branch, fact->other)];
      pairs[count] = pack_pair(MIN(a, b), MAX(a, b));
      count += a != b && MAX(a, b) != NONE && !is_constant(conjunction, MAX(a, b));
    }
  }
  conjunction->inequality_count = (uint32_t)sort_distinct_u64(pairs, count);
  return RDFCARD_OK;
}

rdfcard_status branch_list_atoms(Estimation *work, const Branch *branch, Quad **atoms,
                                 uint32_t *count) {
  *count = 0;
  for (const Fact *fact = branch->facts; fact; fact = fact->earlier) {
    *count += fact->kind == FACT_ATOM;
  }
  TRY_MEMORY(*atoms = ARENA_ARRAY(&work->arena, Quad, *count));
  Quad *next = *atoms + *count;
  for (const Fact *fact = branch->facts; fact; fact = fact->earlier) {
    if (fact->kind == FACT_ATOM) {
      *--next = fact->atom;
    }
    FOR_ATOM_TERMS (term, fact) {
      next->at[term - fact->atom.at] = branch_resolve(branch, *term);
    }
  }
  return RDFCARD_OK;
}

/* Only variables of the `visible` facts, which are the branch's or its earlier ones, are kept. */
static rdfcard_status prepare_body(Estimation *work, const Branch *branch, const Fact *visible,
                                   Body *body) {
  uint64_t facts = 0;
  for (const Fact *fact = branch->facts; fact; fact = fact->earlier) {
    facts++;
  }
  work->work += 1000 + work->term_limit + 6 * facts * facts;
  Quad *atoms = NULL;
  uint32_t count = 0;
  TRY(branch_list_atoms(work, branch, &atoms, &count));
  *body = (Body){.factor = 1, .bindings = 1};
  const Conjunction *conjunction = &body->conjunction;
  TRY(bind_atoms(work, atoms, count, body));
  TRY(add_inequalities(work, branch, facts, body));
  TRY_MEMORY(body->is_kept = ARENA_ZEROED(&work->arena, bool, conjunction->term_count));
  for (const Fact *fact = visible; fact; fact = fact->earlier) {
    FOR_ATOM_TERMS (term, fact) {
      const uint32_t same = branch_resolve(branch, *term);
      body->is_kept[conjunction->numbers[same]] |= !branch_find(branch, FACT_HIDDEN, same);
    }
  }
  for (uint32_t term = conjunction->constant_count; term < conjunction->term_count; term++) {
    body->hides |= !body->is_kept[term];
  }
  if (conjunction_find_unknown(conjunction) == NONE) {
    TRY(model_start(work->model, conjunction, &body->query_graph, work->error));
  }
  if (body->query_graph.scale > 0) {
    count_bindings(work, branch, body);
  }
  return RDFCARD_OK;
}

static rdfcard_status measure_body(Estimation *work, const Body *body, Refined *size) {
  const uint64_t left = work->work_limit - MIN(work->work, work->work_limit);
  *size = (Refined){0};
  if (body->query_graph.scale == 0) {
    return RDFCARD_OK;
  }
  TRY(refined_estimate(work->model, &body->query_graph, left + 1, NULL, size));
  size->mean = size->estimate * MIN(size->ways, 1) * body->factor;
  size->ways = body->factor < 1 ? MIN(size->ways, size->mean) : size->ways;
  if (body->hides && size->estimate > 0) {
    double distinct = 0;
    TRY(refined_project(work->model, &body->query_graph, body->is_kept, size->mean, left + 1,
                        &distinct));
    size->mean = MAX(MIN(size->mean, distinct), MIN(size->ways, 1));
    size->estimate = MAX(size->mean / MAX(MIN(size->ways, 1), 1e-300), 1);
    uint32_t cycles = 0;
    TRY(conjunction_count_cycles(&body->conjunction, &work->arena, &cycles));
    size->log_margin = sqrt(size->log_margin * size->log_margin +
                            MARGIN_OF_PROJECTION * (1 + (double)cycles * cycles));
  }
  work->work += work->model->work;
  return RDFCARD_OK;
}

/* Within the graphs of FROM, a join has no more rows than the product of its atoms. */
static void bound_by_from(const Branch *branch, Refined *size) {
  double bound = 1;
  long unmeasured = 0;
  const bool has_from = branch_find(branch, FACT_IN_FROM, NONE);
  for (const Fact *fact = has_from ? branch->facts : NULL; fact; fact = fact->earlier) {
    unmeasured += (fact->kind == FACT_ATOM) - (fact->kind == FACT_IN_FROM);
    bound *= fact->kind == FACT_IN_FROM ? MAX(fact->triples, 1) : 1;
  }
  if (has_from && !unmeasured) {
    size->mean = MIN(size->mean, bound);
    size->ways = MAX(size->ways, size->mean / bound);
  }
}

/* What has been found for a body. Filters and groups ask for the same one again and again. */
struct Measured {
  Refined size;
  double bindings;
  double doubt;
  Marginal marginal;
};

/* Gives a new one, with no bindings, if the question has not been asked. */
static rdfcard_status recall(Estimation *work, const Branch *branch, const Fact *visible,
                             uint64_t question, size_t *place) {
  for (const Fact *fact = branch->facts; fact; fact = fact->earlier) {
    question = fact == visible && fact != branch->facts ? hash_mix(question + 1) : question;
    if (fact->kind != FACT_FILTERED) {
      const uint32_t *at = fact->atom.at;
      question = hash_combine(question + fact->kind, pack_pair(fact->variable, fact->other));
      question = hash_combine(question, pack_pair(at[SUBJECT], at[PREDICATE]));
      question = hash_combine(question, pack_pair(at[OBJECT], at[GRAPH]));
      question = hash_combine(question, key_ascending(fact->selectivity));
    }
    work->work += 5;
  }
  uint64_t *known = map_insert(&work->place_of_measured, hash_combine(question, !visible) >> 1);
  TRY_MEMORY(known);
  if (!*known) {
    TRY(VECTOR_PUSH(work->measured, (Measured){0}));
    *known = work->measured.count;
  }
  *place = *known - 1;
  return RDFCARD_OK;
}

static rdfcard_status measure_visible(Estimation *work, const Branch *branch, const Fact *visible,
                                      Refined *size) {
  size_t place = 0;
  TRY(recall(work, branch, visible, 0, &place));
  if (work->measured.items[place].bindings == 0) {
    const ArenaMark mark = arena_mark(&work->arena);
    Body own;
    TRY(prepare_body(work, branch, visible, &own));
    TRY(measure_body(work, &own, size));
    arena_release(&work->arena, mark);
    work->measured.items[place] = (Measured){*size, own.bindings, own.doubt, {0}};
  }
  Measured body = work->measured.items[place];
  *size = body.size;
  const double scale = branch->scale / body.bindings;
  size->mean = saturate(size->mean * scale);
  size->ways = saturate(size->ways * MAX(scale, LEAST_CONDITIONED));
  bound_by_from(branch, size);
  for (const Fact *fact = branch->facts; fact; fact = fact->earlier) {
    body.doubt += fact->doubt;
  }
  size->log_margin = sqrt(size->log_margin * size->log_margin + body.doubt);
  size->ways = MIN(size->ways, size->mean);
  size->estimate = size->estimate > 0 && scale > 0
                       ? MAX(size->ways > 0 ? size->mean / MIN(size->ways, 1) : 0, 1)
                       : 0;
  return RDFCARD_OK;
}

rdfcard_status branch_measure(Estimation *work, const Branch *branch, Refined *size) {
  return measure_visible(work, branch, branch->facts, size);
}

rdfcard_status branches_measure(Estimation *work, const Branch *list, Refined *size) {
  *size = (Refined){0};
  bool is_possible = work->is_pruned;
  double margins = 0;
  for (const Branch *branch = list; branch; branch = branch->next) {
    Refined own;
    TRY(branch_measure(work, branch, &own));
    size->mean = saturate(size->mean + own.mean);
    size->ways = saturate(size->ways + own.ways);
    size->approximate |= own.approximate;
    margins += own.mean * own.log_margin;
    is_possible |= own.estimate > 0;
  }
  size->log_margin = size->mean > 0 ? margins / size->mean : 0;
  size->estimate = is_possible ? MAX(size->ways > 0 ? size->mean / MIN(size->ways, 1) : 0, 1) : 0;
  return RDFCARD_OK;
}

static rdfcard_status copy_marginal(Arena *arena, Marginal from, Marginal *copy) {
  *copy = (Marginal){from.count, ARENA_COPY(arena, uint32_t, from.items, from.count),
                     ARENA_COPY(arena, double, from.shares, from.count)};
  TRY_MEMORY(copy->items && copy->shares);
  return RDFCARD_OK;
}

static rdfcard_status find_marginal(Estimation *work, const Branch *branch, uint32_t term,
                                    int position, Marginal *marginal) {
  const ArenaMark mark = arena_mark(&work->arena);
  Model *model = work->model;
  Body body;
  Marginal found = {0};
  TRY(prepare_body(work, branch, branch->facts, &body));
  term = body.conjunction.numbers[term];
  if (body.query_graph.scale > 0 && term != NONE) {
    TRY((position == PREDICATE ? marginal_of_predicate : marginal_of_node)(
        model, &body.query_graph, term, &model->arena, &found));
    work->work += model->work;
  }
  arena_release(&work->arena, mark);
  return copy_marginal(&work->marginals, found, marginal);
}

rdfcard_status branch_marginal(Estimation *work, const Branch *branch, uint32_t term, int position,
                               Marginal *marginal) {
  size_t place = 0;
  TRY(recall(work, branch, branch->facts, pack_pair(term, 1 + (position == PREDICATE)), &place));
  Marginal *kept = &work->measured.items[place].marginal;
  TRY(kept->items ? RDFCARD_OK : find_marginal(work, branch, term, position, kept));
  work->work += kept->count;
  return copy_marginal(&work->arena, *kept, marginal);
}

rdfcard_status branch_semijoin_selectivity(Estimation *work, const Branch *branch,
                                           const Branch *extensions, double *selectivity) {
  Refined rows;
  double unmatched = 1;
  if (estimation_is_late(work)) {
    *selectivity = 0.5;
    return RDFCARD_OK;
  }
  TRY(branch_measure(work, branch, &rows));
  for (const Branch *extension = extensions;
       extension && rows.mean > 0 && !estimation_is_late(work); extension = extension->next) {
    const Branch unfiltered = {extension->facts, branch->scale, NULL};
    Refined matched;
    Refined matches;
    TRY(measure_visible(work, &unfiltered, branch->facts, &matched));
    TRY(branch_measure(work, &unfiltered, &matches));
    /* A filter leaves a row matched if any one of its matches passes: 1 - (1 - p)^matches. */
    const double passing = MIN(extension->scale / branch->scale, 1);
    const double each = matched.mean > 0 ? MAX(matches.mean / matched.mean, 1) : 1;
    unmatched *= 1 - MIN(matched.mean / rows.mean, 1) * (1 - pow(1 - passing, each));
  }
  *selectivity = 1 - unmatched;
  return RDFCARD_OK;
}

rdfcard_status branches_prune(Estimation *work, Branch **list) {
  for (Branch **link = list; *link;) {
    if ((*link)->scale > 0) {
      link = &(*link)->next;
    } else {
      *link = (*link)->next;
    }
  }
  const size_t count = branches_count(*list);
  const size_t most = estimation_is_late(work) ? 1 : MOST_BRANCHES / 2;
  if (count <= 2 * most) {
    return RDFCARD_OK;
  }
  Keyed *ranked = ARENA_ARRAY(&work->arena, Keyed, count);
  Branch *copies = ARENA_ARRAY(&work->arena, Branch, count);
  TRY_MEMORY(ranked && copies);
  double total = 0;
  size_t i = 0;
  for (const Branch *branch = *list; branch; branch = branch->next, i++) {
    Refined size = {.mean = branch->scale};
    TRY(estimation_is_late(work) ? RDFCARD_OK : branch_measure(work, branch, &size));
    copies[i] = *branch;
    ranked[i] = (Keyed){key_descending(size.mean), i};
    total += size.mean;
  }
  sort_keyed(ranked, count);
  double kept = 0;
  for (i = 0; i < most; i++) {
    kept += key_value(~ranked[i].key);
  }
  *list = NULL;
  for (i = 0; i < most; i++) {
    Branch branch = copies[ranked[i].value];
    branch.scale = saturate(branch.scale * (kept > 0 ? total / kept : 1));
    TRY(branches_push(work, list, branch));
  }
  work->is_pruned = true;
  return RDFCARD_OK;
}
