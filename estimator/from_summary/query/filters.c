/* Filters. One on terms is answered by the model, with the terms put in; one on values by the
 * summary's histograms and samples. */
#include "estimator/evidence.h"
#include "estimator/from_summary/query/operators.h"
#include "estimator/from_summary/query/values/domain.h"
#include "estimator/from_summary/query/values/selectivity.h"
#include "estimator/inequalities.h"
#include "rdf/term.h"

enum {
  MOST_ALTERNATIVES = 16,
  MANY_INEQUALITIES = 3
};

static const double MARGIN_OF_FILTER = 0.15; /* squared; fit it with `scripts/study --fit` */
static const double LEAST_SELECTIVITY = 1e-9;
static const double PASSED_UNSEEN = 0.3; /* rows, as if they had been among those of a sample */

typedef VECTOR(const Node *) Conditions;

/* Numbers and dates are equal by value, which other terms than the one written may have. */
static bool is_plain_term(const Estimation *work, const Branch *branch, const Node *node) {
  if (node->kind != NODE_TERM || !branch_binds(work, branch, node->term)) {
    return false;
  }
  const uint32_t term = branch_resolve(branch, node->term);
  if (estimation_is_constant(work, term)) {
    const Text text = query_term(work->query, term);
    return term_is_iri(text) || text.bytes[text.length - 1] != '>';
  }
  const Fact *computed = branch_find(branch, FACT_COMPUTED, term);
  return !computed || fact_picks_a_value(computed);
}

/* The x of STR(?x) = "text" or STR(?x) IN ("text"), if that is a variable of an atom; else NONE. */
static uint32_t find_spelt_variable(const Estimation *work, const Branch *branch,
                                    const Node *call) {
  uint32_t variable = NONE;
  if (call->kind != NODE_CALL || (call->function != FN_EQUAL && call->function != FN_IN)) {
    return NONE;
  }
  FOR_CHILDREN (operand, call) {
    if (operand->kind == NODE_CALL && operand->function == FN_STR && variable == NONE &&
        operand->first->kind == NODE_TERM && (operand == call->first || call->function != FN_IN)) {
      variable = branch_resolve(branch, operand->first->term);
      continue;
    }
    const uint32_t term = operand->kind == NODE_TERM ? branch_resolve(branch, operand->term) : NONE;
    const Text text =
        estimation_is_constant(work, term) ? query_term(work->query, term) : TEXT("?");
    if (text.bytes[text.length - 1] != '"') {
      return NONE;
    }
  }
  return variable != NONE && !estimation_is_constant(work, variable) &&
                 branch_has_atom_with(branch, variable)
             ? variable
             : NONE;
}

static bool compares_terms(const Estimation *work, const Branch *branch, const Node *node) {
  bool compares =
      node->kind == NODE_CALL && (node->function == FN_EQUAL || node->function == FN_UNEQUAL ||
                                  node->function == FN_SAMETERM || node->function == FN_IN);
  FOR_CHILDREN (operand, node) {
    compares = compares && is_plain_term(work, branch, operand);
  }
  /* An aggregate is one of the terms only where a pattern has them. */
  for (const Node *operand = compares ? node->first : NULL; operand; operand = operand->next) {
    const Node *other = operand == node->first ? node->last : node->first;
    const uint32_t term = branch_resolve(branch, other->term);
    compares &= !branch_find(branch, FACT_COMPUTED, branch_resolve(branch, operand->term)) ||
                (!estimation_is_constant(work, term) && !branch_find(branch, FACT_COMPUTED, term));
  }
  return compares || find_spelt_variable(work, branch, node) != NONE;
}

static bool is_connective(const Node *node) {
  return node->kind == NODE_CALL && node->function <= FN_NOT;
}

static bool needs_model(const Estimation *work, const Branch *branch, const Node *node) {
  bool needs = node->kind == NODE_EXISTS || compares_terms(work, branch, node);
  FOR_CHILDREN (operand, node) {
    needs = needs || (is_connective(node) && needs_model(work, branch, operand));
  }
  return needs;
}

