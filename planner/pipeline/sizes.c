#include "planner/pipeline/sizes.h"

#include "estimator/pattern_modes.h"

enum {
  USUAL_CLOSURE = 6 /* nodes, from a term that is not known */
};

void sizer_forget(Sizer *sizer) {
  sizer_free(sizer);
  sizer->sets = (Interner){0};
  sizer->sizes.items = NULL;
  sizer->sizes.count = sizer->sizes.capacity = 0;
}

void sizer_free(Sizer *sizer) {
  interner_free(&sizer->sets);
  VECTOR_FREE(sizer->sizes);
}

static void apply_share(const Sizer *sizer, PatternSet steps, uint32_t place, Branch *list) {
  bool is_joined = false;
  FOR_VARIABLES (variable, sizer->group->steps[place].certain) {
    is_joined |= sizer_binds(sizer, steps & ~set_of(place), *variable);
  }
  for (; list; list = list->next) {
    list->scale *= is_joined ? sizer->facts[place].share : sizer->facts[place].factor;
  }
}

static rdfcard_status apply_step(Sizer *sizer, PatternSet steps, uint32_t place, Branch **list) {
  Estimation *work = &sizer->pipeline->work;
  const Operator *op = step_core(&sizer->group->steps[place]);
  const StepFacts *facts = &sizer->facts[place];
  if (facts->share > 0) {
    apply_share(sizer, steps, place, *list);
    return RDFCARD_OK;
  }
  if (op->kind != OP_TRIPLE && !facts->is_void && !facts->values) {
    return op->kind == OP_EXTEND     ? apply_bind(work, op->node, list)
           : operator_is_barrier(op) ? RDFCARD_OK
                                     : apply_operator(work, op, list);
  }
  for (Branch *branch = *list; branch; branch = branch->next) {
    branch->scale *= facts->factor;
    TRY(facts->is_void ? bind_to_unknown(work, branch, sizer->group->steps[place].certain)
                       : RDFCARD_OK);
  }
  return facts->values    ? apply_values(work, facts->values, list)
         : facts->is_void ? RDFCARD_OK
                          : apply_triple(work, facts->triple, list);
}

/* As the estimator does, it takes paths after what binds their ends. */
static rdfcard_status list_branches(Sizer *sizer, PatternSet steps, Branch **list) {
  Estimation *work = &sizer->pipeline->work;
  *list = NULL;
  work->work_limit = work->work + sizer->pipeline->options.work_limit;
  TRY(branches_push(work, list, sizer->inflow.branch));
  bool is_stuck = false;
  for (PatternSet left = steps, round = 0; left; round++) {
    const PatternSet before = left;
    for (PatternSet rest = left; rest; rest &= rest - 1) {
      const uint32_t place = set_first(rest);
      if (is_stuck ||
          !operand_must_wait(work, step_core(&sizer->group->steps[place]), *list, round)) {
        left &= ~set_of(place);
        is_stuck = false;
        TRY(apply_step(sizer, steps, place, list));
        TRY(branches_prune(work, list));
      }
    }
    is_stuck = round && left == before;
  }
  return RDFCARD_OK;
}

static bool is_pattern(const Branch *list) {
  bool is = list && !list->next && list->facts && list->facts->earlier;
  for (const Fact *fact = is ? list->facts : NULL; fact; fact = fact->earlier) {
    is &= fact->kind == FACT_ALIAS || (fact->kind == FACT_ATOM && fact->atom.at[GRAPH] == NONE);
  }
  return is;
}

static rdfcard_status sample_pattern(Pipeline *pipeline, const Branch *branch, Size *size) {
  Estimation *work = &pipeline->work;
  Quad *atoms = NULL;
  uint32_t count = 0;
  Conjunction conjunction;
  rdfcard_estimate result = {0};
  TRY(branch_list_atoms(work, branch, &atoms, &count));
  TRY(conjunction_of(work->summary, work->query, atoms, count, work->term_limit, &work->arena,
                     &conjunction, work->error));
  TRY(estimate_conjunction(pipeline->estimator, &conjunction, &pipeline->options, false, &result,
                           work->error));
  work->work += result.work;
  *size = (Size){result.estimate * branch->scale, log((result.high + 1) / (result.estimate + 1))};
  return RDFCARD_OK;
}

static PatternSet joins_among(const Sizer *sizer, PatternSet steps) {
  for (PatternSet rest = steps; rest; rest &= rest - 1) {
    const OperatorKind kind = sizer->group->steps[set_first(rest)].op->kind;
    steps &= kind == OP_LEFT_JOIN || kind == OP_MINUS ? ~set_of(set_first(rest)) : steps;
  }
  return steps;
}

