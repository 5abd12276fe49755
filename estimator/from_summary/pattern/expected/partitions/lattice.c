/* Walks up the lattice of partitions by merging two blocks at a time. It goes on from the largest
 * term first, so what a limit cuts off tends to be small, and never from one without support. */
#include "estimator/from_summary/pattern/expected/partitions/expansion.h"

enum {
  STEPS_PER_CANDIDATE = 40,
  MOST_PARTITIONS = 1 << 20
};

typedef struct {
  Expansion *expansion;
  Sum *sum;
  mpq_t exact_term;
  bool spanning_only;
  bool complete;
} Walk;

typedef struct {
  Mask blocks[MASK_BITS];
  uint32_t count;
} Partition;

/* Turns normalized blocks, which overlap in their twins, into disjoint ones. */
static Partition realize(const AtomSet *set, Text key) {
  Partition partition;
  partition.count = (uint32_t)(key.length / sizeof(Mask));
  Mask used = 0;
  for (uint32_t i = 0; i < partition.count; i++) {
    Mask block = 0;
    for (Mask rest = load_u64((const uint8_t *)key.bytes + i * sizeof(Mask)); rest;
         rest &= rest - 1) {
      block |= mask_of(mask_first(set->twins[mask_first(rest)] & ~used & ~block));
    }
    partition.blocks[i] = block;
    used |= block;
  }
  return partition;
}

static Mask all_atoms(const AtomSet *set) {
  return set->mergeable == MASK_BITS ? UINT64_MAX : mask_of(set->mergeable) - 1;
}

/* Swapping the two copies changes no sum either, so the lower of a key and its mirror image stands
 * for both. Says whether they differ. */
static bool choose_image(const Walk *walk, Mask *key, uint32_t count) {
  const AtomSet *set = &walk->expansion->set;
  if (!walk->spanning_only || set->overflowed) {
    return false;
  }
  Mask mirrored[MASK_BITS];
  for (uint32_t i = 0; i < count; i++) {
    mirrored[i] = atom_set_mirror(set, key[i]);
  }
  sort_u64(mirrored, count);
  const int order = memcmp(mirrored, key, count * sizeof *key);
  if (order < 0) {
    memcpy(key, mirrored, count * sizeof *key);
  }
  return order != 0;
}

/* The terms of one partition nearly cancel, so they are added together or not at all. */
static rdfcard_status evaluate(Walk *walk, uint32_t id, uint64_t images, bool *empty) {
  Expansion *expansion = walk->expansion;
  const AtomSet *set = &expansion->set;
  const Partition partition = realize(set, interner_text(&expansion->partitions, id));
  const uint64_t multiplicity =
      images * atom_set_multiplicity(set, all_atoms(set), partition.blocks, partition.count);
  Sum term = {.ratio = walk->exact_term};
  if (expansion->store.exact) {
    mpq_set_ui(term.ratio, 0, 1);
  }
  const rdfcard_status status =
      multiplicity
          ? partition_add(expansion, partition.blocks, partition.count, multiplicity, &term, empty)
          : RDFCARD_ERR_LIMIT;
  if (status == RDFCARD_ERR_LIMIT || !(isfinite(term.magnitude) || expansion->store.exact)) {
    /* What is left of the work may still do for other partitions. */
    expansion->store.status = RDFCARD_OK;
    walk->complete = *empty = false;
    return RDFCARD_OK;
  }
  if (status != RDFCARD_OK || *empty) {
    return status;
  }
  walk->sum->real += term.real;
  walk->sum->magnitude += term.magnitude;
  if (expansion->store.exact) {
    mpq_add(walk->sum->ratio, walk->sum->ratio, term.ratio);
  }
  return heap_push(&expansion->frontier, (Keyed){key_descending(fabs((double)term.real)), id});
}

