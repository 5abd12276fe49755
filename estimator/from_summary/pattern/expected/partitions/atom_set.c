#include "estimator/from_summary/pattern/expected/partitions/atom_set.h"

static bool can_share_edge(const Conjunction *conjunction, Triple a, Triple b) {
  for (int position = 0; position < POSITIONS; position++) {
    if (is_constant(conjunction, a.at[position]) && is_constant(conjunction, b.at[position]) &&
        conjunction->constants[a.at[position]].bucket !=
            conjunction->constants[b.at[position]].bucket) {
      return false;
    }
  }
  return true;
}

static bool has_partner(const Conjunction *conjunction, uint32_t atom) {
  for (uint32_t other = 0; other < conjunction->atom_count; other++) {
    if (other != atom &&
        can_share_edge(conjunction, conjunction->atoms[atom], conjunction->atoms[other])) {
      return true;
    }
  }
  return false;
}

/* The atom with its variables that occur once blanked out. */
static Triple signature(const Conjunction *conjunction, const uint32_t *occurrences,
                        uint32_t atom) {
  Triple triple = conjunction->atoms[atom];
  for (int position = 0; position < POSITIONS; position++) {
    const uint32_t term = triple.at[position];
    triple.at[position] = !is_constant(conjunction, term) && occurrences[term] == 1 ? NONE : term;
  }
  return triple;
}

/* Places an atom and its twins, which lie between it and `end`. */
static void place_orbit(const Conjunction *conjunction, const uint32_t *occurrences,
                        uint32_t leader, uint32_t end, bool *placed, AtomSet *set) {
  Mask orbit = 0;
  for (uint32_t atom = leader; atom < end; atom++) {
    if (triple_equal(signature(conjunction, occurrences, leader),
                     signature(conjunction, occurrences, atom))) {
      set->overflowed |= set->mergeable == MASK_BITS;
      if (set->mergeable < MASK_BITS) {
        orbit |= mask_of(set->mergeable);
        set->conjunction.atoms[set->mergeable++] = conjunction->atoms[atom];
        placed[atom] = true;
      }
    }
  }
  for (Mask rest = orbit; rest; rest &= rest - 1) {
    set->twins[mask_first(rest)] = orbit;
  }
  set->with_twins |= mask_size(orbit) > 1 ? orbit : 0;
}

static void find_partners(AtomSet *set) {
  const Triple *atoms = set->conjunction.atoms;
  for (uint32_t a = 0; a < set->mergeable; a++) {
    set->partners[a] = 0;
    for (uint32_t b = 0; b < set->mergeable; b++) {
      set->partners[a] |= can_share_edge(&set->conjunction, atoms[a], atoms[b]) ? mask_of(b) : 0;
    }
  }
}

rdfcard_status atom_set_build(const Conjunction *conjunction, uint32_t second_copy_start,
                              Arena *arena, AtomSet *set) {
  const uint32_t count = conjunction->atom_count;
  *set = (AtomSet){.conjunction = *conjunction};
  set->conjunction.atoms = ARENA_ARRAY(arena, Triple, count);
  const uint32_t *occurrences = conjunction_occurrences(conjunction, arena);
  bool *placed = ARENA_ZEROED(arena, bool, count);
  TRY_MEMORY(set->conjunction.atoms && occurrences && placed);

  /* The copies take turns, so that both get into the mask even when it overflows. */
  for (uint32_t turn = 0; turn < 2 * second_copy_start && !set->overflowed; turn++) {
    const bool in_copy = turn % 2;
    const uint32_t atom = turn / 2 + (in_copy ? second_copy_start : 0);
    if (atom < count && !placed[atom] && has_partner(conjunction, atom)) {
      const uint32_t first = set->mergeable;
      place_orbit(conjunction, occurrences, atom, in_copy ? count : second_copy_start, placed, set);
      for (uint32_t i = first; in_copy && i < set->mergeable; i++) {
        const uint32_t original = i - (set->mergeable - first);
        set->second_copy |= mask_of(i);
        set->counterparts[i] = (uint8_t)original;
        set->counterparts[original] = (uint8_t)i;
      }
    }
  }
  for (uint32_t atom = 0, next = set->mergeable; atom < count; atom++) {
    if (!placed[atom]) {
      set->conjunction.atoms[next++] = conjunction->atoms[atom];
    }
  }
  find_partners(set);
  return RDFCARD_OK;
}

uint64_t atom_set_multiplicity(const AtomSet *set, Mask whole, const Mask *blocks, uint32_t count) {
  uint128 ways = 1;
  for (uint32_t i = 0, alike = 0; i < count && (whole & set->with_twins); i++) {
    Mask chosen = 0;
    for (Mask rest = blocks[i] & set->with_twins; rest; rest &= rest - 1) {
      const Mask orbit = set->twins[mask_first(rest)];
      const Mask atom = mask_of(mask_first(rest));
      chosen |= atom;
      ways = ways * mask_size(whole & orbit) / mask_size(chosen & orbit);
      whole &= ~atom;
      if (ways >> 120) {
        return 0;
      }
    }
    const bool repeats =
        i && atom_set_normalize(set, blocks[i]) == atom_set_normalize(set, blocks[i - 1]);
    alike = repeats ? alike + 1 : 1;
    ways /= alike;
  }
  return ways > INT64_MAX ? 0 : (uint64_t)ways;
}
