#include "tests/support/reference.h"

#include "base/union_find.h"

enum {
  MOST_TERMS = REFERENCE_MOST_ATOMS * POSITIONS,
  LARGEST_BASE = 877 /* Bell(7) */
};

typedef struct {
  uint32_t block_of[REFERENCE_MOST_ATOMS]; /* a block is named by its first atom */
  uint32_t least_term[MOST_TERMS];         /* the substitution gamma */
} Partition;

typedef struct {
  const Summary *summary;
  const Conjunction *query;
  Partition base[LARGEST_BASE]; /* finer partitions come later */
  uint32_t base_size;
  int32_t chains[LARGEST_BASE][LARGEST_BASE]; /* K(P, P') */

  uint32_t answer[MOST_TERMS];                   /* tau, and the buckets of the constants */
  const uint64_t *edge_of[REFERENCE_MOST_ATOMS]; /* the weight, whose address names the edge */
  mpz_t expansions[LARGEST_BASE];                /* N of each partition; 0 if not satisfied */
  mpq_ptr total;
} Reference;

static bool unify(const Conjunction *query, Partition *partition) {
  sets_reset(partition->least_term, query->term_count);
  for (uint32_t atom = 0; atom < query->atom_count; atom++) {
    for (int position = 0; position < POSITIONS; position++) {
      sets_join(partition->least_term, query->atoms[atom].at[position],
                query->atoms[partition->block_of[atom]].at[position]);
    }
  }
  for (uint32_t term = 0; term < query->term_count; term++) {
    partition->least_term[term] = sets_find(partition->least_term, term);
    if (is_constant(query, term) && partition->least_term[term] != term) {
      return false;
    }
  }
  return true;
}

static void list_base(Reference *reference, Partition partition, uint32_t atom) {
  if (atom == reference->query->atom_count) {
    if (unify(reference->query, &partition)) {
      reference->base[reference->base_size++] = partition;
    }
    return;
  }
  for (uint32_t block = 0; block <= atom; block++) {
    partition.block_of[atom] = block;
    if (partition.block_of[block] == block) {
      list_base(reference, partition, atom + 1);
    }
  }
}

static bool refines(const Reference *reference, uint32_t fine, uint32_t coarse) {
  const uint32_t *outer = reference->base[coarse].block_of;
  for (uint32_t atom = 0; atom < reference->query->atom_count; atom++) {
    if (outer[atom] != outer[reference->base[fine].block_of[atom]]) {
      return false;
    }
  }
  return true;
}

/* Even chains less odd ones. A chain's first step changes its parity. */
static void count_chains(Reference *reference) {
  for (uint32_t from = 0; from < reference->base_size; from++) {
    reference->chains[from][from] = 1;
    for (uint32_t next = 0; next < from; next++) {
      const bool is_step = refines(reference, from, next);
      for (uint32_t to = 0; is_step && to <= next; to++) {
        reference->chains[from][to] -= reference->chains[next][to];
      }
    }
  }
}

static void count_expansions(const Reference *reference, const Partition *partition, mpz_t count) {
  mpz_set_ui(count, 1);
  for (uint32_t term = reference->query->constant_count; term < reference->query->term_count;
       term++) {
    const uint32_t least = partition->least_term[term];
    const uint32_t bucket = reference->answer[term];
    mpz_mul_ui(count, count,
               least == term ? reference->summary->bucket_sizes[bucket]
                             : bucket == reference->answer[least]);
  }
}

/* Multiplies by F: the chance that a world holds a given distinct triple for each block. */
static void multiply_by_chance(const Reference *reference, const Partition *partition,
                               mpq_t value) {
  mpz_t room;
  mpz_init(room);
  for (uint32_t atom = 0; atom < reference->query->atom_count && mpq_sgn(value); atom++) {
    uint64_t drawn = 0;
    for (uint32_t earlier = 0; earlier < atom; earlier++) {
      drawn += partition->block_of[earlier] == earlier &&
               reference->edge_of[earlier] == reference->edge_of[atom];
    }
    mpz_set_ui(room, 1);
    for (int position = 0; position < POSITIONS; position++) {
      const uint32_t bucket = reference->answer[reference->query->atoms[atom].at[position]];
      mpz_mul_ui(room, room, reference->summary->bucket_sizes[bucket]);
    }
    if (partition->block_of[atom] == atom) {
      mpz_sub_ui(room, room, drawn);
      mpz_mul_ui(mpq_numref(value), mpq_numref(value), *reference->edge_of[atom] - drawn);
      if (mpq_sgn(value)) {
        mpz_mul(mpq_denref(value), mpq_denref(value), room);
      }
    }
  }
  mpq_canonicalize(value);
  mpz_clear(room);
}

