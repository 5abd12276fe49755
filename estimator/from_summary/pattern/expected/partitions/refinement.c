#include "estimator/from_summary/pattern/expected/partitions/refinement.h"

enum {
  STEPS_PER_CHOICE = 12
};

/* How far the splitting of one block has come. */
typedef struct {
  uint32_t block;
  Mask rest; /* its atoms that have no part yet */
  Mask *parts;
  uint32_t part_count;
  uint32_t last_part; /* that an atom went into */
} Progress;

static rdfcard_status place_next(Refinement *walk, Progress at);

static rdfcard_status start_block(Refinement *walk, uint32_t block, Mask *parts) {
  if (block == walk->block_count) {
    return walk->visit(walk, walk->context);
  }
  walk->shapes[block] = 0;
  return place_next(walk, (Progress){block, walk->blocks[block], parts, 0, 0});
}

static rdfcard_status finish_block(Refinement *walk, Progress at) {
  const uint64_t before = walk->multiplicity;
  const Mask block = walk->blocks[at.block];
  if (block & walk->set->with_twins) {
    const uint64_t ways = atom_set_multiplicity(walk->set, block, at.parts, at.part_count);
    if (!ways || __builtin_mul_overflow(before, ways, &walk->multiplicity)) {
      return RDFCARD_ERR_LIMIT;
    }
  }
  const rdfcard_status status = start_block(walk, at.block + 1, at.parts + at.part_count);
  walk->multiplicity = before;
  return status;
}

/* Of the partitions that differ only by twins, one has twins in ascending parts, and among parts
 * that were alike before their orbit, no more of them in a later part than in an earlier. */
static bool keeps_twin_order(const AtomSet *set, const Progress *at, uint32_t atom, uint32_t part) {
  const Mask orbit = set->twins[atom];
  if (part == 0 || !set->with_twins) {
    return true;
  }
  const Mask previous = at->parts[part - 1];
  const Mask current = part < at->part_count ? at->parts[part] : 0;
  return atom_set_normalize(set, previous & ~orbit) != atom_set_normalize(set, current & ~orbit) ||
         mask_size(current & orbit) < mask_size(previous & orbit);
}

static bool unify_atoms(Refinement *walk, uint32_t a, uint32_t b) {
  const Conjunction *conjunction = &walk->set->conjunction;
  for (unsigned position = 0; position < POSITIONS; position++) {
    const uint32_t merged = unifier_merge(walk->unifier, conjunction->atoms[a].at[position],
                                          conjunction->atoms[b].at[position]);
    if (is_constant(conjunction, merged)) {
      return false;
    }
    walk->merges += merged == NONE ? 0 : nibble_unit(position);
  }
  return true;
}

static rdfcard_status place_in_part(Refinement *walk, Progress at, uint32_t atom, uint32_t part) {
  const uint32_t merge_count = walk->unifier->merge_count;
  const Nibbles merges = walk->merges;
  const Nibbles shape = walk->shapes[at.block];
  const Mask members = part < at.part_count ? at.parts[part] : 0;
  const uint32_t size = mask_size(members);
  rdfcard_status status = RDFCARD_OK;
  if (!members || unify_atoms(walk, mask_first(members), atom)) {
    walk->shapes[at.block] += nibble_unit(size) - (size ? nibble_unit(size - 1) : 0);
    at.parts[part] = members | mask_of(atom);
    at.part_count += !members;
    at.rest &= at.rest - 1;
    at.last_part = part;
    status = place_next(walk, at);
    at.parts[part] = members;
  }
  walk->shapes[at.block] = shape;
  walk->merges = merges;
  unifier_undo(walk->unifier, merge_count);
  return status;
}

static rdfcard_status place_next(Refinement *walk, Progress at) {
  if (!at.rest) {
    return finish_block(walk, at);
  }
  const uint32_t atom = mask_first(at.rest);
  const bool follows_twin = walk->set->twins[atom] & walk->blocks[at.block] & ~at.rest;
  const uint32_t first = follows_twin ? at.last_part : 0;
  if (!store_charge(walk->store, STEPS_PER_CHOICE * (uint64_t)(at.part_count + 1 - first))) {
    return walk->store->status;
  }
  for (uint32_t part = first; part <= at.part_count; part++) {
    if (keeps_twin_order(walk->set, &at, atom, part)) {
      TRY(place_in_part(walk, at, atom, part));
    }
  }
  return RDFCARD_OK;
}

rdfcard_status refinement_walk(Refinement *refinement) {
  refinement->merges = 0;
  refinement->multiplicity = 1;
  return start_block(refinement, 0, refinement->parts);
}
