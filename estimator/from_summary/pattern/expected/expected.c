#include "estimator/from_summary/pattern/expected/expected.h"

#include "base/union_find.h"

#include <float.h>

enum {
  ARENA_KEPT = 1 << 20,
  /* What rationals may add to a step, in nanoseconds. A variance has far more and smaller ones. */
  EXACT_COST_OF_MEAN = 40,
  EXACT_COST_OF_VARIANCE = 10
};

rdfcard_status expansion_init(Expansion *expansion, const Summary *summary) {
  *expansion = (Expansion){.folder = {.store = &expansion->store,
                                      .cumulants = &expansion->cumulants,
                                      .arena = &expansion->arena}};
  return store_init(&expansion->store, summary);
}

void expansion_free(Expansion *expansion) {
  store_free(&expansion->store);
  cumulants_free(&expansion->cumulants);
  arena_free(&expansion->arena);
  folder_free(&expansion->folder);
  interner_free(&expansion->variants);
  VECTOR_FREE(expansion->variant_counts);
  interner_free(&expansion->partitions);
  VECTOR_FREE(expansion->partition_is_empty);
  VECTOR_FREE(expansion->frontier);
}

/* Adds the term in which no atoms merge: formula (1) of the paper. */
static rdfcard_status add_unmerged(Expansion *expansion, const Conjunction *conjunction, Sum *sum,
                                   bool *empty) {
  TRY(atom_set_build(conjunction, conjunction->atom_count, &expansion->arena, &expansion->set));
  TRY(partition_prepare(expansion));
  return partition_add(expansion, NULL, 0, 1, sum, empty);
}

/* The cardinality of one atom with only its constants kept. */
static rdfcard_status atom_size(Expansion *expansion, const Conjunction *conjunction, Triple atom,
                                long double *size) {
  Conjunction single = {&atom,
                        NULL,
                        1,
                        conjunction->constant_count,
                        conjunction->constant_count,
                        conjunction->constants,
                        conjunction->names,
                        .numbers = NULL};
  for (int position = 0; position < POSITIONS; position++) {
    atom.at[position] =
        is_constant(conjunction, atom.at[position]) ? atom.at[position] : single.term_count++;
  }
  Sum sum = {0};
  bool empty = true;
  const ArenaMark mark = arena_mark(&expansion->arena);
  TRY(add_unmerged(expansion, &single, &sum, &empty));
  arena_release(&expansion->arena, mark);
  *size = sum.real;
  return RDFCARD_OK;
}

/* The atom with a fresh variable in place of each variable but that at `kept`. */
static Triple loosen(Conjunction *forest, Triple atom, int kept) {
  for (int position = 0; position < POSITIONS; position++) {
    if (position != kept && !is_constant(forest, atom.at[position])) {
      atom.at[position] = forest->term_count++;
    }
  }
  return atom;
}

/* Makes a forest of the conjunction, and a number to scale its cardinality by. An atom that closes
 * a cycle is taken to pair its subjects and objects at random, and a join on a predicate to be
 * independent of the rest. */
static rdfcard_status cut_cycles(Expansion *expansion, const Conjunction *conjunction,
                                 Conjunction *forest, long double *scale) {
  Arena *arena = &expansion->arena;
  const uint32_t *occurrences = conjunction_occurrences(conjunction, arena);
  uint32_t *parents = ARENA_ARRAY(arena, uint32_t, conjunction->term_count);
  *forest = *conjunction;
  forest->atom_count = 0;
  forest->atoms = ARENA_ARRAY(arena, Triple, 2 * (size_t)conjunction->atom_count);
  uint32_t *replaced = ARENA_ZEROED(arena, uint32_t, conjunction->term_count);
  TRY_MEMORY(occurrences && parents && forest->atoms && replaced);
  sets_reset(parents, conjunction->term_count);
  for (uint32_t i = 0; i < conjunction->atom_count; i++) {
    Triple atom = conjunction->atoms[i];
    const uint32_t predicate = atom.at[PREDICATE];
    if (!is_constant(conjunction, predicate) && ++replaced[predicate] < occurrences[predicate]) {
      atom.at[PREDICATE] = forest->term_count++;
      *scale /= MAX(expansion->store.summary->predicate_count, 1);
    }
    if (is_constant(conjunction, atom.at[SUBJECT]) || is_constant(conjunction, atom.at[OBJECT]) ||
        atom.at[SUBJECT] == atom.at[OBJECT] ||
        sets_join(parents, atom.at[SUBJECT], atom.at[OBJECT])) {
      forest->atoms[forest->atom_count++] = atom;
      continue;
    }
    long double size = 0;
    TRY(atom_size(expansion, conjunction, atom, &size));
    *scale /= fmaxl(size, 1);
    forest->atoms[forest->atom_count++] = loosen(forest, atom, SUBJECT);
    forest->atoms[forest->atom_count++] = loosen(forest, atom, OBJECT);
  }
  return RDFCARD_OK;
}