/* Adds a branch if the graph has a term of the class with the string's text. */
static rdfcard_status add_spelling(Estimation *work, Branch branch, uint32_t variable, Text mark,
                                   uint32_t string, Branch **list) {
  const Text text = query_term(work->query, string);
  const bool is_iri = mark.bytes[0] == '<';
  Buffer *term = &work->calculator.text;
  buffer_clear(term);
  buffer_append_char(term, mark.bytes[0]);
  buffer_append_text(term, text_slice(text, 1, text.length - 1));
  buffer_append_text(term, is_iri ? TEXT(">") : mark);
  TRY(buffer_status(term));
  TermEntry entry;
  uint32_t constant = NONE;
  TRY(term_table_find(&work->model->summary->terms, buffer_text(term), &entry, work->error));
  work->work += 200;
  TRY(entry.bucket == NONE ? RDFCARD_OK
                           : estimation_add_constant(work, buffer_text(term), &constant));
  buffer_clear(term);
  for (const Branch *other = *list; other && constant != NONE; other = other->next) {
    constant =
        other->facts->earlier == branch.facts && other->facts->other == constant ? NONE : constant;
  }
  TRY(constant == NONE ? RDFCARD_OK : branch_unify(work, &branch, variable, constant));
  return constant == NONE ? RDFCARD_OK : branches_push(work, list, branch);
}

/* A branch for each term that has one of the texts. A rare class of literals may be missed. */
static rdfcard_status list_spellings(Estimation *work, const Branch *branch, const Node *call,
                                     uint32_t variable, Branch **list) {
  Domain domain;
  TRY(domain_find(work, branch, variable, &domain));
  work->is_pruned = true;
  FOR_CHILDREN (operand, call) {
    for (uint32_t i = 0;
         operand->kind == NODE_TERM && i < domain.stratum_count + 2 && !estimation_is_late(work);
         i++) {
      const ValueClass *class = i < 2 ? NULL : domain.strata[i - 2].class;
      const Text mark = i == 0 ? TEXT("<") : i == 1 ? TEXT("\"") : class ? class->mark : TEXT("_");
      TRY(i < 2 || mark.length > 1 ? add_spelling(work, *branch, variable, mark,
                                                  branch_resolve(branch, operand->term), list)
                                   : RDFCARD_OK);
    }
  }
  return RDFCARD_OK;
}

/* A branch for each term that the first operand may equal. */
static rdfcard_status list_equalities(Estimation *work, const Branch *branch, const Node *call,
                                      Branch **list) {
  const uint32_t spelt = find_spelt_variable(work, branch, call);
  if (spelt != NONE) {
    Branch *own = NULL;
    TRY(list_spellings(work, branch, call, spelt, &own));
    branches_append(list, own);
    return RDFCARD_OK;
  }
  size_t count = 0;
  for (const Node *operand = call->first->next; operand; operand = operand->next) {
    count++;
  }
  const size_t taken = MIN(count, MOST_ALTERNATIVES);
  work->is_pruned |= taken < count;
  size_t i = 0;
  for (const Node *operand = call->first->next; operand; operand = operand->next, i++) {
    bool is_new = i * taken % count < taken;
    for (const Node *before = call->first->next; is_new && before != operand;
         before = before->next) {
      is_new = before->term != operand->term;
    }
    /* Two variables may be equal in value, as 1 and 1.0 are, where no term is in both. */
    work->is_pruned |= call->function != FN_SAMETERM &&
                       !estimation_is_constant(work, branch_resolve(branch, call->first->term)) &&
                       !estimation_is_constant(work, branch_resolve(branch, operand->term));
    Branch equal = {branch->facts, branch->scale * (double)count / (double)taken, NULL};
    TRY(is_new ? branch_unify(work, &equal, call->first->term, operand->term) : RDFCARD_OK);
    TRY(is_new ? branches_push(work, list, equal) : RDFCARD_OK);
  }
  return RDFCARD_OK;
}

