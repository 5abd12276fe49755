/* The terms of one partition Q.
 *
 * A refinement R changes a block's coefficient, and lowers the exponent of a class for each pair of
 * terms that it makes equal. Where no other block can make the same terms equal, the block's
 * refinements are summed on their own, edge by edge: they are folded into its polynomial. The other
 * blocks are tangled. The largest is folded too, given each refinement of the rest; only those
 * multiply the number of sum-products. */
#include "base/union_find.h"
#include "estimator/from_summary/pattern/expected/partitions/expansion.h"

enum {
  STEPS_PER_TERM = 8,
  STEPS_PER_VARIANT = 25,
  MOST_VARIANTS = 1 << 16
};

typedef struct {
  Expansion *expansion;
  Mask blocks[MASK_BITS / 2];
  MergedAtom *atoms[MASK_BITS / 2];
  uint32_t count;
  Mask largest; /* not among those */
  MergedAtom *largest_atom;

  /* The classes that those blocks touch. */
  uint32_t classes[POSITIONS * MASK_BITS / 2];
  uint32_t class_count;
} Tangle;

rdfcard_status partition_prepare(Expansion *expansion) {
  const Conjunction *conjunction = &expansion->set.conjunction;
  Arena *arena = &expansion->arena;
  MergedQuery *merged = &expansion->merged;
  TRY_MEMORY(merged->class_of = ARENA_ARRAY(arena, uint32_t, conjunction->term_count));
  TRY_MEMORY(merged->classes = ARENA_ARRAY(arena, TermClass, conjunction->term_count));
  TRY_MEMORY(merged->vertices = ARENA_ARRAY(arena, Vertex, conjunction->term_count));
  TRY_MEMORY(merged->atoms = ARENA_ARRAY(arena, MergedAtom, conjunction->atom_count));
  TRY_MEMORY(merged->links = ARENA_ARRAY(arena, NetworkLink, conjunction->atom_count));
  TRY_MEMORY(expansion->unifier.parents = ARENA_ARRAY(arena, uint32_t, conjunction->term_count));
  sets_reset(expansion->unifier.parents, conjunction->term_count);
  expansion->unifier.merge_count = 0;
  folder_clear(&expansion->folder);
  return RDFCARD_OK;
}

/* Reads the classes off the unifier. False if one would need two different buckets. */
static bool form_classes(Expansion *expansion) {
  const Conjunction *conjunction = &expansion->set.conjunction;
  MergedQuery *merged = &expansion->merged;
  merged->class_count = 0;
  for (uint32_t term = 0; term < conjunction->term_count; term++) {
    const uint32_t root = unifier_root(&expansion->unifier, term);
    const uint32_t bucket =
        is_constant(conjunction, term) ? conjunction->constants[term].bucket : NONE;
    if (root == term) {
      merged->classes[merged->class_count] = (TermClass){.bucket = bucket};
      merged->class_of[term] = merged->class_count++;
    }
    TermClass *terms = &merged->classes[merged->class_of[term] = merged->class_of[root]];
    if (bucket != NONE && bucket != terms->bucket) {
      return false;
    }
    terms->exponent += bucket == NONE;
    terms->has_constants |= bucket != NONE && root != term;
  }
  return true;
}

static void add_merged_atom(MergedQuery *merged, Triple atom, const Polynomial *polynomial) {
  MergedAtom *added = &merged->atoms[merged->atom_count++];
  added->polynomial = polynomial;
  for (int position = 0; position < POSITIONS; position++) {
    added->classes[position] = merged->class_of[atom.at[position]];
    merged->classes[added->classes[position]].uses++;
  }
  merged->classes[added->classes[PREDICATE]].is_predicate = true;
}

static rdfcard_status form_atoms(Expansion *expansion, const Mask *blocks, uint32_t block_count) {
  const Conjunction *conjunction = &expansion->set.conjunction;
  const Polynomial *density = NULL;
  TRY(cumulant_of_shape(&expansion->cumulants, nibble_unit(0), &density));
  Mask in_blocks = 0;
  expansion->merged.atom_count = 0;
  for (uint32_t i = 0; i < block_count; i++) {
    add_merged_atom(&expansion->merged, conjunction->atoms[mask_first(blocks[i])], NULL);
    in_blocks |= blocks[i];
  }
  for (uint32_t atom = 0; atom < conjunction->atom_count; atom++) {
    if (atom >= MASK_BITS || !(in_blocks & mask_of(atom))) {
      add_merged_atom(&expansion->merged, conjunction->atoms[atom], density);
    }
  }
  return RDFCARD_OK;
}