bool sizer_has_measured(const Sizer *sizer, PatternSet steps) {
  steps = joins_among(sizer, steps);
  return interner_find(&sizer->sets, (Text){(const char *)&steps, sizeof steps}) != NONE;
}

rdfcard_status sizer_measure(Sizer *sizer, PatternSet steps, Size *size) {
  Pipeline *pipeline = sizer->pipeline;
  steps = joins_among(sizer, steps);
  uint32_t number = 0;
  TRY(VECTOR_RESERVE(sizer->sizes, sizer->sizes.count));
  TRY(interner_add(&sizer->sets, (Text){(const char *)&steps, sizeof steps}, &number));
  if (number == sizer->sizes.count) {
    Branch *list = NULL;
    Refined rows = {0};
    Size *made = &sizer->sizes.items[sizer->sizes.count++];
    *made = (Size){0, 0};
    TRY(list_branches(sizer, steps, &list));
    const bool samples = pipeline->options.mode == RDFCARD_MODE_SAMPLED &&
                         !pipeline->query->has_graphs && is_pattern(list);
    TRY(samples ? sample_pattern(pipeline, list, made)
                : branches_measure(&pipeline->work, list, &rows));
    /* Halfway between the mean, and the rows if there are any. */
    *made = samples ? *made : (Size){sqrt(rows.mean) * sqrt(rows.estimate), rows.log_margin};
    made->rows = MAX(made->rows, FEWEST_ROWS * MIN(sizer->inflow.rows, 1));
  }
  *size = sizer->sizes.items[number];
  return RDFCARD_OK;
}

rdfcard_status sizer_measure_walk(Sizer *sizer, PatternSet steps, uint32_t place, double *nodes) {
  Estimation *work = &sizer->pipeline->work;
  const Operator *path = step_core(&sizer->group->steps[place]);
  const uint32_t object = path->triple.at[OBJECT];
  *nodes = USUAL_CLOSURE;
  if (estimation_is_constant(work, object) || sizer->inflow.is_bound[object]) {
    return RDFCARD_OK;
  }
  for (PatternSet rest = steps; rest; rest &= rest - 1) {
    const Step *step = &sizer->group->steps[set_first(rest)];
    const bool is_near = variables_have(step->certain, path->triple.at[SUBJECT]) &&
                         !variables_have(step->mentioned, object);
    steps &= is_near ? steps : ~set_of(set_first(rest));
  }
  if (!steps && !estimation_is_constant(work, path->triple.at[SUBJECT])) {
    return RDFCARD_OK;
  }
  Branch *list = NULL;
  Refined starts;
  Refined reached;
  TRY(list_branches(sizer, steps, &list));
  TRY(branches_measure(work, list, &starts));
  TRY(apply_path(work, path, &list));
  TRY(branches_measure(work, list, &reached));
  *nodes = starts.mean > 0 ? reached.mean / starts.mean : 1;
  return RDFCARD_OK;
}

rdfcard_status sizer_find_largest(Sizer *sizer, PatternSet steps, Branch *largest, double *rows) {
  Estimation *work = &sizer->pipeline->work;
  Branch *list = NULL;
  *rows = 0;
  TRY(list_branches(sizer, steps, &list));
  for (; list; list = list->next) {
    Refined size;
    TRY(branch_measure(work, list, &size));
    if (size.mean > *rows) {
      *rows = size.mean;
      *largest = (Branch){list->facts, list->scale, NULL};
    }
  }
  return RDFCARD_OK;
}

rdfcard_status sizer_inflow(Sizer *sizer, PatternSet steps, double rows, Inflow *inflow) {
  Pipeline *pipeline = sizer->pipeline;
  const uint32_t terms = query_term_count(pipeline->query);
  bool *is_bound = ARENA_COPY(&pipeline->memory, bool, sizer->inflow.is_bound, terms);
  TRY_MEMORY(is_bound);
  *inflow = (Inflow){{.scale = 1}, rows, is_bound, INFINITY};
  double own = 0;
  TRY(sizer_find_largest(sizer, steps, &inflow->branch, &own));
  inflow->branch.scale = saturate(inflow->branch.scale * rows / (own > 0 ? own : 1));
  for (; steps; steps &= steps - 1) {
    const TermList bound = step_binds(&sizer->group->steps[set_first(steps)]);
    FOR_VARIABLES (variable, bound) {
      is_bound[*variable] = true;
    }
    TRY(own > 0 ? RDFCARD_OK : bind_to_unknown(&pipeline->work, &inflow->branch, bound));
  }
  return RDFCARD_OK;
}
