/* Moves each filter of a join to the first place where its variables are certain to be bound. */
#include "estimator/from_data/query/operators/schedule.h"

typedef struct {
  const RowRun *run;
  const Stage *first; /* the stages that have run */
  const Stage *last;
} Progress;

static bool is_unbound(void *context, uint32_t term) {
  const Progress *progress = context;
  bool is_bound = progress->run->column_of[term] == NONE;
  for (const Stage *stage = progress->first; stage && !is_bound;
       stage = stage == progress->last ? NULL : stage->next) {
    is_bound = variables_have(stage->bound, term);
  }
  return !is_bound;
}

/* The list of the innermost barrier whose left operand binds the variables, else that of the first
 * such stage. NULL for the end. */
static rdfcard_status find_place(RowRun *run, const Operator *join, Stage *stages,
                                 const Node *filter, const EarlyFilter ***place) {
  *place = NULL;
  for (const Operator *barrier = join->first; barrier && operator_is_barrier(barrier);
       barrier = barrier->first->first) {
    const Stage left = {.bound = barrier->first->certain};
    TRY(run_spend(run, 10 + left.bound.count));
    if (node_visit_terms(filter, is_unbound, &(Progress){run, &left, &left})) {
      break;
    }
    *place = &run->pushed[barrier->number];
  }
  uint64_t passed = 0;
  for (Stage *stage = stages; stage && stage->next && !*place; stage = stage->next) {
    TRY(run_spend(run, passed += 5 + stage->bound.count));
    *place = node_visit_terms(filter, is_unbound, &(Progress){run, stages, stage})
                 ? NULL
                 : &stage->filters;
  }
  return RDFCARD_OK;
}

rdfcard_status schedule_place_filters(RowRun *run, const Operator *join, Schedule *schedule) {
  bool *is_taken = schedule->is_filter_taken;
  FOR_CHILDREN (filter, &join->filters) {
    const EarlyFilter **place = NULL;
    TRY(!*is_taken && expression_is_pure(filter)
            ? find_place(run, join, schedule->first, filter, &place)
            : RDFCARD_OK);
    if (place) {
      TRY_MEMORY(*place =
                     ARENA_COPY(run_arena(run), EarlyFilter, &((EarlyFilter){filter, *place}), 1));
    }
    *is_taken++ |= place != NULL;
  }
  return RDFCARD_OK;
}
