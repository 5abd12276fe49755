/* The keys that several branches have, which DISTINCT and GROUP BY count once. */
#include "estimator/from_summary/query/operators.h"

enum {
  MOST_COMPARED = 2 /* larger branches, for each one */
};

/* The share of a smaller branch's keys that a larger one is taken not to have where they are
 * computed, and the squared log margin of an overlap. Fit them with `scripts/study --fit`. */
static const double NEW_KEYS = 0.7;
static const double MARGIN_OF_OVERLAP = 0.1;

typedef struct {
  Branch *branch;
  double scale; /* before any discount */
  double size;
} Part;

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

static bool has_computed_key(const Node *keys, const Branch *branch) {
  bool has = false;
  FOR_CHILDREN (key, keys) {
    has |= branch_find(branch, FACT_COMPUTED, branch_resolve(branch, key->term)) != NULL;
  }
  return has;
}

static const Fact *find_common_facts(const Fact *a, const Fact *b) {
  for (const Fact *own = a; own; own = own->earlier) {
    for (const Fact *other = b; other; other = other->earlier) {
      if (own == other) {
        return own;
      }
    }
  }
  return NULL;
}

static bool narrows(const Branch *branch, const Fact *common) {
  const Fact *fact = branch->facts;
  while (fact != common && fact->kind != FACT_ATOM && fact->kind != FACT_ALIAS) {
    fact = fact->earlier;
  }
  return fact != common;
}

/* Joins a branch with what another has added to their common facts, on the keys. */
static rdfcard_status join_on_keys(Estimation *work, const Node *keys, const Branch *other,
                                   const Fact *common, Branch *both) {
  uint32_t *copies = ARENA_NONES(&work->arena, work->term_limit);
  TRY_MEMORY(copies);
  const Branch shared = {common, 1, NULL};
  FOR_CHILDREN (key, keys) {
    const uint32_t term = branch_resolve(other, key->term);
    copies[term] = estimation_is_constant(work, term) ? NONE : key->term;
    TRY(copies[term] == NONE ? branch_unify(work, both, key->term, term) : RDFCARD_OK);
  }
  for (const Fact *fact = other->facts; fact != common; fact = fact->earlier) {
    Fact copy = *fact;
    FOR_ATOM_TERMS (own, fact) {
      const uint32_t term = branch_resolve(other, *own);
      const bool stays = estimation_is_constant(work, term) || branch_has_atom_with(&shared, term);
      if (!stays && copies[term] == NONE) {
        copies[term] = work->term_limit++;
        TRY(branch_add(work, both, (Fact){.kind = FACT_HIDDEN, .variable = copies[term]}));
      }
      copy.atom.at[own - fact->atom.at] = stays ? term : copies[term];
    }
    TRY(fact->kind == FACT_ATOM ? branch_add(work, both, copy) : RDFCARD_OK);
  }
  return RDFCARD_OK;
}

/* The share of the smaller part's keys that the larger one has. */
static rdfcard_status measure_overlap(Estimation *work, const Node *keys, const Part *own,
                                      const Part *other, double *share) {
  const Fact *common = find_common_facts(own->branch->facts, other->branch->facts);
  const Part *whole = !narrows(own->branch, common)     ? own
                      : !narrows(other->branch, common) ? other
                                                        : NULL;
  if (has_computed_key(keys, own->branch) || has_computed_key(keys, other->branch) ||
      estimation_is_late(work)) {
    *share = other->size > 1 ? 1 - NEW_KEYS : other->size;
  } else if (whole) {
    /* The two sides of an OPTIONAL share only the keys that there is no other room for. */
    *share = (own->size + other->size - whole->size / MIN(whole->scale, 1)) / own->size;
  } else {
    Branch both = {own->branch->facts, own->scale * MIN(other->scale, 1), NULL};
    Refined size;
    TRY(join_on_keys(work, keys, other->branch, common, &both));
    TRY(branch_measure(work, &both, &size));
    *share = size.mean / own->size;
  }
  *share = MIN(MAX(*share, 0), 1 - 1e-9);
  return RDFCARD_OK;
}

rdfcard_status discount_overlaps(Estimation *work, const Node *keys, Branch *list) {
  Part parts[2 * MOST_BRANCHES + 1];
  size_t count = 0;
  double total = 0;
  for (Branch *branch = list; branch && list->next; branch = branch->next) {
    Refined size;
    TRY(branch_measure(work, branch, &size));
    size_t place = count++;
    for (; place && parts[place - 1].size < size.mean; place--) {
      parts[place] = parts[place - 1];
    }
    parts[place] = (Part){branch, branch->scale, size.mean};
    total += size.mean;
  }
  for (const Part *own = parts; own < parts + count && own->size > total * 1e-3; own++) {
    size_t compared = 0;
    for (const Part *other = parts; other < own && compared < MOST_COMPARED; other++) {
      if (may_overlap(work, keys, own->branch, other->branch)) {
        double share = 0;
        TRY(measure_overlap(work, keys, own, other, &share));
        own->branch->scale *= 1 - share;
        work->squared_margin += compared++ ? 0 : MARGIN_OF_OVERLAP / (double)count;
      }
    }
  }
  return RDFCARD_OK;
}
