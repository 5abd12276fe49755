/* A query's modifiers and forms. */
#include "estimator/from_summary/pattern/refined/explain.h"
#include "estimator/from_summary/query/operators.h"
#include "estimator/from_summary/query/values.h"

/* The share of a smaller branch's keys that a larger one is taken not to have, and the squared log
 * margin of that. Fit them with `scripts/study --fit`. */
static const double NEW_KEYS = 0.7;
static const double MARGIN_OF_OVERLAP = 0.1;

typedef struct {
  Estimation *work;
  const Branch *branch;
  bool *is_key; /* by term */
  unsigned depth;
} KeyMarker;

/* A computed key is taken to tell apart what it is computed from. */
static bool mark_key(void *context, uint32_t term) {
  KeyMarker *marker = context;
  term = branch_resolve(marker->branch, term);
  const Fact *computed =
      marker->is_key[term] ? NULL : branch_find(marker->branch, FACT_COMPUTED, term);
  marker->is_key[term] = true;
  if (computed && computed->expression && computed->expression->kind != NODE_AGGREGATE &&
      marker->depth < 8) {
    marker->depth++;
    node_visit_terms(computed->expression, mark_key, marker);
    marker->depth--;
  }
  return false;
}

static rdfcard_status hide_other_variables(Estimation *work, const bool *is_key, Branch *branch) {
  for (const Fact *fact = branch->facts; fact; fact = fact->earlier) {
    FOR_ATOM_TERMS (own, fact) {
      const uint32_t term = branch_resolve(branch, *own);
      if (!is_key[term] && !estimation_is_constant(work, term) &&
          !branch_find(branch, FACT_HIDDEN, term)) {
        TRY(branch_add(work, branch, (Fact){.kind = FACT_HIDDEN, .variable = term}));
      }
    }
  }
  return RDFCARD_OK;
}

static rdfcard_status count_computed_keys(Estimation *work, const Branch *branch, const Node *keys,
                                          double *most) {
  *most = 1;
  FOR_CHILDREN (key, keys) {
    const uint32_t term = branch_resolve(branch, key->term);
    double count =
        branch_has_atom_with(branch, term) && !estimation_is_constant(work, term) ? INFINITY : 1;
    const Fact *computed = branch_find(branch, FACT_COMPUTED, term);
    TRY(computed ? values_count(work, branch, term, &count) : RDFCARD_OK);
    if (computed && isinf(count)) {
      estimation_guess(work, "the distinct values of an expression");
    }
    *most *= count;
  }
  return RDFCARD_OK;
}

/* A filter on a key drops whole groups. Any other leaves a group if one of its rows passes: 1 - (1
 * - p)^rows, for rows that pass independently, as in Cardenas's formula. */
static rdfcard_status group_branch(Estimation *work, const Node *keys, Branch *branch,
                                   double *group_size) {
  KeyMarker marker = {work, branch, ARENA_ZEROED(&work->arena, bool, work->term_limit), 0};
  TRY_MEMORY(marker.is_key);
  FOR_CHILDREN (key, keys) {
    mark_key(&marker, key->term);
  }
  if (work->graph != NONE) {
    mark_key(&marker, work->graph);
  }
  double on_keys = 1;
  for (const Fact *fact = branch->facts; fact; fact = fact->earlier) {
    const bool is_on_key =
        fact->kind == FACT_FILTERED && marker.is_key[branch_resolve(branch, fact->variable)];
    on_keys *= is_on_key ? fact->selectivity : 1;
  }
  const double scale = branch->scale;
  Refined rows;
  Refined groups;
  double most = 1;
  branch->scale = 1;
  TRY(count_computed_keys(work, branch, keys, &most));
  TRY(branch_measure(work, branch, &rows));
  TRY(hide_other_variables(work, marker.is_key, branch));
  TRY(branch_measure(work, branch, &groups));
  const double each = groups.mean > 0 ? MAX(rows.mean / groups.mean, 1) : 1;
  const double passing = scale / MAX(on_keys, 1e-300);
  branch->scale = on_keys * (passing < 1 ? -expm1(each * log1p(-passing)) : pow(passing, 1 / each));
  branch->scale *= groups.mean * branch->scale > most ? most / (groups.mean * branch->scale) : 1;
  *group_size =
      groups.mean * branch->scale > 0 ? rows.mean * scale / (groups.mean * branch->scale) : 1;
  return RDFCARD_OK;
}