/* The merges that all blocks but one make together. */
static uint32_t count_merges(Expansion *expansion, const Mask *blocks, uint32_t block_count,
                             uint32_t left_out) {
  for (uint32_t i = 0; i < block_count; i++) {
    if (i != left_out) {
      unifier_merge_block(&expansion->unifier, expansion->set.conjunction.atoms, blocks[i]);
    }
  }
  const uint32_t merges = expansion->unifier.merge_count;
  unifier_undo(&expansion->unifier, 0);
  return merges;
}

static bool is_tangled(Expansion *expansion, const Mask *blocks, uint32_t block_count,
                       uint32_t index, uint32_t all_merges) {
  const MergedQuery *merged = &expansion->merged;
  for (int position = 0; position < POSITIONS; position++) {
    if (merged->classes[merged->atoms[index].classes[position]].has_constants) {
      return true;
    }
  }
  return count_merges(expansion, &blocks[index], 1, NONE) +
             count_merges(expansion, blocks, block_count, index) >
         all_merges;
}

static rdfcard_status fold_into(Expansion *expansion, Mask block, MergedAtom *atom) {
  uint32_t place = 0;
  TRY(fold_block(&expansion->folder, &expansion->set, &expansion->unifier, block, &place));
  atom->polynomial = expansion->folder.polynomials.items[place];
  return RDFCARD_OK;
}

/* A variant is the shape of each tangled block, the polynomial of the largest, and then a byte for
 * each class: its merges. */
static rdfcard_status count_variant(const Refinement *refinement, void *context) {
  const Tangle *tangle = context;
  Expansion *expansion = tangle->expansion;
  uint8_t key[sizeof refinement->shapes + sizeof(uint32_t) + COUNT_OF(tangle->classes)];
  uint8_t *merges = key + tangle->count * sizeof(Nibbles) + sizeof(uint32_t);
  uint32_t folded = 0;
  TRY(fold_block(&expansion->folder, &expansion->set, &expansion->unifier, tangle->largest,
                 &folded));
  memcpy(merges - sizeof folded, &folded, sizeof folded);
  memcpy(key, refinement->shapes, tangle->count * sizeof(Nibbles));
  memset(merges, 0, tangle->class_count);
  const Unifier *unifier = refinement->unifier;
  for (uint32_t i = 0; i < unifier->merge_count; i++) {
    merges[expansion->merged.classes[expansion->merged.class_of[unifier->merged[i]]].place]++;
  }
  expansion->store.work += STEPS_PER_VARIANT;
  uint32_t variant = 0;
  const Text text = {(const char *)key, (size_t)(merges - key) + tangle->class_count};
  TRY(interner_add(&expansion->variants, text, &variant));
  if (variant == expansion->variant_counts.count) {
    TRY(VECTOR_PUSH(expansion->variant_counts, 0));
  }
  uint64_t *count = &expansion->variant_counts.items[variant];
  const bool overflows = __builtin_add_overflow(*count, refinement->multiplicity, count);
  return overflows || variant > MOST_VARIANTS ? RDFCARD_ERR_LIMIT : RDFCARD_OK;
}

static rdfcard_status add_variant(const Tangle *tangle, Text variant, uint64_t multiplicity,
                                  Sum *sum, bool *empty) {
  Expansion *expansion = tangle->expansion;
  TermClass *classes = expansion->merged.classes;
  const uint8_t *shapes = (const uint8_t *)variant.bytes;
  const uint8_t *merges = shapes + tangle->count * sizeof(Nibbles) + sizeof(uint32_t);
  tangle->largest_atom->polynomial =
      expansion->folder.polynomials.items[load_u32(merges - sizeof(uint32_t))];
  for (uint32_t i = 0; i < tangle->count; i++) {
    TRY(cumulant_of_shape(&expansion->cumulants, load_u64(shapes + i * sizeof(Nibbles)),
                          &tangle->atoms[i]->polynomial));
  }
  for (uint32_t i = 0; i < tangle->class_count; i++) {
    classes[tangle->classes[i]].exponent -= merges[i];
  }
  const rdfcard_status status =
      merged_query_add(&expansion->store, &expansion->merged, multiplicity, sum, empty);
  for (uint32_t i = 0; i < tangle->class_count; i++) {
    classes[tangle->classes[i]].exponent += merges[i];
  }
  return status;
}