static rdfcard_status find_selectivity(Estimation *work, const Branch *branch,
                                       const Node *condition, double *selectivity) {
  Branch *list = NULL;
  TRY(guard_check(work->model->guard));
  if (!needs_model(work, branch, condition)) {
    Selectivity found;
    TRY(values_selectivity(work, branch, &condition, 1, &found));
    *selectivity = found.share;
    return RDFCARD_OK;
  }
  if (condition->kind == NODE_EXISTS) {
    TRY(branch_extend(work, branch, condition->pattern, &list));
    return branch_semijoin_selectivity(work, branch, list, selectivity);
  }
  if (is_connective(condition)) {
    double product = 1;
    FOR_CHILDREN (operand, condition) {
      TRY(find_selectivity(work, branch, operand, selectivity));
      product *= condition->function == FN_OR ? 1 - *selectivity : *selectivity;
    }
    *selectivity = condition->function == FN_AND ? product : 1 - product;
    return RDFCARD_OK;
  }
  Refined all;
  Refined equal;
  TRY(list_equalities(work, branch, condition, &list));
  TRY(branch_measure(work, branch, &all));
  TRY(branches_measure(work, list, &equal));
  *selectivity = all.mean > 0 ? MIN(equal.mean / all.mean, 1) : 0;
  *selectivity = condition->function == FN_UNEQUAL ? 1 - *selectivity : *selectivity;
  return RDFCARD_OK;
}

typedef struct {
  const Estimation *work;
  uint32_t variable;
} Finder;

static bool find_variable(void *context, uint32_t term) {
  Finder *finder = context;
  finder->variable = term;
  return !estimation_is_constant(finder->work, term);
}

/* Rows of the data outweigh the summary. Where none has passed, they only bound the share. */
static double weigh_evidence(const Estimation *work, const Node *const *conditions, size_t count,
                             double share) {
  double seen = 1;
  bool has_passed = true;
  for (size_t i = 0; i < count; i++) {
    const Evidence own = evidence_of(work->evidence, conditions[i]);
    seen *= (own.passed + PASSED_UNSEEN) / (own.tested + PASSED_UNSEEN);
    has_passed &= own.passed >= 3;
  }
  return has_passed ? seen : MIN(seen, share);
}

static rdfcard_status scale_by(Estimation *work, Branch *branch, const Node *const *conditions,
                               size_t count, Selectivity found) {
  Finder finder = {work, NONE};
  found.share = weigh_evidence(work, conditions, count, found.share);
  const double selectivity = MAX(found.share, LEAST_SELECTIVITY);
  /* A scale of 0 would be a proof. */
  branch->scale = MAX(branch->scale * selectivity, MIN(branch->scale, 1 / LARGEST_COUNT));
  return node_visit_terms(*conditions, find_variable, &finder)
             ? branch_add(work, branch,
                          (Fact){.kind = FACT_FILTERED,
                                 .variable = finder.variable,
                                 .selectivity = selectivity,
                                 .doubt = found.doubt,
                                 .key_share = found.term_ratio > 0
                                                  ? MIN(selectivity * found.term_ratio, 1)
                                                  : selectivity})
             : RDFCARD_OK;
}

static rdfcard_status put_terms_in(Estimation *work, const Node **condition, Branch **list) {
  bool applies =
      *list && !((*condition)->kind == NODE_CALL && (*condition)->function == FN_UNEQUAL);
  for (const Branch *branch = *list; branch; branch = branch->next) {
    applies = applies && compares_terms(work, branch, *condition);
  }
  if (applies) {
    Branch *equal = NULL;
    for (const Branch *branch = *list; branch; branch = branch->next) {
      TRY(list_equalities(work, branch, *condition, &equal));
    }
    *list = equal;
    *condition = NULL;
  }
  return branches_prune(work, list);
}

static bool is_inequality(const Estimation *work, const Node *condition, const Branch *list,
                          uint32_t variables[2]) {
  bool is = condition_is_inequality(work->query, condition, variables);
  for (const Branch *branch = list; branch && is; branch = branch->next) {
    is = branch_has_atom_with(branch, branch_resolve(branch, variables[0])) &&
         branch_has_atom_with(branch, branch_resolve(branch, variables[1])) &&
         branch_resolve(branch, variables[0]) != branch_resolve(branch, variables[1]);
  }
  return is;
}