/* Branches whose keys are bound alike may have the same ones. */
static bool may_overlap(const Estimation *work, const Node *keys, const Branch *a,
                        const Branch *b) {
  bool may = true;
  FOR_CHILDREN (key, keys) {
    const uint32_t terms[] = {branch_resolve(a, key->term), branch_resolve(b, key->term)};
    may &= branch_binds(work, a, terms[0]) == branch_binds(work, b, terms[1]) &&
           (terms[0] == terms[1] || !estimation_is_constant(work, terms[0]) ||
            !estimation_is_constant(work, terms[1]));
  }
  return may;
}

static rdfcard_status discount_overlaps(Estimation *work, const Node *keys, Branch *list) {
  double sizes[2 * MOST_BRANCHES + 1];
  size_t count = 0;
  for (const Branch *branch = list; branch && list->next; branch = branch->next) {
    Refined size;
    TRY(branch_measure(work, branch, &size));
    sizes[count++] = size.mean;
  }
  size_t i = 0;
  for (Branch *branch = list; branch && i < count; branch = branch->next, i++) {
    size_t j = 0;
    for (const Branch *other = list; other && j < count; other = other->next, j++) {
      if ((sizes[j] > sizes[i] || (sizes[j] == sizes[i] && j < i)) &&
          may_overlap(work, keys, branch, other)) {
        branch->scale *= sizes[j] > 1 ? NEW_KEYS : 1 - sizes[j] * (1 - 1e-9);
        work->squared_margin += MARGIN_OF_OVERLAP / (double)count;
        break;
      }
    }
  }
  return RDFCARD_OK;
}

static rdfcard_status apply_grouping(Estimation *work, const Node *keys, const Node *aggregates,
                                     Branch **list) {
  FOR_CHILDREN (key, keys) {
    TRY(key->kind == NODE_BIND ? apply_bind(work, key, list) : RDFCARD_OK);
  }
  const bool is_one_group = aggregates && !keys->first;
  Refined rows = {.estimate = 1};
  if (is_one_group) {
    TRY(branches_measure(work, *list, &rows));
    *list = NULL;
    TRY(branches_push(work, list, (Branch){.scale = 1}));
  }
  for (Branch *branch = *list; branch; branch = branch->next) {
    double size = rows.estimate;
    TRY(is_one_group ? RDFCARD_OK : group_branch(work, keys, branch, &size));
    for (const Node *item = aggregates ? aggregates->first : NULL; item; item = item->next) {
      TRY(branch_add(work, branch,
                     (Fact){.kind = FACT_COMPUTED,
                            .variable = item->term,
                            .expression = item->first,
                            .selectivity = size}));
    }
  }
  TRY(branches_prune(work, list));
  return discount_overlaps(work, keys, *list);
}

static rdfcard_status apply_projection(Estimation *work, const Select *select, Branch **list) {
  if (select->is_reduced) {
    estimation_guess(work, GUESSED_REDUCED);
  }
  if (select->is_distinct && !select_projects_all_keys(select)) {
    return apply_grouping(work, &select->projection, NULL, list);
  }
  FOR_CHILDREN (item, &select->projection) {
    TRY(item->kind == NODE_BIND ? apply_bind(work, item, list) : RDFCARD_OK);
  }
  return RDFCARD_OK;
}

static rdfcard_status list_unsliced(Estimation *work, const Select *select, Branch **list) {
  TRY(branch_extend(work, &(Branch){.scale = 1}, select->where, list));
  TRY(select_groups(select) ? apply_grouping(work, &select->keys, &select->aggregates, list)
                            : RDFCARD_OK);
  TRY(apply_filters(work, &select->having, list));
  TRY(select->values ? apply_operator(work, select->values, list) : RDFCARD_OK);
  TRY(branches_prune(work, list));
  return apply_projection(work, select, list);
}

static rdfcard_status list_solutions(Estimation *work, const Select *select, Branch **list) {
  Refined size = {0};
  TRY(list_unsliced(work, select, list));
  TRY(select_slices(select) ? branches_measure(work, *list, &size) : RDFCARD_OK);
  const double selectivity =
      size.estimate > 0 ? select_slice(select, size.estimate) / size.estimate : 1;
  if (selectivity < 1) {
    estimation_guess(work, GUESSED_SLICE);
  }
  for (Branch *branch = *list; branch; branch = branch->next) {
    branch->scale *= MAX(selectivity, select->limit ? 1e-9 : 0);
  }
  return RDFCARD_OK;
}

