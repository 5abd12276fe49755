/* The elements of a group. */
#include "estimator/compound/branch.h"

enum {
  MOST_VALUES_ROWS = 16, /* a longer list is sampled */
  MOST_BEFORE_OPTIONAL = 4,
};

/* The squares of the doubts that constructs add. */
static const double DOUBT_OF_COMPLEMENT = 0.3;
static const double DOUBT_OF_SAMPLED_VALUES = 0.3;

/* What is left when all rows seem to go, which the model cannot prove. */
static const double LEAST_SHARE = 1e-9;

rdfcard_status branch_extend(Compound *work, const Branch *branch, const Node *group,
                             Branch **list) {
  *list = NULL;
  TRY(branches_push(work, list, *branch));
  return apply_group(work, group, list);
}

static rdfcard_status apply_union(Compound *work, const Node *node, Branch **list) {
  Branch *all = NULL;
  FOR_CHILDREN (alternative, node) {
    Branch *copy = NULL;
    TRY(branches_copy(work, *list, &copy));
    TRY(apply_group(work, alternative, &copy));
    branches_append(&all, copy);
    TRY(branches_prune(work, &all));
  }
  *list = all;
  return RDFCARD_OK;
}

typedef struct {
  Compound *work;
  Branch *branch;
  rdfcard_status status;
} Binder;

static bool bind_to_unknown(void *context, uint32_t term) {
  Binder *binder = context;
  if (!branch_binds(binder->work, binder->branch, term)) {
    binder->status =
        branch_add(binder->work, binder->branch, (Fact){.kind = FACT_COMPUTED, .variable = term});
  }
  return binder->status != RDFCARD_OK;
}

/* Each OPTIONAL doubles the branches, so later ones only scale them, by the rows for each row. */
static rdfcard_status apply_optional(Compound *work, const Node *group, Branch **list) {
  const bool splits = branches_count(*list) <= MOST_BEFORE_OPTIONAL;
  Branch *added = NULL;
  work->is_pruned |= !splits || compound_is_late(work);
  for (Branch *branch = *list; branch && !compound_is_late(work); branch = branch->next) {
    Branch *extensions = NULL;
    double matched = 0;
    TRY(branch_extend(work, branch, group, &extensions));
    if (compound_is_late(work)) {
      work->is_pruned = true;
      break;
    }
    TRY(branch_matched_share(work, branch, extensions, &matched));
    if (splits) {
      branch->scale *= MAX(1 - matched, LEAST_SHARE);
      branches_append(&added, extensions);
      continue;
    }
    Refined rows;
    Refined matches;
    TRY(branch_measure(work, branch, &rows));
    TRY(branches_measure(work, extensions, &matches));
    branch->scale = saturate(branch->scale *
                             (rows.mean > 0 ? MAX(matches.mean / rows.mean + 1 - matched, 1) : 1));
    Binder binder = {work, branch, RDFCARD_OK};
    if (matched > 0.5) {
      node_visit_bound(group, bind_to_unknown, &binder);
    }
    TRY(binder.status);
  }
  branches_append(list, added);
  return RDFCARD_OK;
}

static bool is_bound_variable(void *context, uint32_t term) {
  const Binder *binder = context;
  return !compound_is_constant(binder->work, term) &&
         branch_binds(binder->work, binder->branch, term);
}

static rdfcard_status apply_minus(Compound *work, const Node *group, Branch **list) {
  work->doubt_square += DOUBT_OF_COMPLEMENT;
  for (Branch *branch = *list; branch && !compound_is_late(work); branch = branch->next) {
    if (node_visit_bound(group, is_bound_variable, &(Binder){work, branch, RDFCARD_OK})) {
      Branch *extensions = NULL;
      double matched = 0;
      TRY(branch_extend(work, branch, group, &extensions));
      TRY(branch_matched_share(work, branch, extensions, &matched));
      branch->scale *= MAX(1 - matched, LEAST_SHARE);
    }
  }
  return RDFCARD_OK;
}

rdfcard_status apply_values(Compound *work, const Node *values, Branch **list) {
  size_t count = 0;
  for (const Node *row = values->first->next; row; row = row->next) {
    count++;
  }
  const size_t taken = MIN(count, MOST_VALUES_ROWS);
  work->is_pruned |= taken < count;
  work->doubt_square += taken < count ? DOUBT_OF_SAMPLED_VALUES : 0;
  Branch *all = NULL;
  size_t i = 0;
  for (const Node *row = values->first->next; row; row = row->next, i++) {
    for (const Branch *branch = *list; branch && i * taken % count < taken; branch = branch->next) {
      Branch bound = {branch->facts, saturate(branch->scale * (double)count / (double)taken), NULL};
      for (const Node *name = values->first->first, *cell = row->first; name;
           name = name->next, cell = cell->next) {
        TRY(cell->term == NONE ? RDFCARD_OK : branch_unify(work, &bound, name->term, cell->term));
      }
      TRY(branches_push(work, &all, bound));
    }
  }
  *list = all;
  return RDFCARD_OK;
}