/* A few inequalities are each taken as the rows less the equal ones. Many are far from independent,
 * so they become part of the pattern. */
static rdfcard_status take_inequalities(Estimation *work, const Conditions *all, Branch *list) {
  uint32_t variables[2];
  size_t count = 0;
  for (size_t i = 0; i < all->count; i++) {
    count += is_inequality(work, all->items[i], list, variables);
  }
  for (size_t i = 0; i < all->count && count >= MANY_INEQUALITIES; i++) {
    if (is_inequality(work, all->items[i], list, variables)) {
      const Fact unequal = {.kind = FACT_UNEQUAL, .variable = variables[0], .other = variables[1]};
      for (Branch *branch = list; branch; branch = branch->next) {
        TRY(branch_add(work, branch, unequal));
      }
      all->items[i] = NULL;
    }
  }
  return RDFCARD_OK;
}

/* Conditions on one variable are taken together, as the two ends of a range are far from
 * independent. So are all that have several. */
static rdfcard_status filter_values(Estimation *work, Conditions *on_values, Branch *branch) {
  Keyed *order = ARENA_ARRAY(&work->arena, Keyed, on_values->count);
  const Node **sorted = ARENA_ARRAY(&work->arena, const Node *, on_values->count);
  TRY_MEMORY(order && sorted);
  for (uint32_t i = 0; i < on_values->count; i++) {
    order[i] = (Keyed){pack_pair(values_find_input(work, branch, on_values->items[i]), i), i};
  }
  sort_keyed(order, on_values->count);
  for (size_t i = 0, first = 0; i < on_values->count && !estimation_is_late(work); i++) {
    sorted[i] = on_values->items[order[i].value];
    if (i + 1 == on_values->count || pair_high(order[i + 1].key) != pair_high(order[i].key)) {
      Selectivity found;
      TRY(values_selectivity(work, branch, sorted + first, i + 1 - first, &found));
      TRY(scale_by(work, branch, sorted + first, i + 1 - first, found));
      first = i + 1;
    }
  }
  return RDFCARD_OK;
}

static rdfcard_status filter_branch(Estimation *work, const Conditions *all, Conditions *on_values,
                                    Branch *branch) {
  on_values->count = 0;
  for (size_t i = 0; i < all->count && !estimation_is_late(work); i++) {
    const Node *condition = all->items[i];
    if (condition && needs_model(work, branch, condition)) {
      Selectivity found = {.share = 1};
      TRY(find_selectivity(work, branch, condition, &found.share));
      TRY(scale_by(work, branch, &condition, 1, found));
    } else if (condition) {
      TRY(VECTOR_PUSH(*on_values, condition));
    }
  }
  return filter_values(work, on_values, branch);
}

static rdfcard_status filter_list(Estimation *work, const Node *conjuncts, Conditions lists[2],
                                  Branch **list) {
  FOR_CHILDREN (conjunct, conjuncts) {
    TRY(VECTOR_PUSH(lists[0], conjunct));
  }
  TRY(take_inequalities(work, &lists[0], *list));
  for (size_t i = 0; i < lists[0].count && !estimation_is_late(work); i++) {
    TRY(lists[0].items[i] ? put_terms_in(work, &lists[0].items[i], list) : RDFCARD_OK);
    work->squared_margin += lists[0].items[i] ? MARGIN_OF_FILTER : 0;
  }
  for (Branch *branch = *list; branch; branch = branch->next) {
    TRY(filter_branch(work, &lists[0], &lists[1], branch));
  }
  return RDFCARD_OK;
}

rdfcard_status apply_filters(Estimation *work, const Node *conjuncts, Branch **list) {
  Conditions lists[2] = {0};
  const rdfcard_status status = filter_list(work, conjuncts, lists, list);
  VECTOR_FREE(lists[0]);
  VECTOR_FREE(lists[1]);
  return status;
}