/* Visits the partition that has blocks `a` and `b` of `parts` as one. */
static rdfcard_status visit_merge(Walk *walk, const Partition *parts, uint32_t a, uint32_t b,
                                  bool *empty) {
  Expansion *expansion = walk->expansion;
  Mask key[MASK_BITS];
  uint32_t count = 0;
  for (uint32_t i = 0; i < parts->count; i++) {
    const Mask block = parts->blocks[i] | (i == a ? parts->blocks[b] : 0);
    if (i != b && (block & (block - 1))) {
      key[count++] = atom_set_normalize(&expansion->set, block);
    }
  }
  sort_u64(key, count);
  const uint64_t images = 1U + choose_image(walk, key, count);
  uint32_t id = 0;
  TRY(interner_add(&expansion->partitions, (Text){(const char *)key, count * sizeof *key}, &id));
  if (id == expansion->partition_is_empty.count) {
    TRY(evaluate(walk, id, images, empty));
    return VECTOR_PUSH(expansion->partition_is_empty, *empty);
  }
  *empty = expansion->partition_is_empty.items[id];
  return RDFCARD_OK;
}

static bool can_merge(const AtomSet *set, Mask a, Mask b) {
  for (; a; a &= a - 1) {
    if (b & ~set->partners[mask_first(a)]) {
      return false;
    }
  }
  return true;
}

static bool spans_copies(const AtomSet *set, Mask block) {
  return (block & set->second_copy) && (block & ~set->second_copy);
}

static rdfcard_status expand(Walk *walk, Partition parts) {
  AtomSet *set = &walk->expansion->set;
  const bool is_bottom = parts.count == 0;
  Mask alone = all_atoms(set);
  for (uint32_t i = 0; i < parts.count; i++) {
    alone &= ~parts.blocks[i];
  }
  for (; alone; alone &= alone - 1) {
    parts.blocks[parts.count++] = mask_of(mask_first(alone));
  }
  walk->expansion->store.work += (uint64_t)parts.count * parts.count;
  for (uint32_t b = 1; b < parts.count; b++) {
    for (uint32_t a = 0; a < b; a++) {
      if (!can_merge(set, parts.blocks[a], parts.blocks[b]) ||
          (is_bottom && walk->spanning_only &&
           !spans_copies(set, parts.blocks[a] | parts.blocks[b]))) {
        continue;
      }
      if (!store_charge(&walk->expansion->store, STEPS_PER_CANDIDATE + 3 * (uint64_t)parts.count)) {
        return walk->expansion->store.status;
      }
      bool empty = false;
      TRY(visit_merge(walk, &parts, a, b, &empty));
      if (is_bottom && empty) {
        set->partners[a] &= ~mask_of(b);
        set->partners[b] &= ~mask_of(a);
      }
    }
  }
  return RDFCARD_OK;
}

static rdfcard_status walk_lattice(Walk *walk) {
  Expansion *expansion = walk->expansion;
  TRY(expand(walk, (Partition){0}));
  while (expansion->frontier.count) {
    if (expansion->partition_is_empty.count > MOST_PARTITIONS) {
      return RDFCARD_ERR_LIMIT;
    }
    const uint32_t id = (uint32_t)heap_pop(&expansion->frontier).value;
    TRY(expand(walk, realize(&expansion->set, interner_text(&expansion->partitions, id))));
  }
  return RDFCARD_OK;
}

rdfcard_status lattice_add(Expansion *expansion, bool spanning_only, Sum *sum, bool *complete) {
  Walk walk = {.expansion = expansion,
               .sum = sum,
               .spanning_only = spanning_only,
               .complete = !expansion->set.overflowed};
  interner_clear(&expansion->partitions);
  expansion->partition_is_empty.count = 0;
  expansion->frontier.count = 0;
  if (expansion->store.exact) {
    mpq_init(walk.exact_term);
  }
  const rdfcard_status status = walk_lattice(&walk);
  if (expansion->store.exact) {
    mpq_clear(walk.exact_term);
  }
  *complete = walk.complete && status == RDFCARD_OK;
  return status == RDFCARD_ERR_LIMIT ? RDFCARD_OK : status;
}
