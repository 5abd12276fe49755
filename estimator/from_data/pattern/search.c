#include "estimator/from_data/pattern/search.h"

#include "base/union_find.h"

uint32_t atoms_sort_into_parts(const Conjunction *query, const bool *bound, const uint32_t *atoms,
                               uint32_t count, uint32_t *parents, uint64_t *keyed) {
  sets_reset(parents, query->term_count);
  uint32_t open = 0;
  for (uint32_t i = 0; i < count; i++) {
    uint32_t unbound = NONE;
    const Quad atom = conjunction_quad(query, atoms[i]);
    for (int position = 0; position < quad_width(atom); position++) {
      const uint32_t term = atom.at[position];
      if (!bound[term]) {
        unbound = unbound == NONE ? term : unbound;
        sets_join(parents, unbound, term);
      }
    }
    keyed[open] = pack_pair(unbound, atoms[i]);
    open += unbound != NONE;
  }
  FOR_INEQUALITIES (pair, query) {
    if (!bound[pair_high(*pair)] && !bound[pair_low(*pair)]) {
      sets_join(parents, pair_high(*pair), pair_low(*pair));
    }
  }
  for (uint32_t i = 0; i < open; i++) {
    keyed[i] = pack_pair(sets_find(parents, pair_high(keyed[i])), pair_low(keyed[i]));
  }
  sort_u64(keyed, open);
  return open;
}

rdfcard_status search_check_ground(const Search *search, bool *holds) {
  const Conjunction *query = search->query;
  uint64_t matches = 1;
  for (uint32_t i = 0; i < query->atom_count && matches; i++) {
    ValueList list = {0};
    list_set_pattern(&list, conjunction_quad(query, i), search->values);
    TRY(list.pattern[SUBJECT] && list.pattern[PREDICATE] && list.pattern[OBJECT] &&
                (!list.is_quad || list.pattern[GRAPH])
            ? reader_count(search->reader, &list, &matches)
            : RDFCARD_OK);
  }
  *holds = matches != 0;
  FOR_INEQUALITIES (pair, query) {
    const Value value = search->values[pair_high(*pair)];
    *holds &= value == NO_VALUE || value != search->values[pair_low(*pair)];
  }
  return RDFCARD_OK;
}
