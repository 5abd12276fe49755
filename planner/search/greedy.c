/* For queries too large to search: always makes the join that adds least to the cost (Fegaras's
 * greedy operator ordering). Guesses draw up a short list, and estimates decide. */
#include "planner/search/guess.h"
#include "planner/search/search.h"

enum {
  SHORT_LIST = 3
};

typedef struct {
  Operand operand;
  double all_rows;   /* for all values of the bound variables */
  uint32_t sides[2]; /* earlier clusters; NONE for a pattern */
  bool is_joined;
} Cluster;

typedef struct {
  Cluster cluster;
  double added_cost;
} Offer;

typedef struct {
  Request *request;
  Cluster clusters[2 * PLANNER_MOST_PATTERNS];
  uint32_t count;
  Guesser guesser;
} Greedy;

static rdfcard_status price(const Greedy *greedy, Offer *candidate, double all_rows) {
  const Request *request = greedy->request;
  Cluster *cluster = &candidate->cluster;
  const Operand *left = &greedy->clusters[cluster->sides[0]].operand;
  const Operand *right = &greedy->clusters[cluster->sides[1]].operand;
  double bindings = 1;
  TRY(request_bindings(request, cluster->operand.set, &bindings));
  cluster->all_rows = all_rows;
  cluster->operand.rows = all_rows / bindings;
  cluster->operand.cost = cost_of(request, left, right, cluster->operand.rows);
  /* A scan that only this join makes necessary is part of its price. */
  candidate->added_cost =
      cost_of(request, &(Operand){left->set, left->rows, set_is_single(left->set) ? left->cost : 0},
              &(Operand){right->set, right->rows, set_is_single(right->set) ? right->cost : 0},
              cluster->operand.rows);
  return RDFCARD_OK;
}

static rdfcard_status consider(Greedy *greedy, uint32_t left, uint32_t right, Offer *list,
                               uint32_t *listed) {
  const Cluster *a = &greedy->clusters[left];
  const Cluster *b = &greedy->clusters[right];
  Offer next = {{.operand.set = a->operand.set | b->operand.set, .sides = {left, right}}, 0};
  double logarithm = 0;
  TRY(guess_selectivity(&greedy->guesser, a->operand.set, b->operand.set, &logarithm));
  TRY(price(greedy, &next, saturate(a->all_rows * exp(logarithm) * b->all_rows)));
  for (uint32_t i = 0; i < *listed; i++) {
    if (next.added_cost < list[i].added_cost) {
      SWAP(Offer, next, list[i]);
    }
  }
  if (*listed < SHORT_LIST) {
    list[(*listed)++] = next;
  }
  return RDFCARD_OK;
}

static rdfcard_status draw_up_list(Greedy *greedy, Offer *list, uint32_t *listed) {
  const rdfcard_plan_options *options = &greedy->request->options;
  const bool extends_last =
      options->left_deep && !set_is_single(greedy->clusters[greedy->count - 1].operand.set);
  for (uint32_t left = extends_last ? greedy->count - 1 : 0; left < greedy->count; left++) {
    const Cluster *a = &greedy->clusters[left];
    const PatternSet near =
        a->is_joined ? 0 : planner_neighbours(greedy->request->planner, a->operand.set);
    const uint32_t end = options->cost_model == RDFCARD_COST_COUT ? left : greedy->count;
    for (uint32_t right = 0; right < end; right++) {
      const Cluster *b = &greedy->clusters[right];
      TRY(!b->is_joined && (near & b->operand.set) ? consider(greedy, left, right, list, listed)
                                                   : RDFCARD_OK);
    }
  }
  return RDFCARD_OK;
}

static rdfcard_status join_best(Greedy *greedy) {
  Offer list[SHORT_LIST] = {0};
  uint32_t listed = 0;
  TRY(draw_up_list(greedy, list, &listed));
  const Offer *best = list;
  for (Offer *next = list; next < list + listed; next++) {
    Known known;
    TRY(planner_estimate(greedy->request->planner, next->cluster.operand.set, FIDELITY_SUMMARY,
                         &known));
    TRY(price(greedy, next, rows_to_plan_with(greedy->request, known.rows)));
    best = next->added_cost < best->added_cost ? next : best;
  }
  greedy->clusters[best->cluster.sides[0]].is_joined = true;
  greedy->clusters[best->cluster.sides[1]].is_joined = true;
  greedy->clusters[greedy->count++] = best->cluster;
  return RDFCARD_OK;
}

static void add_steps(const Greedy *greedy, const Cluster *cluster) {
  if (cluster->sides[0] == NONE) {
    request_add_step(greedy->request, set_first(cluster->operand.set));
    return;
  }
  add_steps(greedy, &greedy->clusters[cluster->sides[0]]);
  add_steps(greedy, &greedy->clusters[cluster->sides[1]]);
  request_add_step(greedy->request, RDFCARD_JOIN);
}

rdfcard_status search_greedy(Request *request, PatternSet patterns) {
  Greedy greedy = {.request = request};
  TRY(guesser_start(&greedy.guesser, request));
  for (PatternSet rest = patterns; rest; rest &= rest - 1) {
    Cluster *scan = &greedy.clusters[greedy.count++];
    Rows rows;
    *scan = (Cluster){.operand.set = set_of(set_first(rest)), .sides = {NONE, NONE}};
    TRY(planner_rows(request->planner, scan->operand.set, &rows));
    TRY(request_rows(request, scan->operand.set, &scan->operand.rows));
    scan->all_rows = rows.estimate;
    scan->operand.cost = cost_of(request, &scan->operand, NULL, scan->operand.rows);
  }
  for (uint32_t joins = 1; joins < set_size(patterns); joins++) {
    TRY(join_best(&greedy));
  }
  add_steps(&greedy, &greedy.clusters[greedy.count - 1]);
  return RDFCARD_OK;
}
