/* A query's modifiers and forms. */
#include "estimator/from_summary/pattern/refined/explain.h"
#include "estimator/from_summary/query/operators.h"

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

void estimation_start(Estimation *work) {
  const Node *from = work->query->from.first;
  work->term_limit = query_term_count(work->query);
  work->calculator.query = work->query;
  work->graph = from && !from->next && summary_knows_graphs(work->summary) ? from->term : NONE;
}

rdfcard_status estimation_run(Estimation *work, Refined *size) {
  const Select *select = work->query->select;
  Branch *list = NULL;
  estimation_start(work);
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
