/* Paths with *, + and ?. No step and one step are patterns like any other. What lies beyond is one
 * more branch, whose size comes from following the path through the buckets, and in a hierarchy
 * from the summary's counts. */
#include "estimator/from_summary/query/operators.h"
#include "estimator/from_summary/query/paths/spread.h"
#include "summary/statistics/reach.h"

enum {
  STARTS_TRIED = 4,
  FITTING_ROUNDS = 6
};

/* Squared log margins of what lies beyond the first step. Fit them with `scripts/study --fit`. */
static const double MARGIN_OF_COUNTED = 0.3;
static const double MARGIN_OF_MEAN = 1.5;
static const double MARGIN_OF_SPREAD = 3;

static const char REPETITION[] = "a path with * or +";

/* A repetition, as one branch sees it. */
typedef struct {
  Estimation *work;
  Branch branch;
  const Operator *path;
  uint32_t ends[DIRECTIONS]; /* from which it is followed in each direction */
  Direction direction;

  /* If a step is a single link. */
  const Triple *link;
  uint32_t label; /* in that direction; or NONE */
} Repetition;

/* Buckets do not show whether a term lies in a large component or in a small one. */
static double doubt_of_growth(double growth) {
  return MAX(MARGIN_OF_SPREAD, pow(log1p(growth), 2));
}

static rdfcard_status add_hidden(Estimation *work, Branch *branch, uint32_t *variable) {
  *variable = work->term_limit++;
  return branch_add(work, branch, (Fact){.kind = FACT_HIDDEN, .variable = *variable});
}

static rdfcard_status push_scaled(const Repetition *own, Branch branch, double factor, double doubt,
                                  uint32_t filtered, Branch **list) {
  if (!(factor > 0)) {
    return RDFCARD_OK;
  }
  branch.scale = saturate(branch.scale * factor);
  const double share = filtered == NONE ? 1 : MIN(factor, 1);
  TRY(branch_add(own->work, &branch,
                 (Fact){.kind = FACT_FILTERED,
                        .variable = filtered == NONE ? own->ends[OUT] : filtered,
                        .selectivity = share,
                        .key_share = share,
                        .doubt = doubt}));
  return branches_push(own->work, list, branch);
}

/* Multiplies each chance's odds alike, until the terms' triples with a label, or without one the
 * terms, are so many. */
static void fit_spread(const Estimation *work, Spread spread, uint32_t label, double wanted) {
  const Summary *summary = work->model->summary;
  const EdgeMatrix *matrix = label == NONE ? NULL : summary_matrix(summary, label);
  for (int round = 0; round < FITTING_ROUNDS; round++) {
    double sum = 0;
    double slope = 0;
    for (uint32_t i = 0; i < spread.count; i++) {
      const uint32_t row = matrix ? matrix_find_row(matrix, spread.buckets[i]) : 0;
      const double own = row == NONE
                             ? 0
                             : spread.chances[i] * summary->bucket_sizes[spread.buckets[i]] *
                                   (matrix ? matrix->degrees[row].mean : 1);
      sum += own;
      slope += own * (1 - spread.chances[i]);
    }
    if (!(sum > 0) || fabs(sum - wanted) <= 0.01 * wanted) {
      return;
    }
    const double factor = pow(wanted / sum, MIN(sum / MAX(slope, 1e-300), wanted > sum ? 3 : 1.5));
    for (double *chance = spread.chances; chance < spread.chances + spread.count; chance++) {
      const double odds = MIN(*chance, 0.98) * MIN(factor, 1e30);
      *chance = odds / (odds + 1 - MIN(*chance, 0.98));
    }
  }
}

static rdfcard_status has_label(const Repetition *own, uint32_t variable, uint32_t label,
                                bool *has) {
  for (const Fact *fact = own->branch.facts; fact && label != NONE && !*has; fact = fact->earlier) {
    uint32_t relation = NONE;
    TRY(fact->kind == FACT_ATOM &&
                branch_resolve(&own->branch, fact->atom.at[start_position(label % 2)]) == variable
            ? estimation_find_relation(
                  own->work, branch_resolve(&own->branch, fact->atom.at[PREDICATE]), &relation)
            : RDFCARD_OK);
    *has = relation == label / 2;
  }
  return RDFCARD_OK;
}

/* Holds what a constant reaches to the summary's count of it. */
static rdfcard_status fit_to_reach(const Repetition *own, Spread *beyond, double first,
                                   double *doubt) {
  Estimation *work = own->work;
  const Reach *reach = own->label == NONE ? NULL : summary_reach(work->model->summary, own->label);
  const Reached *counted =
      reach ? reach_find(reach, query_term(work->query, own->ends[own->direction]), own->label)
            : NULL;
  bool has_members = false;
  *doubt = counted ? MARGIN_OF_COUNTED
           : reach ? MARGIN_OF_MEAN
                   : doubt_of_growth(spread_size(work, *beyond) / MAX(first, 1));
  if (counted) {
    TRY(has_label(own, own->ends[reverse(own->direction)], reach->member_label, &has_members));
    fit_spread(work, *beyond, has_members ? reach->member_label : NONE,
               has_members ? MAX(counted->members, 0.1) : counted->nodes);
  } else if (reach && reach->least <= 1) {
    beyond->count = 0;
  } else if (reach && spread_size(work, *beyond) > reach->least / 2) {
    fit_spread(work, *beyond, NONE, reach->least / 2);
  }
  if (!counted && beyond->count) {
    guesses_add(work->guesses, REPETITION);
  }
  return RDFCARD_OK;
}

