/* Plans each connected part of a query, and joins the parts by cross products. */
#include "plugin/planner/search.h"

enum {
  MOST_PAIRS = 8 /* that are looked at for one variable */
};

static rdfcard_status pair_share(Planner *planner, uint32_t a, uint32_t b, double *share) {
  Known known[3];
  const PatternSet sets[] = {set_of(a), set_of(b), set_of(a) | set_of(b)};
  for (size_t i = 0; i < COUNT_OF(sets); i++) {
    TRY(planner_estimate(planner, sets[i], TIER_SUMMARY, &known[i]));
  }
  *share = MAX(known[2].rows.estimate, 0.1) / MAX(known[0].rows.estimate, 1) /
           MAX(known[1].rows.estimate, 1);
  return RDFCARD_OK;
}

/* The patterns on one side of a shared variable are joined already. So its values are those of the
 * pattern that has fewest, whose pair keeps the largest share. */
static rdfcard_status variable_share(Planner *planner, PatternSet lefts, uint32_t right,
                                     double *shares, double *largest) {
  *largest = lefts ? 0 : 1;
  for (uint32_t pairs = 0; lefts && pairs < MOST_PAIRS; lefts &= lefts - 1, pairs++) {
    const uint32_t first = MIN(set_first(lefts), right);
    const uint32_t second = MAX(set_first(lefts), right);
    double *share = &shares[(size_t)first * planner->whole.atom_count + second];
    TRY(*share > 0 ? RDFCARD_OK : pair_share(planner, first, second, share));
    *largest = MAX(*largest, *share);
  }
  return RDFCARD_OK;
}

rdfcard_status guess_selectivity(Planner *planner, PatternSet a, PatternSet b, double *shares,
                                 double *selectivity) {
  *selectivity = 1;
  for (PatternSet rest = b; rest; rest &= rest - 1) {
    for (int position = 0; position < POSITIONS; position++) {
      const uint32_t term = planner->whole.atoms[set_first(rest)].at[position];
      if (!is_constant(&planner->whole, term) && !(planner->users[term] & b & ~rest)) {
        double share = 1;
        TRY(variable_share(planner, planner->users[term] & a, set_first(rest), shares, &share));
        *selectivity *= share;
      }
    }
  }
  return RDFCARD_OK;
}

typedef struct {
  uint32_t first_step;
  uint32_t end_step;
} Part;

/* A left-deep plan takes the patterns of each later part one by one. */
static void append_part(Request *request, const uint32_t *steps, Part part, bool is_first) {
  const bool flattens = request->options.left_deep && !is_first;
  for (uint32_t i = part.first_step; i < part.end_step; i++) {
    if (!flattens || steps[i] != RDFCARD_JOIN) {
      request_add_step(request, steps[i]);
    }
    if (flattens && steps[i] != RDFCARD_JOIN) {
      request_add_step(request, RDFCARD_JOIN);
    }
  }
  if (!is_first && !flattens) {
    request_add_step(request, RDFCARD_JOIN);
  }
}

static rdfcard_status plan_parts(Request *request) {
  Part parts[PLANNER_MOST_PATTERNS];
  Keyed ranked[PLANNER_MOST_PATTERNS];
  size_t count = 0;
  for (PatternSet rest = request->planner->all; rest; count++) {
    const PatternSet part = planner_first_part(request->planner, rest);
    const uint32_t first_step = request->step_count;
    bool too_large = false;
    TRY(search_dynamic(request, part, &too_large));
    TRY(too_large ? search_greedy(request, part) : RDFCARD_OK);
    request->is_greedy |= too_large;
    Operand total;
    TRY(cost_steps(request, first_step, NULL, NULL, &total));
    /* A part that is run again for each row before it should multiply the rows little for its
     * cost (Ibaraki and Kameda's rank). */
    const double rank =
        request->options.left_deep ? (total.rows - 1) / (total.cost + 1) : total.rows;
    parts[count] = (Part){first_step, request->step_count};
    ranked[count] = (Keyed){key_ascending(total.rows > 0 ? rank : -INFINITY), count};
    rest &= ~part;
  }
  sort_keyed(ranked, count);
  const uint32_t *steps = ARENA_COPY(request->arena, uint32_t, request->steps, request->step_count);
  TRY_MEMORY(steps);
  request->step_count = 0;
  for (size_t i = 0; i < count; i++) {
    append_part(request, steps, parts[ranked[i].value], i == 0);
  }
  return RDFCARD_OK;
}

rdfcard_status rdfcard_planner_best(rdfcard_planner *planner, const rdfcard_plan_options *options,
                                    rdfcard_plan *plan, rdfcard_error *error) {
  error_clear(error);
  if (!planner || !plan) {
    return error_finish(error, RDFCARD_ERR_ARGUMENT);
  }
  Request request;
  rdfcard_status status = request_start(&request, planner, options, error);
  status = status != RDFCARD_OK ? status : plan_parts(&request);
  return error_finish(error, status != RDFCARD_OK ? status : request_finish(&request, plan));
}
