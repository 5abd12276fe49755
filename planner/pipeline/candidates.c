#include "planner/pipeline/candidates.h"

enum {
  FEW_ROWS = 4 /* of a step that may join without a shared variable */
};

static bool binds_all(const Sizer *sizer, PatternSet steps, TermList variables) {
  bool binds = true;
  FOR_VARIABLES (variable, variables) {
    binds = binds && sizer_binds(sizer, steps, *variable);
  }
  return binds;
}

/* Whether a blank node is in some of these steps, and in some others. */
static bool has_open_blank(const Sizer *sizer, PatternSet steps) {
  const Group *group = sizer->group;
  bool has = false;
  for (PatternSet rest = set_below(group->count) & ~steps; rest && !has; rest &= rest - 1) {
    FOR_VARIABLES (variable, group->steps[set_first(rest)].certain) {
      has |= query_term(sizer->pipeline->query, *variable).bytes[0] == '_' &&
             sizer_binds(sizer, steps, *variable);
    }
  }
  return has;
}

static bool is_allowed(const Sizer *sizer, PatternSet steps, uint32_t place) {
  const Step *step = &sizer->group->steps[place];
  bool is = !(steps & set_of(place)) && !(step->after & ~steps);
  /* What comes into the group does not count, since the standard evaluates it on its own. */
  FOR_VARIABLES (variable, step->needs) {
    bool is_certain = false;
    for (PatternSet rest = is ? steps : 0; rest && !is_certain; rest &= rest - 1) {
      is_certain = variables_have(sizer->group->steps[set_first(rest)].certain, *variable);
    }
    is = is_certain;
  }
  return is && (step->op->in_statement || !sizer->pipeline->mobility.is_for_text ||
                !has_open_blank(sizer, steps));
}

bool awaits_use(const Sizer *sizer, const Partial *partial) {
  const Step *last = partial->steps ? &sizer->group->steps[partial->last] : NULL;
  if (!last || last->op->kind != OP_VALUES ||
      shares_variable(sizer, partial->before->steps, last)) {
    return false;
  }
  bool is_used = false;
  for (PatternSet rest = set_below(sizer->group->count) & ~partial->steps; rest; rest &= rest - 1) {
    is_used |= variables_meet(sizer->group->steps[set_first(rest)].mentioned, last->mentioned);
  }
  return is_used;
}

/* A small step may join without a shared variable. After such a table comes what uses it. */
static bool is_joined(const Sizer *sizer, const Partial *before, uint32_t place) {
  const Step *step = &sizer->group->steps[place];
  if (awaits_use(sizer, before)) {
    return variables_meet(step->mentioned, sizer->group->steps[before->last].mentioned);
  }
  return !before->steps || step->op->kind == OP_VALUES || operator_is_barrier(step->op) ||
         !isnan(step->growth) || sizer->facts[place].alone <= FEW_ROWS ||
         shares_variable(sizer, before->steps, step);
}

uint32_t list_candidates(const Sizer *sizer, const Partial *before, Keyed *ranked) {
  const PatternSet steps = before->steps;
  uint32_t count = 0;
  for (int takes_any = 0; takes_any < 2 && !count; takes_any++) {
    for (uint32_t place = 0; place < sizer->group->count; place++) {
      if (is_allowed(sizer, steps, place) && (takes_any || is_joined(sizer, before, place))) {
        double growth = guess_growth(sizer, steps, place);
        for (uint32_t i = 0; i < sizer->group->filter_count; i++) {
          const GroupFilter *filter = &sizer->group->filters[i];
          growth *= variables_meet(filter->variables, sizer->group->steps[place].certain) &&
                            !binds_all(sizer, steps, filter->variables)
                        ? sqrt(filter->selectivity)
                        : 1;
        }
        ranked[count++] = (Keyed){key_ascending(isnan(growth) ? 0 : growth), place};
      }
    }
  }
  sort_keyed(ranked, count);
  return count;
}