/* For when even formula (1) is too much work. This takes one pass over the edges for each atom. */
static rdfcard_status add_relaxed(Expansion *expansion, const Conjunction *conjunction, Sum *sum) {
  const uint64_t spent = expansion->store.work;
  store_restart(&expansion->store, NULL, UINT64_MAX);
  expansion->store.work = spent;
  Conjunction forest;
  long double scale = 1;
  bool empty = true;
  *sum = (Sum){0};
  TRY(cut_cycles(expansion, conjunction, &forest, &scale));
  const rdfcard_status status = add_unmerged(expansion, &forest, sum, &empty);
  sum->real = status == RDFCARD_OK ? sum->real * scale : DBL_MAX;
  sum->magnitude = 0;
  return status == RDFCARD_ERR_LIMIT ? RDFCARD_OK : status;
}

static void settle(const Sum *sum, Moment *moment) {
  const double value = sum->ratio ? mpq_get_d(sum->ratio) : (double)sum->real;
  const double noise = sum->ratio ? 0 : 8 * DBL_EPSILON * sum->magnitude;
  if (isfinite(value)) {
    moment->value = value > noise ? value : 0;
  } else {
    moment->value = DBL_MAX;
    moment->approximate |= !sum->ratio;
  }
}

static rdfcard_status compute_mean(Expansion *expansion, const Conjunction *conjunction, Sum *sum,
                                   Moment *mean) {
  const rdfcard_status status = add_unmerged(expansion, conjunction, sum, &mean->empty);
  if (status == RDFCARD_ERR_LIMIT) {
    *mean = (Moment){.approximate = true};
    TRY(add_relaxed(expansion, conjunction, sum));
  } else if (status != RDFCARD_OK) {
    return status;
  } else if (!mean->empty) {
    const Sum unmerged = {.real = sum->real};
    bool complete = false;
    TRY(lattice_add(expansion, false, sum, &complete));
    mean->approximate = !complete;
    *sum = complete || sum->real > 0 ? *sum : unmerged;
  }
  settle(sum, mean);
  return RDFCARD_OK;
}

static rdfcard_status compute_unmerged(Expansion *expansion, const Conjunction *conjunction,
                                       Sum *sum, Moment *mean) {
  TRY(add_unmerged(expansion, conjunction, sum, &mean->empty));
  settle(sum, mean);
  return RDFCARD_OK;
}

/* The partitions without a block that spans both copies sum to the square of the mean, so leaving
 * them out gives the variance without a subtraction. */
static rdfcard_status compute_variance(Expansion *expansion, const Conjunction *conjunction,
                                       Sum *sum, Moment *variance) {
  Conjunction doubled;
  bool complete = false;
  TRY(conjunction_double(conjunction, &expansion->arena, &doubled));
  TRY(atom_set_build(&doubled, conjunction->atom_count, &expansion->arena, &expansion->set));
  TRY(partition_prepare(expansion));
  TRY(lattice_add(expansion, true, sum, &complete));
  variance->approximate = !complete;
  settle(sum, variance);
  return RDFCARD_OK;
}

static rdfcard_status run(rdfcard_status (*compute)(Expansion *, const Conjunction *, Sum *,
                                                    Moment *),
                          Expansion *expansion, const Conjunction *conjunction, uint64_t work_limit,
                          mpq_ptr ratio, Moment *moment) {
  const uint64_t cost = compute == compute_variance ? EXACT_COST_OF_VARIANCE : EXACT_COST_OF_MEAN;
  Rationals *exact = ratio ? rationals_new(MIN(work_limit, UINT64_MAX / 64) * cost) : NULL;
  if (ratio) {
    TRY_MEMORY(exact);
    mpq_set_ui(ratio, 0, 1);
  }
  *moment = (Moment){0};
  store_restart(&expansion->store, exact, work_limit);
  arena_reset(&expansion->arena, ARENA_KEPT);
  Sum sum = {.ratio = ratio};
  const rdfcard_status status = compute(expansion, conjunction, &sum, moment);
  moment->work = expansion->store.work;
  store_restart(&expansion->store, NULL, 0);
  const bool is_spent = exact && rationals_are_spent(exact);
  rationals_free(exact);
  if (is_spent && status == RDFCARD_OK) {
    TRY(run(compute, expansion, conjunction, work_limit, NULL, moment));
    moment->approximate = true;
  }
  return status;
}

rdfcard_status expected_mean(Expansion *expansion, const Conjunction *conjunction,
                             uint64_t work_limit, mpq_ptr ratio, Moment *mean) {
  return run(compute_mean, expansion, conjunction, work_limit, ratio, mean);
}

rdfcard_status expected_variance(Expansion *expansion, const Conjunction *conjunction,
                                 uint64_t work_limit, mpq_ptr ratio, Moment *variance) {
  return run(compute_variance, expansion, conjunction, work_limit, ratio, variance);
}

rdfcard_status expected_unmerged(Expansion *expansion, const Conjunction *conjunction,
                                 uint64_t work_limit, Moment *mean) {
  return run(compute_unmerged, expansion, conjunction, work_limit, NULL, mean);
}
