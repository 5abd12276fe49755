/* Paths with *, + and ?, as chains of growing length whose inner nodes are hidden. */
#include "estimator/from_summary/query/operators.h"

enum {
  LONGEST_MEASURED = 16,
  LONGEST_KEPT = 3, /* these take on the rows of the longer ones */
};

static const char REPETITION[] = "a path with * or +";

/* What repeating multiplies the rows of a step by, if that is no single link. Fit it with
 * `scripts/study --fit`. */
static const double GUESSED_GROWTH = 2;

static rdfcard_status add_chain(Estimation *work, Triple step, uint32_t length, Branch *branch) {
  const uint32_t end = step.at[OBJECT];
  for (uint32_t i = 1; i <= length; i++) {
    step.at[OBJECT] = i == length ? end : work->term_limit++;
    TRY(branch_add_triple(work, branch, step));
    TRY(i == length
            ? RDFCARD_OK
            : branch_add(work, branch, (Fact){.kind = FACT_HIDDEN, .variable = step.at[OBJECT]}));
    step.at[SUBJECT] = step.at[OBJECT];
  }
  return RDFCARD_OK;
}

/* All pairs of a subject and an object of the link, as far as its ends are variables. */
static rdfcard_status count_pairs(Estimation *work, Triple step, double *pairs) {
  *pairs = 1;
  for (Direction side = OUT; side <= IN; side++) {
    const Triple open = {{work->term_limit, step.at[PREDICATE], work->term_limit + 1}};
    work->term_limit += 2;
    Branch ends = {.scale = 1};
    Refined size = {.mean = 1};
    TRY(branch_add_triple(work, &ends, open));
    TRY(branch_add(
        work, &ends,
        (Fact){.kind = FACT_HIDDEN, .variable = open.at[start_position(reverse(side))]}));
    TRY(estimation_is_constant(work, step.at[start_position(side)])
            ? RDFCARD_OK
            : branch_measure(work, &ends, &size));
    *pairs *= size.mean;
  }
  return RDFCARD_OK;
}

/* Pairs that the shorter chains have are taken to come again in proportion. */
static rdfcard_status find_factor(Estimation *work, Triple step, uint32_t *lengths,
                                  double *factor) {
  double pairs = 0;
  double total = 0;
  double kept = 0;
  TRY(count_pairs(work, step, &pairs));
  *lengths = 1;
  for (uint32_t length = 1; length <= LONGEST_MEASURED && pairs > 0 && !estimation_is_late(work);
       length++) {
    Branch chain = {.scale = 1};
    Refined size;
    TRY(add_chain(work, step, length, &chain));
    TRY(branch_measure(work, &chain, &size));
    const double added = MIN(size.mean, pairs) * MAX(1 - total / pairs, 0);
    total += added;
    kept += length <= LONGEST_KEPT ? size.mean : 0;
    *lengths = MIN(length, LONGEST_KEPT);
    if (size.estimate == 0 || (length >= LONGEST_KEPT && added < 0.01 * total)) {
      break;
    }
  }
  *factor = kept > 0 ? total / kept : 1;
  return RDFCARD_OK;
}

static rdfcard_status add_repetitions(Estimation *work, const Branch *branch, Triple step,
                                      Branch **list) {
  for (int position = 0; position < POSITIONS; position++) {
    step.at[position] = branch_resolve(branch, step.at[position]);
  }
  uint32_t lengths = 1;
  double factor = 1;
  TRY(find_factor(work, step, &lengths, &factor));
  for (uint32_t length = 1; length <= lengths; length++) {
    Branch chain = {branch->facts, saturate(branch->scale * factor), NULL};
    TRY(add_chain(work, step, length, &chain));
    TRY(branches_push(work, list, chain));
  }
  return RDFCARD_OK;
}

static rdfcard_status add_no_step(Estimation *work, Branch branch, Triple ends, Branch **list) {
  if (!branch_binds(work, &branch, ends.at[SUBJECT]) &&
      !branch_binds(work, &branch, ends.at[OBJECT])) {
    const Summary *summary = work->model->summary;
    branch.scale =
        saturate(branch.scale * MAX((double)summary->term_count - summary->predicate_count, 1));
    TRY(branch_add(
        work, &branch,
        (Fact){.kind = FACT_COMPUTED, .variable = branch_resolve(&branch, ends.at[OBJECT])}));
  }
  TRY(branch_unify(work, &branch, ends.at[SUBJECT], ends.at[OBJECT]));
  return branches_push(work, list, branch);
}

rdfcard_status apply_path(Estimation *work, const Operator *path, Branch **list) {
  const NodeKind kind = path->node->kind;
  const Operator *step = path->first;
  const bool is_link = step->first == step->last && step->first->kind == OP_TRIPLE;
  Branch *all = NULL;
  if (kind != NODE_AT_MOST_ONE) {
    estimation_guess(work, REPETITION);
    work->is_pruned = true;
  }
  for (const Branch *branch = *list; branch; branch = branch->next) {
    Branch *steps = NULL;
    if (is_link && kind != NODE_AT_MOST_ONE) {
      TRY(add_repetitions(work, branch, step->first->triple, &steps));
    } else {
      const Branch grown = {branch->facts,
                            branch->scale * (kind == NODE_AT_MOST_ONE ? 1 : GUESSED_GROWTH), NULL};
      TRY(branch_extend(work, &grown, step, &steps));
    }
    branches_append(&all, steps);
    TRY(kind == NODE_ONE_OR_MORE ? RDFCARD_OK : add_no_step(work, *branch, path->triple, &all));
  }
  *list = all;
  return RDFCARD_OK;
}
