#include "estimator/from_summary/query/branch.h"

#include <stdio.h>

/* The squared log margin that a guess adds. Fit it with `scripts/study --fit`. */
static const double MARGIN_OF_GUESS = 3;

void estimation_guess(Estimation *work, const char *name) {
  const size_t before = work->guesses->count;
  guesses_add(work->guesses, name);
  work->squared_margin += MARGIN_OF_GUESS * (double)(work->guesses->count - before);
}

rdfcard_status estimation_add_constant(Estimation *work, Text text, uint32_t *term) {
  if (!work->widened) {
    TRY_MEMORY(work->widened = ARENA_COPY(&work->arena, Query, work->query, 1));
    work->widened->terms = (Interner){0};
  }
  Interner *terms = &work->widened->terms;
  for (uint32_t next = interner_count(terms); next < work->term_limit; next++) {
    char own[32];
    (void)snprintf(own, sizeof own, "?[] %u", next);
    TRY(interner_add(terms,
                     next < query_term_count(work->query) ? query_term(work->query, next)
                                                          : (Text){own, strlen(own)},
                     term));
  }
  work->query = work->widened;
  TRY(interner_add(terms, text, term));
  work->term_limit = interner_count(terms);
  return RDFCARD_OK;
}

rdfcard_status estimation_find_relation(Estimation *work, uint32_t predicate, uint32_t *relation) {
  const Summary *summary = work->model->summary;
  TermEntry entry = {NONE, NONE};
  TRY(estimation_is_constant(work, predicate)
          ? term_table_find(&summary->terms, query_term(work->query, predicate), &entry,
                            work->error)
          : RDFCARD_OK);
  *relation = MIN(entry.bucket == NONE ? NONE : summary->relation_of[entry.bucket],
                  summary->relation_count);
  return RDFCARD_OK;
}

rdfcard_status branch_add(Estimation *work, Branch *branch, Fact fact) {
  fact.earlier = branch->facts;
  const Fact *added = ARENA_COPY(&work->arena, Fact, &fact, 1);
  TRY_MEMORY(added);
  branch->facts = added;
  work->work += 50;
  return RDFCARD_OK;
}

rdfcard_status branch_add_triple(Estimation *work, Branch *branch, Triple triple) {
  return branch_add(work, branch, (Fact){.kind = FACT_ATOM, .atom = quad_of(triple, work->graph)});
}

const Fact *branch_find(const Branch *branch, FactKind kind, uint32_t variable) {
  const Fact *fact = branch->facts;
  while (fact && (fact->kind != kind || fact->variable != variable)) {
    fact = fact->earlier;
  }
  return fact;
}

uint32_t branch_resolve(const Branch *branch, uint32_t term) {
  for (const Fact *alias; (alias = branch_find(branch, FACT_ALIAS, term));) {
    term = alias->other;
  }
  return term;
}

bool branch_has_atom_with(const Branch *branch, uint32_t variable) {
  for (const Fact *fact = branch->facts; fact; fact = fact->earlier) {
    FOR_ATOM_TERMS (term, fact) {
      if (*term == variable) {
        return true;
      }
    }
    if (fact->kind == FACT_ALIAS && fact->other == variable &&
        branch_has_atom_with(&(Branch){.facts = fact->earlier}, fact->variable)) {
      return true;
    }
  }
  return false;
}

bool branch_binds(const Estimation *work, const Branch *branch, uint32_t term) {
  term = branch_resolve(branch, term);
  return estimation_is_constant(work, term) || branch_has_atom_with(branch, term) ||
         branch_find(branch, FACT_COMPUTED, term);
}

rdfcard_status branch_unify(Estimation *work, Branch *branch, uint32_t a, uint32_t b) {
  a = branch_resolve(branch, a);
  b = branch_resolve(branch, b);
  if (estimation_is_constant(work, a) || branch_find(branch, FACT_COMPUTED, a)) {
    SWAP(uint32_t, a, b);
  }
  branch->scale *= a == b || !estimation_is_constant(work, a);
  return a == b || branch->scale == 0
             ? RDFCARD_OK
             : branch_add(work, branch, (Fact){.kind = FACT_ALIAS, .variable = a, .other = b});
}

rdfcard_status branches_push(Estimation *work, Branch **list, Branch branch) {
  branch.next = *list;
  Branch *added = ARENA_COPY(&work->arena, Branch, &branch, 1);
  TRY_MEMORY(added);
  *list = added;
  return RDFCARD_OK;
}

rdfcard_status branches_copy(Estimation *work, const Branch *list, Branch **copy) {
  for (*copy = NULL; list; list = list->next) {
    TRY(branches_push(work, copy, *list));
  }
  return RDFCARD_OK;
}

void branches_append(Branch **list, Branch *more) {
  while (*list) {
    list = &(*list)->next;
  }
  *list = more;
}

size_t branches_count(const Branch *list) {
  size_t count = 0;
  for (; list; list = list->next) {
    count++;
  }
  return count;
}

void estimation_free(Estimation *work) {
  if (work->widened) {
    interner_free(&work->widened->terms);
  }
  map_free(&work->place_of_measured);
  VECTOR_FREE(work->measured);
  arena_free(&work->marginals);
  map_free(&work->verdicts);
  arena_free(&work->arena);
  calculator_free(&work->calculator);
}
