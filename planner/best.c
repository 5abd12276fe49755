/* Plans each connected part of a query, and joins the parts by cross products. */
#include "planner/search/methods.h"
#include "planner/search/search.h"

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
    TRY((request->options.methods ? search_methods : search_dynamic)(request, part, &too_large));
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
  return planner_finish(planner, status != RDFCARD_OK ? status : request_finish(&request, plan));
}
