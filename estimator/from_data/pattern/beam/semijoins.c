#include "estimator/from_data/pattern/beam/semijoins.h"

enum {
  STEPS_PER_CANDIDATE = 4,
  STEPS_PER_ITEM = 2,
  MOST_SWEEPS = 8 /* a long chain can lose one candidate in each */
};

rdfcard_status arc_prune(const Search *search, CandidateSpace *space, Arc *arc, bool *is_changed) {
  const Domain *near = &space->domains[arc->ends[0]];
  const Domain *far = &space->domains[arc->ends[1]];
  const ArenaMark mark = arena_mark(search->arena);
  bool *is_reached = ARENA_ZEROED(search->arena, bool, far->count);
  TRY_MEMORY(is_reached);
  const Lists lists = arc->from[0];
  search->reader->work += STEPS_PER_CANDIDATE * ((uint64_t)near->count + far->count) +
                          STEPS_PER_ITEM * (uint64_t)lists.starts[near->count];
  uint32_t kept = 0;
  for (uint32_t candidate = 0, start = 0; candidate < near->count; candidate++) {
    const uint32_t end = lists.starts[candidate + 1];
    if (near->answers[candidate] > 0) {
      for (uint32_t i = start; i < end; i++) {
        const uint32_t item = lists.items[kept] = lists.items[i];
        is_reached[item] = true;
        kept += far->answers[item] > 0;
      }
      if (kept == lists.starts[candidate]) {
        near->answers[candidate] = 0;
        is_changed[arc->ends[0]] = true;
      }
    }
    lists.starts[candidate + 1] = kept;
    start = end;
  }
  bool loses = false;
  for (uint32_t candidate = 0; candidate < far->count; candidate++) {
    loses |= !is_reached[candidate] & (far->answers[candidate] > 0);
    far->answers[candidate] *= is_reached[candidate];
  }
  is_changed[arc->ends[1]] |= loses;
  space->is_empty |= !kept;
  arena_release(search->arena, mark);
  return RDFCARD_OK;
}

static rdfcard_status sweep_arcs(const Search *search, CandidateSpace *space, bool *is_changed) {
  bool *was_changed = ARENA_ARRAY(search->arena, bool, space->domain_count);
  TRY_MEMORY(was_changed);
  for (int sweep = 0; sweep < MOST_SWEEPS && memchr(is_changed, true, space->domain_count);
       sweep++) {
    memcpy(was_changed, is_changed, space->domain_count);
    memset(is_changed, false, space->domain_count);
    for (uint32_t i = 0; i < space->arc_count && !space->is_empty; i++) {
      Arc *arc = &space->arcs[sweep % 2 ? i : space->arc_count - 1 - i];
      TRY(guard_check(search->reader->guard));
      TRY(was_changed[arc->ends[0]] || was_changed[arc->ends[1]] || is_changed[arc->ends[0]] ||
                  is_changed[arc->ends[1]]
              ? arc_prune(search, space, arc, is_changed)
              : RDFCARD_OK);
    }
  }
  return RDFCARD_OK;
}

/* Gives each candidate's new place, or NONE. */
static rdfcard_status drop_pruned(Arena *arena, Domain *domain, TermList *places) {
  uint32_t *items = ARENA_ARRAY(arena, uint32_t, domain->count);
  TRY_MEMORY(items);
  *places = (TermList){items, domain->count};
  domain->count = 0;
  for (size_t i = 0; i < places->count; i++) {
    const bool stays = domain->answers[i] > 0;
    items[i] = stays ? domain->count : NONE;
    domain->ids[domain->count] = domain->ids[i];
    domain->answers[domain->count] = domain->answers[i];
    domain->count += stays;
  }
  return RDFCARD_OK;
}

static void renumber(Lists lists, TermList near, TermList far) {
  uint32_t kept = 0;
  for (uint32_t candidate = 0, start = 0; candidate < near.count; candidate++) {
    const uint32_t end = lists.starts[candidate + 1];
    if (near.items[candidate] != NONE) {
      for (uint32_t i = start; i < end; i++) {
        lists.items[kept] = far.items[lists.items[i]];
        kept += lists.items[kept] != NONE;
      }
      lists.starts[near.items[candidate] + 1] = kept;
    }
    start = end;
  }
}

/* This sorts them too. `to` has room for one more start than it needs. */
static void transpose(Lists from, uint32_t from_count, Lists to, uint32_t to_count) {
  memset(to.starts, 0, ((size_t)to_count + 2) * sizeof *to.starts);
  for (uint32_t i = 0; i < from.starts[from_count]; i++) {
    to.starts[from.items[i] + 2]++;
  }
  for (uint32_t candidate = 2; candidate <= to_count; candidate++) {
    to.starts[candidate] += to.starts[candidate - 1];
  }
  for (uint32_t candidate = 0; candidate < from_count; candidate++) {
    for (uint32_t i = from.starts[candidate]; i < from.starts[candidate + 1]; i++) {
      to.items[to.starts[from.items[i] + 1]++] = candidate;
    }
  }
}

rdfcard_status space_finish(const Search *search, CandidateSpace *space, bool *is_changed) {
  Arena *arena = search->arena;
  TRY(sweep_arcs(search, space, is_changed));
  TermList *places = ARENA_ARRAY(arena, TermList, space->domain_count);
  TRY_MEMORY(places);
  for (uint32_t i = 0; i < space->domain_count && !space->is_empty; i++) {
    TRY(drop_pruned(arena, &space->domains[i], &places[i]));
    space->is_empty = !space->domains[i].count;
  }
  for (Arc *arc = space->arcs; arc < space->arcs + space->arc_count && !space->is_empty; arc++) {
    const uint32_t counts[] = {space->domains[arc->ends[0]].count,
                               space->domains[arc->ends[1]].count};
    renumber(arc->from[0], places[arc->ends[0]], places[arc->ends[1]]);
    const uint32_t items = arc->from[0].starts[counts[0]];
    arc->from[1] = (Lists){ARENA_ARRAY(arena, uint32_t, (size_t)counts[1] + 2),
                           ARENA_ARRAY(arena, uint32_t, items)};
    TRY_MEMORY(arc->from[1].starts && arc->from[1].items);
    transpose(arc->from[0], counts[0], arc->from[1], counts[1]);
    transpose(arc->from[1], counts[1], arc->from[0], counts[0]);
    search->reader->work +=
        STEPS_PER_CANDIDATE * ((uint64_t)counts[0] + counts[1] + 2 * (uint64_t)items);
  }
  return RDFCARD_OK;
}