static rdfcard_status replay(Estimation *work, const Fact *facts, Branch *branch) {
  size_t count = 0;
  for (const Fact *fact = facts; fact; fact = fact->earlier) {
    count++;
  }
  const Fact **order = ARENA_ARRAY(&work->arena, const Fact *, count);
  TRY_MEMORY(order);
  size_t place = count;
  for (const Fact *fact = facts; fact; fact = fact->earlier) {
    order[--place] = fact;
  }
  for (; place < count; place++) {
    TRY(order[place]->kind == FACT_ALIAS
            ? branch_unify(work, branch, order[place]->variable, order[place]->other)
            : branch_add(work, branch, *order[place]));
  }
  return RDFCARD_OK;
}

rdfcard_status apply_subquery(Estimation *work, const Select *select, Branch **list) {
  Branch *inner = NULL;
  Branch *joined = NULL;
  TRY(list_solutions(work, select, &inner));
  for (const Branch *outer = *list; outer; outer = outer->next) {
    for (const Branch *own = inner; own; own = own->next) {
      Branch both = {outer->facts, saturate(outer->scale * own->scale), NULL};
      TRY(replay(work, own->facts, &both));
      TRY(branches_push(work, &joined, both));
    }
    TRY(branches_prune(work, &joined));
  }
  *list = joined;
  return RDFCARD_OK;
}

/* Each triple of the template is a DISTINCT over its variables, unless it has a blank node or a
 * triple term with variables. */
static rdfcard_status list_constructed(Estimation *work, const Select *select, Branch **list) {
  Branch *solutions = NULL;
  TRY(list_solutions(work, select, &solutions));
  FOR_OPERANDS (item, select->template) {
    if (item->kind == OP_TRIPLE_TERM) {
      estimation_guess(work, operator_name(item));
      for (Branch *branch = solutions; branch; branch = branch->next) {
        TRY(bind_to_unknown(work, branch, item->possible));
      }
      continue;
    }
    Node terms[POSITIONS];
    const Node keys = query_variables_of(work->query, item->triple, terms);
    Branch *made = NULL;
    bool is_new = false;
    TRY(branches_copy(work, solutions, &made));
    FOR_CHILDREN (key, &keys) {
      const bool is_blank = query_term(work->query, key->term).bytes[0] == '_';
      is_new |= is_blank || query_term(work->query, key->term).bytes[1] == '-';
      for (Branch *branch = made; branch; branch = branch->next) {
        branch->scale *= is_blank || branch_binds(work, branch, key->term);
      }
    }
    TRY(branches_prune(work, &made));
    TRY(is_new || estimation_is_late(work) ? RDFCARD_OK : apply_grouping(work, &keys, NULL, &made));
    branches_append(list, made);
    TRY(branches_prune(work, list));
  }
  return RDFCARD_OK;
}

static rdfcard_status explain_branches(Estimation *work, const Branch *list) {
  buffer_printf(work->explanation, "Rows of each way to match, before any LIMIT:\n");
  for (const Branch *branch = list; branch; branch = branch->next) {
    Refined size;
    TRY(branch_measure(work, branch, &size));
    buffer_printf(work->explanation,
                  "  %10.6g  with a factor of %.3g for all that is no pattern, from\n", size.mean,
                  branch->scale);
    for (const Fact *fact = branch->facts; fact; fact = fact->earlier) {
      FOR_ATOM_TERMS (own, fact) {
        const int position = (int)(own - fact->atom.at);
        const uint32_t term = branch_resolve(branch, *own);
        const Text name = term < query_term_count(work->query)
                              ? term_as_written(query_term(work->query, term))
                              : TEXT("[]");
        buffer_printf(work->explanation, "%*s%.*s%s%s", position ? 1 : 16, "", TEXT_EXCERPT(name),
                      branch_find(branch, FACT_HIDDEN, term) ? " (any)" : "",
                      position + 1 == quad_width(fact->atom) ? "\n" : "");
      }
    }
  }
  return RDFCARD_OK;
}

rdfcard_status estimation_run(Estimation *work, Refined *size) {
  const Select *select = work->query->select;
  Branch *list = NULL;
  work->term_limit = query_term_count(work->query);
  const Node *from = work->query->from.first;
  work->graph = from && !from->next && summary_knows_graphs(work->summary) ? from->term : NONE;
  if (select->has_dataset && !summary_knows_graphs(work->summary)) {
    estimation_guess(work, GUESSED_DATASET);
  }
  TRY(select->form == FORM_CONSTRUCT ? list_constructed(work, select, &list)
                                     : list_unsliced(work, select, &list));
  TRY(branches_measure(work, list, size));
  size->log_margin = sqrt(size->log_margin * size->log_margin + work->squared_margin);
  size->approximate |= estimation_is_late(work);
  if (work->explanation) {
    TRY(explain_branches(work, list));
    explain_condition(size, work->explanation);
  }
  return RDFCARD_OK;
}
