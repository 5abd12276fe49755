#include "planner/pipeline/sides.h"

bool group_may_have_sides(const Sizer *sizer) {
  const Pipeline *pipeline = sizer->pipeline;
  bool may =
      pipeline->hashes_triples && pipeline->most_side_rows > 0 && pipeline->work.graph == NONE;
  FOR_VARIABLES (variable, sizer->group->join->possible) {
    may = may && !sizer->inflow.is_bound[*variable];
  }
  return may && sizer->inflow.rows <= 1;
}

static bool has_new_filter(const Sizer *sizer, PatternSet before, PatternSet after) {
  const Group *group = sizer->group;
  bool has = false;
  for (uint32_t i = 0; i < group->filter_count && !has; i++) {
    has = filter_is_ready(sizer, after, &group->filters[i]) &&
          !filter_is_ready(sizer, before, &group->filters[i]);
  }
  return has;
}

static bool can_be_side(const Sizer *sizer, const Partial *partial) {
  bool can = set_size(partial->steps) > 1 && rows_of(partial) <= sizer->pipeline->most_side_rows;
  for (PatternSet rest = partial->steps; rest && can; rest &= rest - 1) {
    const Step *step = &sizer->group->steps[set_first(rest)];
    can = step->op->kind == OP_TRIPLE && step->element != NONE && !step->after;
  }
  return can && !has_new_filter(sizer, 0, partial->steps);
}

rdfcard_status sides_offer(Sides *sides, const Sizer *sizer, const Partial *partial) {
  if (!can_be_side(sizer, partial)) {
    return RDFCARD_OK;
  }
  uint32_t number = 0;
  TRY(VECTOR_RESERVE(sides->cheapest, sides->cheapest.count));
  TRY(interner_add(&sides->sets, (Text){(const char *)&partial->steps, sizeof partial->steps},
                   &number));
  if (number == sides->cheapest.count || partial->cost < sides->cheapest.items[number].cost) {
    sides->cheapest.items[number] = *partial;
    sides->cheapest.count += number == sides->cheapest.count;
  }
  return RDFCARD_OK;
}

void sides_free(Sides *sides) {
  interner_free(&sides->sets);
  VECTOR_FREE(sides->cheapest);
}

/* A filter within the side would cut it in two. */
bool side_list_steps(const Sizer *sizer, PatternSet steps, const Partial *side, uint32_t *places) {
  const PatternSet before = steps;
  for (PatternSet left = side->steps; left; places++) {
    double least = INFINITY;
    *places = NONE;
    for (PatternSet rest = left; rest; rest &= rest - 1) {
      const uint32_t place = set_first(rest);
      const double growth = guess_growth(sizer, steps, place);
      if (growth < least && shares_variable(sizer, steps, &sizer->group->steps[place])) {
        least = growth;
        *places = place;
      }
    }
    if (*places == NONE || has_new_filter(sizer, before, steps)) {
      return false;
    }
    steps |= set_of(*places);
    left &= ~set_of(*places);
  }
  return true;
}