static void add_answer(Reference *reference) {
  mpq_t term;
  mpq_init(term);
  for (uint32_t from = 0; from < reference->base_size; from++) {
    count_expansions(reference, &reference->base[from], reference->expansions[from]);
    if (!mpz_sgn(reference->expansions[from])) {
      continue;
    }
    mpq_set_ui(term, 0, 1);
    for (uint32_t to = 0; to <= from; to++) {
      const int32_t chains = reference->chains[from][to];
      (chains < 0 ? mpz_submul_ui : mpz_addmul_ui)(mpq_numref(term), reference->expansions[to],
                                                   (unsigned long)labs(chains));
    }
    multiply_by_chance(reference, &reference->base[from], term);
    mpq_add(reference->total, reference->total, term);
  }
  mpq_clear(term);
}

static bool extend_answer(Reference *reference, Triple atom, Triple edge) {
  for (int position = 0; position < POSITIONS; position++) {
    uint32_t *bucket = &reference->answer[atom.at[position]];
    if (*bucket != NONE && *bucket != edge.at[position]) {
      return false;
    }
    *bucket = edge.at[position];
  }
  return true;
}

static void list_answers(Reference *reference, uint32_t atom) {
  if (atom == reference->query->atom_count) {
    add_answer(reference);
    return;
  }
  uint32_t before[MOST_TERMS];
  memcpy(before, reference->answer, sizeof before);
  for (uint32_t index = 0; index < reference->summary->relation_count; index++) {
    const Relation *relation = &reference->summary->relations[index];
    const EdgeMatrix *matrix = &relation->sides[OUT];
    for (uint32_t i = 0, row = 0; i < relation->edge_count; i++) {
      row += i == matrix->starts[row + 1];
      const Triple edge = {{matrix->rows[row], relation->predicate, matrix->columns[i]}};
      if (extend_answer(reference, reference->query->atoms[atom], edge)) {
        reference->edge_of[atom] = &matrix->weights[i];
        list_answers(reference, atom + 1);
      }
      memcpy(reference->answer, before, sizeof before);
    }
  }
}

rdfcard_status reference_mean(const Summary *summary, const Conjunction *conjunction, mpq_t mean) {
  if (conjunction->atom_count > REFERENCE_MOST_ATOMS || conjunction->term_count > MOST_TERMS) {
    return RDFCARD_ERR_LIMIT;
  }
  Reference *reference = NEW_ZEROED(Reference, 1);
  TRY_MEMORY(reference);
  reference->summary = summary;
  reference->query = conjunction;
  reference->total = mean;
  mpq_set_ui(mean, 0, 1);
  list_base(reference, (Partition){0}, 0);
  count_chains(reference);
  for (uint32_t term = 0; term < conjunction->term_count; term++) {
    reference->answer[term] =
        is_constant(conjunction, term) ? conjunction->constants[term].bucket : NONE;
  }
  for (uint32_t i = 0; i < reference->base_size; i++) {
    mpz_init(reference->expansions[i]);
  }
  list_answers(reference, 0);
  for (uint32_t i = 0; i < reference->base_size; i++) {
    mpz_clear(reference->expansions[i]);
  }
  free(reference);
  return RDFCARD_OK;
}

rdfcard_status reference_variance(const Summary *summary, const Conjunction *conjunction,
                                  mpq_t variance) {
  Arena arena = {0};
  Conjunction doubled;
  mpq_t mean;
  mpq_init(mean);
  rdfcard_status status = conjunction_double(conjunction, &arena, &doubled);
  status = status != RDFCARD_OK ? status : reference_mean(summary, &doubled, variance);
  status = status != RDFCARD_OK ? status : reference_mean(summary, conjunction, mean);
  mpq_mul(mean, mean, mean);
  mpq_sub(variance, variance, mean);
  mpq_clear(mean);
  arena_free(&arena);
  return status;
}