rdfcard_status apply_bind(Compound *work, const Node *bind, Branch **list) {
  const Node *expression = bind->first;
  const bool is_term = expression->kind == NODE_TERM || expression->kind == NODE_AGGREGATE;
  for (Branch *branch = *list; branch; branch = branch->next) {
    const uint32_t variable = branch_resolve(branch, bind->term);
    if (is_term && branch_binds(work, branch, expression->term)) {
      TRY(branch_unify(work, branch, variable, expression->term));
    } else if (!is_term && !compound_is_constant(work, variable)) {
      TRY(branch_add(
          work, branch,
          (Fact){.kind = FACT_COMPUTED, .variable = variable, .expression = expression}));
    }
  }
  return RDFCARD_OK;
}

/* A named graph is taken to be the merged one. */
static rdfcard_status apply_graph(Compound *work, const Node *element, Branch **list) {
  compound_guess(work, GUESSED_GRAPH);
  TRY(apply_group(work, element->first, list));
  for (Branch *branch = *list; branch; branch = branch->next) {
    Binder binder = {work, branch, RDFCARD_OK};
    bind_to_unknown(&binder, element->term);
    TRY(binder.status);
  }
  return RDFCARD_OK;
}

/* It is taken to have one answer for each row. */
static rdfcard_status apply_service(Compound *work, const Node *element, Branch *list) {
  compound_guess(work, service_name(element));
  work->is_pruned = true;
  for (Branch *branch = list; branch && !compound_is_late(work); branch = branch->next) {
    Binder binder = {work, branch, RDFCARD_OK};
    node_visit_bound(element, bind_to_unknown, &binder);
    TRY(binder.status);
  }
  return RDFCARD_OK;
}

static rdfcard_status apply_element(Compound *work, const Node *element, Branch **list) {
  switch (element->kind) {
  case NODE_TRIPLE:
    for (Branch *branch = *list; branch; branch = branch->next) {
      TRY(branch_add(work, branch, (Fact){.kind = FACT_ATOM, .atom = element->triple}));
    }
    return RDFCARD_OK;
  case NODE_GROUP:
    return apply_group(work, element, list);
  case NODE_UNION:
    return apply_union(work, element, list);
  case NODE_OPTIONAL:
    return apply_optional(work, element->first, list);
  case NODE_MINUS:
    return apply_minus(work, element->first, list);
  case NODE_VALUES:
    return apply_values(work, element, list);
  case NODE_BIND:
    return apply_bind(work, element, list);
  case NODE_SELECT:
    return apply_subquery(work, element->select, list);
  case NODE_GRAPH:
    return apply_graph(work, element, list);
  default:
    return RDFCARD_OK;
  }
}

/* A closure or a service goes after what it is joined with, which binds its variables. */
static rdfcard_status apply_closures(Compound *work, const Node *first, const Node *end,
                                     Branch **list) {
  for (const Node *element = first; element != end; element = element->next) {
    TRY(element->kind == NODE_SERVICE ? apply_service(work, element, *list) : RDFCARD_OK);
    TRY(element->kind == NODE_CLOSURE ? apply_closure(work, element, list) : RDFCARD_OK);
    TRY(branches_prune(work, list));
  }
  return RDFCARD_OK;
}

/* A branch also has the bindings from outside the group, which the BIND must not see. */
static bool may_copy_from_outside(const Compound *work, const Node *group, const Node *bind) {
  bool may = bind->first->kind == NODE_TERM && !compound_is_constant(work, bind->first->term);
  for (const Node *before = group->first; may && before != bind; before = before->next) {
    may = !node_binds(before, true, bind->first->term);
  }
  return may;
}

rdfcard_status apply_group(Compound *work, const Node *group, Branch **list) {
  const Node *waiting = group->first;
  TRY(guard_check(work->model->guard));
  FOR_CHILDREN (element, group) {
    if (work->work / 2 > work->work_limit) {
      work->is_pruned = true;
      return RDFCARD_OK;
    }
    if (node_is_barrier(element)) {
      TRY(apply_closures(work, waiting, element, list));
      waiting = element;
    }
    work->is_pruned |= element->kind == NODE_BIND && may_copy_from_outside(work, group, element);
    TRY(apply_element(work, element, list));
    TRY(branches_prune(work, list));
  }
  TRY(apply_closures(work, waiting, NULL, list));
  return apply_filters(work, group, list);
}