/* The share of the branch's rows in which a term is in the set. */
static rdfcard_status find_share(const Repetition *own, uint32_t term, Spread set, double *share) {
  Estimation *work = own->work;
  Spread alone = {0};
  Marginal buckets;
  if (estimation_is_constant(work, term)) {
    TRY(spread_of_constant(work, term, &alone));
    buckets = (Marginal){alone.count, alone.buckets, alone.chances};
    marginal_normalize(&buckets);
  } else {
    TRY(branch_marginal(work, &own->branch, term, SUBJECT, &buckets));
  }
  for (uint32_t i = 0; i < set.count; i++) {
    work->model->dense[set.buckets[i]].chance = set.chances[i];
  }
  for (uint32_t i = 0; i < buckets.count; i++) {
    *share += buckets.shares[i] * work->model->dense[buckets.items[i]].chance;
  }
  for (uint32_t i = 0; i < set.count; i++) {
    work->model->dense[set.buckets[i]].chance = 0;
  }
  return RDFCARD_OK;
}

/* Makes a variable any term that the last link of a step may lead to, and counts those. */
static rdfcard_status bind_to_last_link(const Repetition *own, uint32_t variable, Branch *branch,
                                        double *terms) {
  Estimation *work = own->work;
  const Node *link = own->path->node;
  Direction direction = own->direction;
  for (; link->kind != NODE_LINK && link->kind != NODE_NEGATED;
       link = link->kind == NODE_SEQUENCE && direction == OUT ? link->last : link->first) {
    direction = link->kind == NODE_INVERSE ? reverse(direction) : direction;
  }
  uint32_t relation = work->model->summary->relation_count;
  Triple triple = {{variable, link->term, variable}};
  TRY(link->kind == NODE_LINK ? estimation_find_relation(work, link->term, &relation) : RDFCARD_OK);
  TRY(relation == work->model->summary->relation_count
          ? add_hidden(work, branch, &triple.at[PREDICATE])
          : RDFCARD_OK);
  TRY(add_hidden(work, branch, &triple.at[start_position(direction)]));
  *terms = MAX(work->model->summary->relations[relation].sides[reverse(direction)].holders, 1);
  return branch_add_triple(work, branch, triple);
}

static rdfcard_status add_beyond_constant(const Repetition *own, Branch **list) {
  Estimation *work = own->work;
  const uint32_t far = own->ends[reverse(own->direction)];
  Spread spread;
  Branch branch = own->branch;
  double doubt = 0;
  double share = 0;
  double first = 0;
  TRY(spread_beyond_constant(work, own->path->node->first, own->direction,
                             own->ends[own->direction], &spread, &first));
  TRY(fit_to_reach(own, &spread, first, &doubt));
  if (branch_binds(work, &branch, far)) {
    TRY(spread.count ? find_share(own, far, spread, &share) : RDFCARD_OK);
  } else {
    TRY(bind_to_last_link(own, far, &branch, &share));
    share = spread_size(work, spread) / share;
  }
  return push_scaled(own, branch, share, doubt, far, list);
}

/* The terms beyond the first step for each one of it, from a few of the buckets that it starts in.
 */
static rdfcard_status find_growth(const Repetition *own, const Branch *stepped, double *growth) {
  Estimation *work = own->work;
  const Node *step = own->path->node->first;
  const uint32_t near = branch_resolve(stepped, own->ends[own->direction]);
  Marginal starts = {0};
  TRY(branch_marginal(work, stepped, near, SUBJECT, &starts));
  double passed = 0.5;
  for (uint32_t i = 0; i < starts.count; i++) {
    const double times = floor(passed + starts.shares[i] * STARTS_TRIED) - floor(passed);
    passed += starts.shares[i] * STARTS_TRIED;
    if (times > 0) {
      const ArenaMark mark = arena_mark(&work->arena);
      Spread spread = {1, &starts.items[i],
                       &(double){1.0 / work->model->summary->bucket_sizes[starts.items[i]]},
                       estimation_is_constant(work, near) ? near : NONE};
      TRY(spread_follow(work, step, own->direction, spread, &spread));
      const double first = spread_size(work, spread);
      TRY(spread_repeat(work, step, own->direction, spread, &spread));
      *growth += first > 0 ? times / STARTS_TRIED * spread_size(work, spread) / first : 0;
      arena_release(&work->arena, mark);
    }
  }
  return RDFCARD_OK;
}