static void add_to_tangle(Tangle *tangle, Mask block, MergedAtom *atom) {
  if (mask_size(block) > mask_size(tangle->largest)) {
    SWAP(Mask, block, tangle->largest);
    SWAP(MergedAtom *, atom, tangle->largest_atom);
  }
  if (!atom) {
    return;
  }
  tangle->blocks[tangle->count] = block;
  tangle->atoms[tangle->count++] = atom;
  for (int position = 0; position < POSITIONS; position++) {
    TermClass *terms = &tangle->expansion->merged.classes[atom->classes[position]];
    if (terms->place >= tangle->class_count ||
        tangle->classes[terms->place] != atom->classes[position]) {
      terms->place = tangle->class_count;
      tangle->classes[tangle->class_count++] = atom->classes[position];
    }
  }
}

static rdfcard_status add_variants(Tangle *tangle, uint64_t multiplicity, Sum *sum, bool *empty) {
  Expansion *expansion = tangle->expansion;
  /* All refinements have the same support, so the one that leaves the tangle unrefined goes first.
   */
  for (uint32_t i = 0; i < tangle->count; i++) {
    TRY(cumulant_of_shape(&expansion->cumulants, mask_size(tangle->blocks[i]) * nibble_unit(0),
                          &tangle->atoms[i]->polynomial));
  }
  TRY(merged_query_add(&expansion->store, &expansion->merged, multiplicity, sum, empty));
  if (*empty || !tangle->count) {
    return RDFCARD_OK;
  }
  interner_clear(&expansion->variants);
  expansion->variant_counts.count = 0;
  Refinement refinement = {.store = &expansion->store,
                           .set = &expansion->set,
                           .unifier = &expansion->unifier,
                           .blocks = tangle->blocks,
                           .block_count = tangle->count,
                           .visit = count_variant,
                           .context = tangle};
  TRY(refinement_walk(&refinement));
  for (uint32_t variant = 0; variant < expansion->variant_counts.count; variant++) {
    const Text text = interner_text(&expansion->variants, variant);
    bool is_unrefined = true;
    for (uint32_t i = 0; i < tangle->count; i++) {
      is_unrefined &= load_u64((const uint8_t *)text.bytes + i * sizeof(Nibbles)) < nibble_unit(1);
    }
    uint64_t count = 0;
    if (__builtin_mul_overflow(multiplicity, expansion->variant_counts.items[variant], &count)) {
      return RDFCARD_ERR_LIMIT;
    }
    TRY(is_unrefined ? RDFCARD_OK : add_variant(tangle, text, count, sum, empty));
  }
  return RDFCARD_OK;
}

rdfcard_status partition_add(Expansion *expansion, const Mask *blocks, uint32_t block_count,
                             uint64_t multiplicity, Sum *sum, bool *empty) {
  const Conjunction *conjunction = &expansion->set.conjunction;
  *empty = true;
  if (!store_charge(&expansion->store,
                    STEPS_PER_TERM *
                        (conjunction->term_count + 4 * (uint64_t)block_count * block_count))) {
    return expansion->store.status;
  }
  for (uint32_t i = 0; i < block_count; i++) {
    unifier_merge_block(&expansion->unifier, conjunction->atoms, blocks[i]);
  }
  const uint32_t all_merges = expansion->unifier.merge_count;
  const bool possible = form_classes(expansion);
  unifier_undo(&expansion->unifier, 0);
  if (!possible) {
    return RDFCARD_OK;
  }
  TRY(form_atoms(expansion, blocks, block_count));
  Tangle tangle = {.expansion = expansion};
  for (uint32_t i = 0; i < block_count; i++) {
    if (mask_size(blocks[i]) > LARGEST_BLOCK) {
      return RDFCARD_ERR_LIMIT;
    }
    if (is_tangled(expansion, blocks, block_count, i, all_merges)) {
      add_to_tangle(&tangle, blocks[i], &expansion->merged.atoms[i]);
    } else {
      TRY(fold_into(expansion, blocks[i], &expansion->merged.atoms[i]));
    }
  }
  TRY(tangle.largest ? fold_into(expansion, tangle.largest, tangle.largest_atom) : RDFCARD_OK);
  return add_variants(&tangle, multiplicity, sum, empty);
}
