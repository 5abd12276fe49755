#include "estimator/from_summary/pattern/expected/blocks/folding.h"

enum {
  STEPS_PER_MONOMIAL = 6,
  STEPS_PER_ATOM = 20,
  CONSTANT_LABEL = 0x80
};

static rdfcard_status add_refinement(const Refinement *refinement, void *context) {
  Folder *folder = context;
  const Polynomial *cumulant = NULL;
  TRY(cumulant_of_shape(folder->cumulants, refinement->shapes[0], &cumulant));
  folder->store->work += STEPS_PER_MONOMIAL * (uint64_t)cumulant->count;
  const Monomial factor = {(int64_t)refinement->multiplicity,
                           refinement->merges * nibble_unit(VARIABLE_INVERSE_SIZE)};
  return polynomial_add(&folder->sum, factor, cumulant);
}

/* The polynomial depends only on which of the block's terms are equal, and which are constants. */
static size_t write_pattern(const AtomSet *set, const Unifier *unifier, Mask block,
                            uint8_t *labels) {
  uint32_t roots[LARGEST_BLOCK * POSITIONS];
  size_t root_count = 0;
  size_t length = 0;
  for (; block; block &= block - 1) {
    for (int position = 0; position < POSITIONS; position++) {
      const uint32_t root =
          unifier_root(unifier, set->conjunction.atoms[mask_first(block)].at[position]);
      roots[root_count] = root;
      size_t label = 0;
      while (roots[label] != root) {
        label++;
      }
      root_count += label == root_count;
      labels[length++] =
          (uint8_t)(label | (is_constant(&set->conjunction, root) ? CONSTANT_LABEL : 0));
    }
  }
  return length;
}

static rdfcard_status derive(Folder *folder, const AtomSet *set, Unifier *unifier, Mask block,
                             uint32_t *place) {
  Refinement refinement = {.store = folder->store,
                           .set = set,
                           .unifier = unifier,
                           .blocks = &block,
                           .block_count = 1,
                           .visit = add_refinement,
                           .context = folder};
  polynomial_sum_clear(&folder->sum);
  TRY(refinement_walk(&refinement));
  const ArenaMark mark = arena_mark(folder->arena);
  const Polynomial *folded = polynomial_finish(&folder->sum, mask_size(block), folder->arena);
  TRY_MEMORY(folded);
  const Text content = {(const char *)folded->terms, folded->count * sizeof(Monomial)};
  TRY(interner_add(&folder->contents, content, place));
  if (*place < folder->polynomials.count) {
    arena_release(folder->arena, mark);
    return RDFCARD_OK;
  }
  return VECTOR_PUSH(folder->polynomials, folded);
}

rdfcard_status fold_block(Folder *folder, const AtomSet *set, Unifier *unifier, Mask block,
                          uint32_t *polynomial) {
  uint8_t labels[LARGEST_BLOCK * POSITIONS];
  const Text pattern = {(const char *)labels, write_pattern(set, unifier, block, labels)};
  folder->store->work += STEPS_PER_ATOM * (uint64_t)mask_size(block);
  uint32_t id = 0;
  TRY(interner_add(&folder->patterns, pattern, &id));
  if (id == folder->polynomial_of.count) {
    TRY(VECTOR_PUSH(folder->polynomial_of, NONE));
  }
  if (folder->polynomial_of.items[id] == NONE) {
    TRY(derive(folder, set, unifier, block, polynomial));
    folder->polynomial_of.items[id] = *polynomial;
  }
  *polynomial = folder->polynomial_of.items[id];
  return RDFCARD_OK;
}

void folder_clear(Folder *folder) {
  interner_clear(&folder->patterns);
  interner_clear(&folder->contents);
  folder->polynomial_of.count = folder->polynomials.count = 0;
}

void folder_free(Folder *folder) {
  interner_free(&folder->patterns);
  interner_free(&folder->contents);
  VECTOR_FREE(folder->polynomial_of);
  VECTOR_FREE(folder->polynomials);
  polynomial_sum_free(&folder->sum);
}
