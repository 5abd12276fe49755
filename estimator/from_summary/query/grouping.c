/* GROUP BY and DISTINCT: all that is no key is hidden. */
#include "estimator/from_summary/query/operators.h"
#include "estimator/from_summary/query/values/distinct.h"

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
  const Fact *follows = computed ? branch_find(marker->branch, FACT_FOLLOWS, term) : NULL;
  if (follows) {
    marker->is_key[branch_resolve(marker->branch, follows->other)] = true;
  }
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

static rdfcard_status start_marker(Estimation *work, const Branch *branch, KeyMarker *marker) {
  *marker = (KeyMarker){work, branch, ARENA_ZEROED(&work->arena, bool, work->term_limit), 0};
  TRY_MEMORY(marker->is_key);
  if (work->graph != NONE) {
    mark_key(marker, work->graph);
  }
  return RDFCARD_OK;
}

/* A computed key with few values splits each group of the other keys at most so many ways. */
static rdfcard_status bound_by_computed_keys(Estimation *work, Branch branch, const Node *keys,
                                             double *most) {
  KeyMarker marker;
  TRY(start_marker(work, &branch, &marker));
  double values = 1;
  bool has_few = false;
  FOR_CHILDREN (key, keys) {
    const uint32_t term = branch_resolve(&branch, key->term);
    const Fact *computed = branch_find(&branch, FACT_COMPUTED, term);
    double count = INFINITY;
    TRY(computed && !estimation_is_late(work) ? values_count(work, &branch, term, &count)
                                              : RDFCARD_OK);
    if (isnan(count)) {
      estimation_guess(work, "the distinct values of an expression");
    }
    if (isfinite(count)) {
      values *= count;
      has_few = true;
    } else {
      mark_key(&marker, term);
    }
  }
  Refined groups = {.mean = INFINITY};
  TRY(has_few ? hide_other_variables(work, marker.is_key, &branch) : RDFCARD_OK);
  TRY(has_few ? branch_measure(work, &branch, &groups) : RDFCARD_OK);
  *most = groups.mean * values;
  return RDFCARD_OK;
}

/* A filter on a key drops whole groups. Any other leaves a group if one of its rows passes: 1 - (1
 * - p)^rows, for rows that pass independently, as in Cardenas's formula. */
static rdfcard_status group_branch(Estimation *work, const Node *keys, Branch *branch,
                                   double *group_size) {
  KeyMarker marker;
  TRY(start_marker(work, branch, &marker));
  FOR_CHILDREN (key, keys) {
    mark_key(&marker, key->term);
  }
  double on_keys = 1;
  double key_share = 1;
  for (const Fact *fact = branch->facts; fact; fact = fact->earlier) {
    const bool is_on_key =
        fact->kind == FACT_FILTERED && marker.is_key[branch_resolve(branch, fact->variable)];
    on_keys *= is_on_key ? fact->selectivity : 1;
    key_share *= is_on_key ? fact->key_share : 1;
  }
  const double scale = branch->scale;
  Refined rows;
  Refined groups;
  double most = 1;
  branch->scale = 1;
  TRY(bound_by_computed_keys(work, *branch, keys, &most));
  TRY(branch_measure(work, branch, &rows));
  TRY(hide_other_variables(work, marker.is_key, branch));
  TRY(branch_measure(work, branch, &groups));
  const double each = groups.mean > 0 ? MAX(rows.mean / groups.mean, 1) : 1;
  const double passing = scale / MAX(on_keys, 1e-300);
  branch->scale =
      key_share * (passing < 1 ? -expm1(each * log1p(-passing)) : pow(passing, 1 / each));
  branch->scale *= groups.mean * branch->scale > most ? most / (groups.mean * branch->scale) : 1;
  *group_size =
      groups.mean * branch->scale > 0 ? rows.mean * scale / (groups.mean * branch->scale) : 1;
  return RDFCARD_OK;
}

rdfcard_status apply_grouping(Estimation *work, const Node *keys, const Node *aggregates,
                              Branch **list) {
  FOR_CHILDREN (key, keys) {
    TRY(key->kind == NODE_BIND ? apply_bind(work, key, list) : RDFCARD_OK);
  }
  const bool is_one_group = aggregates && !keys->first;
  Refined rows = {.estimate = 1};
  const Fact *grouped = *list ? (*list)->facts : NULL;
  if (is_one_group) {
    TRY(branches_measure(work, *list, &rows));
    *list = NULL;
    TRY(branches_push(work, list, (Branch){.scale = 1}));
  }
  for (Branch *branch = *list; branch; branch = branch->next) {
    double size = rows.estimate;
    grouped = is_one_group ? grouped : branch->facts;
    TRY(is_one_group ? RDFCARD_OK : group_branch(work, keys, branch, &size));
    for (const Node *item = aggregates ? aggregates->first : NULL; item; item = item->next) {
      TRY(branch_add(work, branch,
                     (Fact){.kind = FACT_COMPUTED,
                            .variable = item->term,
                            .expression = item->first,
                            .selectivity = size,
                            .grouped = grouped}));
    }
  }
  TRY(branches_prune(work, list));
  return discount_overlaps(work, keys, *list);
}