static rdfcard_status add_two_links(const Repetition *own, Triple ends, Branch *branch) {
  uint32_t middle = NONE;
  TRY(add_hidden(own->work, branch, &middle));
  TRY(branch_add_triple(own->work, branch,
                        (Triple){{ends.at[SUBJECT], ends.at[PREDICATE], middle}}));
  return branch_add_triple(own->work, branch,
                           (Triple){{middle, ends.at[PREDICATE], ends.at[OBJECT]}});
}

/* Chains of two links stand for all the pairs of a hierarchy that are further apart than one. */
static rdfcard_status add_counted_pairs(const Repetition *own, const Reach *reach, Branch **list) {
  Estimation *work = own->work;
  const Triple open = {{work->term_limit, own->link->at[PREDICATE], work->term_limit + 1}};
  const uint32_t graph = work->graph;
  Branch all = {.scale = 1};
  Branch branch = own->branch;
  Refined chains;
  work->term_limit += 2;
  work->graph = NONE;
  TRY(add_two_links(own, open, &all));
  work->graph = graph;
  TRY(branch_measure(work, &all, &chains));
  TRY(add_two_links(own, *own->link, &branch));
  guesses_add(work->guesses, REPETITION);
  return push_scaled(own, branch, reach->pairs / MAX(chains.mean, 1), MARGIN_OF_MEAN, NONE, list);
}

static rdfcard_status add_beyond(Repetition *own, const Branch *stepped, Branch **list) {
  Estimation *work = own->work;
  const Summary *summary = work->model->summary;
  const uint32_t far = own->ends[reverse(own->direction)];
  uint32_t relation = summary->relation_count;
  TRY(own->link ? estimation_find_relation(work, own->link->at[PREDICATE], &relation) : RDFCARD_OK);
  const bool is_inverse = own->link && own->link->at[SUBJECT] != own->path->triple.at[SUBJECT];
  own->label =
      relation == summary->relation_count ? NONE : label_of(relation, own->direction) ^ is_inverse;
  if (estimation_is_constant(work, own->ends[own->direction]) && !work->query->has_graphs &&
      !branch_find(&own->branch, FACT_COMPUTED, far)) {
    return add_beyond_constant(own, list);
  }
  for (uint32_t turn = 0; turn < 2 && own->label != NONE; turn++) {
    const Reach *reach = summary_reach(summary, own->label ^ turn);
    if (reach) {
      return reach->pairs > 0 ? add_counted_pairs(own, reach, list) : RDFCARD_OK;
    }
  }
  double growth = 0;
  TRY(stepped ? find_growth(own, stepped, &growth) : RDFCARD_OK);
  guesses_add(work->guesses, REPETITION);
  for (; stepped; stepped = stepped->next) {
    TRY(push_scaled(own, *stepped, growth, doubt_of_growth(growth), NONE, list));
  }
  return RDFCARD_OK;
}

static rdfcard_status add_no_step(Estimation *work, Branch branch, Triple ends, Branch **list) {
  if (!branch_binds(work, &branch, ends.at[SUBJECT]) &&
      !branch_binds(work, &branch, ends.at[OBJECT])) {
    const Summary *summary = work->model->summary;
    branch.scale =
        saturate(branch.scale * MAX((double)summary->term_count - summary->predicate_count, 1));
    TRY(branch_add(
        work, &branch,
        (Fact){.kind = FACT_COMPUTED, .variable = branch_resolve(&branch, ends.at[OBJECT])}));
  }
  TRY(branch_unify(work, &branch, ends.at[SUBJECT], ends.at[OBJECT]));
  return branches_push(work, list, branch);
}

static int anchorage(const Estimation *work, const Branch *branch, uint32_t term) {
  return estimation_is_constant(work, term) ? 2 : branch_binds(work, branch, term);
}

rdfcard_status apply_path(Estimation *work, const Operator *path, Branch **list) {
  const NodeKind kind = path->node->kind;
  const Operator *step = path->first;
  const bool is_link = step->first == step->last && step->first->kind == OP_TRIPLE &&
                       estimation_is_constant(work, step->first->triple.at[PREDICATE]);
  Branch *all = NULL;
  work->is_pruned |= kind != NODE_AT_MOST_ONE;
  for (const Branch *branch = *list; branch; branch = branch->next) {
    Repetition own = {work,
                      *branch,
                      path,
                      {branch_resolve(branch, path->triple.at[SUBJECT]),
                       branch_resolve(branch, path->triple.at[OBJECT])},
                      .link = is_link ? &step->first->triple : NULL};
    own.direction =
        anchorage(work, branch, own.ends[IN]) > anchorage(work, branch, own.ends[OUT]) ? IN : OUT;
    Branch *stepped = NULL;
    TRY(branch_extend(work, branch, step, &stepped));
    TRY(kind == NODE_AT_MOST_ONE || estimation_is_late(work) ? RDFCARD_OK
                                                             : add_beyond(&own, stepped, &all));
    branches_append(&all, stepped);
    TRY(kind == NODE_ONE_OR_MORE ? RDFCARD_OK : add_no_step(work, *branch, path->triple, &all));
  }
  *list = all;
  return RDFCARD_OK;
}
