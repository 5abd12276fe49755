#include "planner/search/lattice.h"

enum {
  MOST_SUBSETS = 6000,
  LARGEST_TABLE = 1 << 14,
  LARGEST_HALVED = 10, /* patterns */
  MOST_SPLITS_TRIED = 400 * 1000,
};

typedef struct {
  SubsetLattice *lattice;
  const Planner *planner;
  PatternSet whole;      /* that is being split */
  uint32_t single_count; /* they are the first subsets */
  size_t tried;
} Builder;

/* A later set with the same hash takes the next free key. */
static uint64_t find_key(const SubsetLattice *lattice, PatternSet set, uint32_t *place) {
  for (uint64_t key = ((uint64_t)set ^ (uint64_t)(set >> 63) * GOLDEN_RATIO_64) & INT64_MAX;;
       key = (key + 1) & INT64_MAX) {
    const uint64_t *found = map_find(&lattice->place_of, key);
    *place = found ? (uint32_t)*found : NONE;
    if (!found || lattice->subsets.items[*found] == set) {
      return key;
    }
  }
}

uint32_t lattice_find(const SubsetLattice *lattice, PatternSet set) {
  if (lattice->table) {
    return lattice->table[set];
  }
  uint32_t place = NONE;
  find_key(lattice, set, &place);
  return place;
}

static rdfcard_status add_subset(SubsetLattice *lattice, PatternSet set) {
  uint32_t place = lattice_find(lattice, set);
  if (place != NONE) {
    return RDFCARD_OK;
  }
  TRY(VECTOR_PUSH(lattice->subsets, set));
  if (lattice->table) {
    lattice->table[set] = (uint32_t)lattice->subsets.count - 1;
    return RDFCARD_OK;
  }
  uint64_t *kept = map_insert(&lattice->place_of, find_key(lattice, set, &place));
  TRY_MEMORY(kept);
  *kept = lattice->subsets.count - 1;
  return RDFCARD_OK;
}

static inline rdfcard_status try_split(Builder *builder, PatternSet side) {
  SubsetLattice *lattice = builder->lattice;
  Split split = {lattice_find(lattice, builder->whole & ~side), NONE};
  lattice->is_too_large |= ++builder->tried > MOST_SPLITS_TRIED;
  if (split.left == NONE) {
    return RDFCARD_OK;
  }
  split.right = lattice_find(lattice, side);
  if (split.left < split.right) {
    SWAP(uint32_t, split.left, split.right);
  }
  return VECTOR_PUSH(lattice->splits, split);
}

/* Visits each connected superset of `side` that avoids `barred`, once. */
static rdfcard_status grow_side(Builder *builder, PatternSet side, PatternSet next,
                                PatternSet barred) {
  if (!set_is_single(side) && !set_is_single(builder->whole & ~side)) {
    TRY(try_split(builder, side));
  }
  for (; next && !builder->lattice->is_too_large; next &= next - 1) {
    const PatternSet added = set_of(set_first(next));
    barred |= added;
    TRY(grow_side(builder, side | added,
                  (next | builder->planner->neighbours[set_first(next)]) & ~barred, barred));
  }
  return RDFCARD_OK;
}

/* For a small set it is quicker to look up every way to halve it than to grow the connected ones.
 */
static rdfcard_status list_halvings(Builder *builder) {
  SubsetLattice *lattice = builder->lattice;
  const uint32_t *table = lattice->table;
  const uint32_t whole = (uint32_t)builder->whole;
  const uint32_t others = whole & (whole - 1);
  const uint32_t singles = builder->single_count;
  TRY(VECTOR_RESERVE(lattice->splits, lattice->splits.count + (1U << LARGEST_HALVED)));
  Split *const first = lattice->splits.items + lattice->splits.count;
  Split *next = first;
  for (uint32_t side = others; side; side = (side - 1) & others) {
    const uint32_t a = table[side];
    const uint32_t b = table[whole ^ side];
    *next = (Split){MAX(a, b), MIN(a, b)};
    next += (MAX(a, b) != NONE) & (MIN(a, b) >= singles);
  }
  lattice->splits.count += (size_t)(next - first);
  builder->tried += (size_t)(next - first);
  return RDFCARD_OK;
}

static rdfcard_status list_splits(Builder *builder, bool bushy) {
  const PatternSet whole = builder->whole;
  const uint32_t first = set_first(whole);
  SubsetLattice *lattice = builder->lattice;
  for (PatternSet rest = set_size(whole) == 2 ? set_of(first) : whole; rest; rest &= rest - 1) {
    TRY(try_split(builder, set_of(set_first(rest))));
  }
  TRY(VECTOR_PUSH(lattice->single_ends, (uint32_t)lattice->splits.count));
  if (bushy && lattice->table && set_size(whole) <= LARGEST_HALVED) {
    TRY(list_halvings(builder));
  } else if (bushy) {
    TRY(grow_side(builder, set_of(first), builder->planner->neighbours[first] & whole,
                  ~whole | set_of(first)));
  }
  return VECTOR_PUSH(lattice->split_ends, (uint32_t)lattice->splits.count);
}

rdfcard_status lattice_build(SubsetLattice *lattice, const Planner *planner, PatternSet patterns,
                             bool bushy) {
  if (patterns < LARGEST_TABLE) {
    TRY_MEMORY(lattice->table = NEW_ARRAY(uint32_t, (size_t)patterns + 1));
    fill_none(lattice->table, (size_t)patterns + 1);
  }
  for (PatternSet rest = patterns; rest; rest &= rest - 1) {
    TRY(add_subset(lattice, set_of(set_first(rest))));
  }
  for (size_t i = 0; i < lattice->subsets.count && !lattice->is_too_large; i++) {
    const PatternSet set = lattice->subsets.items[i];
    for (PatternSet next = planner_neighbours(planner, set); next; next &= next - 1) {
      TRY(add_subset(lattice, set | set_of(set_first(next))));
    }
    lattice->is_too_large = lattice->subsets.count > MOST_SUBSETS;
  }
  Builder builder = {.lattice = lattice, .planner = planner, .single_count = set_size(patterns)};
  for (size_t i = 0; i < lattice->subsets.count && !lattice->is_too_large; i++) {
    builder.whole = lattice->subsets.items[i];
    TRY(list_splits(&builder, bushy));
  }
  return RDFCARD_OK;
}

void lattice_release(SubsetLattice *lattice) {
  VECTOR_FREE(lattice->subsets);
  VECTOR_FREE(lattice->split_ends);
  VECTOR_FREE(lattice->splits);
  VECTOR_FREE(lattice->single_ends);
  free(lattice->table);
  map_free(&lattice->place_of);
}
