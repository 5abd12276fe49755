#include "estimator/from_data/pattern/beam/levels.h"

enum {
  STEPS_PER_CANDIDATE = 4,
  STEPS_PER_POWER = 12
};

/* Against the best candidate. It keeps a long product from vanishing. */
static const double LEAST_PROMISE = 1e-12;

/* An inequality between two domains that share a term. */
typedef struct {
  uint32_t ends[2];
  uint32_t *same[2];
} Clash;

typedef struct {
  uint32_t arcs; /* that are not counted yet */
  uint32_t core_arcs;
  uint32_t clashes;
  uint32_t level;     /* NONE until it has one */
  uint32_t last_read; /* the last level that reads it */
  uint32_t parents;   /* arcs from variables that have their level */
  double growth;      /* the rows for each row, were it to come next */
  bool is_counted;    /* within the answers of its neighbour */
} Variable;

typedef struct {
  const Search *search;
  CandidateSpace *space;
  const bool *is_wanted;
  Variable *variables; /* by domain */
  Clash *clashes;
  uint32_t clash_count;
  Levels *levels;
} Planner;

#define FOR_ARCS(arc, space)                                                                       \
  for (const Arc(*(arc)) = (space)->arcs; (arc) < (space)->arcs + (space)->arc_count; (arc)++)

static rdfcard_status find_clash(Planner *work, const TermIds *ids, uint32_t marked,
                                 uint32_t other) {
  Arena *arena = work->search->arena;
  const Domain *domains = work->space->domains;
  const ArenaMark mark = arena_mark(arena);
  const Clash clash = {{marked, other},
                       {ARENA_NONES(arena, domains[marked].count),
                        ARENA_ARRAY(arena, uint32_t, domains[other].count)}};
  TRY_MEMORY(clash.same[0] && clash.same[1]);
  bool is_shared = false;
  for (uint32_t i = 0; i < domains[other].count; i++) {
    const uint32_t same = clash.same[1][i] = ids->marks[domains[other].ids[i]] - 1;
    if (same != NONE) {
      clash.same[0][same] = i;
      is_shared = true;
    }
  }
  work->search->reader->work += 2 * (uint64_t)domains[other].count + domains[marked].count;
  if (!is_shared) {
    arena_release(arena, mark);
    return RDFCARD_OK;
  }
  work->clashes[work->clash_count++] = clash;
  work->variables[marked].clashes++;
  work->variables[other].clashes++;
  return RDFCARD_OK;
}

static rdfcard_status find_clashes(Planner *work, TermIds *ids) {
  const CandidateSpace *space = work->space;
  for (uint32_t marked = 0; marked < space->domain_count; marked++) {
    const Domain *domain = &space->domains[marked];
    TRY(guard_check(work->search->reader->guard));
    FOR_INEQUALITIES (pair, work->search->query) {
      const uint32_t other = space->domain_of[pair_low(*pair)];
      if (pair_high(*pair) == domain->variable && other != NONE) {
        for (uint32_t i = (uint32_t)ids->marked.count; i < domain->count; i++) {
          TRY(term_ids_mark(ids, domain->ids[i], i + 1));
        }
        TRY(find_clash(work, ids, marked, other));
      }
    }
    term_ids_clear_marks(ids);
  }
  return RDFCARD_OK;
}

static double add_up(TermList list, const double *values) {
  double sum = 0;
  for (size_t i = 0; i < list.count; i++) {
    sum += values[list.items[i]];
  }
  return sum;
}

static void charge(const Planner *work, Lists lists, uint32_t candidates) {
  work->search->reader->work +=
      STEPS_PER_CANDIDATE * (uint64_t)candidates + lists.starts[candidates];
}

static bool is_wanted(const Planner *work, uint32_t domain) {
  return work->is_wanted && work->is_wanted[work->space->domains[domain].variable];
}

/* A tree that hangs on one variable, and that nothing else depends on, is counted exactly. */
static void count_trees(const Planner *work) {
  CandidateSpace *space = work->space;
  for (uint32_t before = NONE; before != space->arc_count;) {
    before = space->arc_count;
    for (uint32_t i = space->arc_count; i-- > 0;) {
      const Arc arc = space->arcs[i];
      for (int near = 0; near < 2; near++) {
        Variable *leaf = &work->variables[arc.ends[!near]];
        const Domain *domain = &space->domains[arc.ends[near]];
        if (leaf->arcs == 1 && !leaf->clashes && !is_wanted(work, arc.ends[!near])) {
          for (uint32_t j = 0; j < domain->count; j++) {
            const double answers =
                add_up(lists_at(arc.from[near], j), space->domains[arc.ends[!near]].answers);
            domain->answers[j] = saturate(domain->answers[j] * saturate(answers));
          }
          charge(work, arc.from[near], domain->count);
          leaf->is_counted = true;
          work->variables[arc.ends[near]].arcs--;
          space->arcs[i] = space->arcs[--space->arc_count];
          break;
        }
      }
    }
  }
}

/* Leaves `core_arcs` above 0 only on cycles, and between them. */
static void find_core(const Planner *work) {
  for (uint32_t i = 0; i < work->space->domain_count; i++) {
    work->variables[i].core_arcs = work->variables[i].is_counted ? 0 : work->variables[i].arcs;
  }
  for (bool peels = true; peels;) {
    peels = false;
    FOR_ARCS (arc, work->space) {
      uint32_t *a = &work->variables[arc->ends[0]].core_arcs;
      uint32_t *b = &work->variables[arc->ends[1]].core_arcs;
      if (MIN(*a, *b) == 1) {
        --*a;
        --*b;
        peels = true;
      }
    }
  }
}

/* Cycles come before trees, and among them what adds few rows and narrows many variables. */
static bool goes_before(const Variable *a, const Variable *b) {
  if (!a->parents != !b->parents) {
    return a->parents;
  }
  if (!a->core_arcs != !b->core_arcs) {
    return a->core_arcs;
  }
  return a->growth * (b->arcs + 1) * (b->arcs + 1) < b->growth * (a->arcs + 1) * (a->arcs + 1);
}

static void order_variables(const Planner *work) {
  const CandidateSpace *space = work->space;
  Levels *levels = work->levels;
  for (;;) {
    Variable *best = NULL;
    for (Variable *next = work->variables; next < work->variables + space->domain_count; next++) {
      best = !next->is_counted && next->level == NONE && (!best || goes_before(next, best)) ? next
                                                                                            : best;
    }
    if (!best) {
      return;
    }
    const uint32_t chosen = (uint32_t)(best - work->variables);
    best->level = best->last_read = levels->count;
    levels->items[levels->count++] = (Level){.domain = &space->domains[chosen]};
    FOR_ARCS (arc, space) {
      const int near = arc->ends[1] == chosen;
      Variable *far = &work->variables[arc->ends[!near]];
      if (arc->ends[near] == chosen && far->level == NONE) {
        const uint32_t count = space->domains[chosen].count;
        far->parents++;
        far->growth *=
            (double)arc->from[near].starts[count] / count / space->domains[arc->ends[!near]].count;
      }
    }
  }
}

/* Which of two ends comes first. The other one reads it. */
static int note_reading(const Planner *work, const uint32_t ends[2], Level **later) {
  const int first = work->variables[ends[1]].level < work->variables[ends[0]].level;
  Variable *earlier = &work->variables[ends[first]];
  const uint32_t level = work->variables[ends[!first]].level;
  earlier->last_read = MAX(earlier->last_read, level);
  *later = &work->levels->items[level];
  return first;
}

/* Until `assign_columns`, the `column` of a parent or a rival is that one's level. */
static rdfcard_status link_levels(const Planner *work) {
  Arena *arena = work->search->arena;
  for (Level *level = work->levels->items; level < work->levels->items + work->levels->count;
       level++) {
    const Variable *variable = &work->variables[level->domain - work->space->domains];
    level->parents = ARENA_ARRAY(arena, Parent, variable->parents);
    level->rivals = ARENA_ARRAY(arena, Rival, variable->clashes);
    level->freed = ARENA_ARRAY(arena, uint32_t, (size_t)variable->parents + variable->clashes);
    level->promises = ARENA_COPY(arena, double, level->domain->answers, level->domain->count);
    TRY_MEMORY(level->parents && level->rivals && level->freed && level->promises);
    work->levels->largest_domain = MAX(work->levels->largest_domain, level->domain->count);
  }
  Level *later = NULL;
  FOR_ARCS (arc, work->space) {
    const int first = note_reading(work, arc->ends, &later);
    later->parents[later->parent_count++] =
        (Parent){work->variables[arc->ends[first]].level, arc->from[first], NULL};
  }
  for (const Clash *clash = work->clashes; clash < work->clashes + work->clash_count; clash++) {
    const int first = note_reading(work, clash->ends, &later);
    later->rivals[later->rival_count++] =
        (Rival){work->variables[clash->ends[first]].level, clash->same[first]};
  }
  return RDFCARD_OK;
}

static void normalize(double *promises, uint32_t count) {
  double most = 0;
  for (uint32_t i = 0; i < count; i++) {
    most = MAX(most, promises[i]);
  }
  for (uint32_t i = 0; i < count; i++) {
    promises[i] = promises[i] > 0 ? MAX(promises[i] / most, LEAST_PROMISE) : 0;
  }
}

/* From the last level back. Where k lists must meet, Hölder's inequality bounds what they share by
 * the product of their k-th roots. */
static rdfcard_status forecast(const Planner *work) {
  Level *levels = work->levels->items;
  for (Level *level = levels + work->levels->count; level-- > levels;) {
    const double exponent = 1.0 / MAX(level->parent_count, 1);
    normalize(level->promises, level->domain->count);
    for (Parent *parent = level->parents; parent < level->parents + level->parent_count; parent++) {
      const Level *earlier = &levels[parent->column];
      const uint32_t count = earlier->domain->count;
      TRY_MEMORY(parent->forecasts = ARENA_ARRAY(work->search->arena, double, count));
      for (uint32_t i = 0; i < count; i++) {
        const double sum = add_up(lists_at(parent->lists, i), level->promises);
        parent->forecasts[i] = exponent < 1 ? powf((float)sum, (float)exponent) : sum;
        earlier->promises[i] *= parent->forecasts[i];
      }
      normalize(earlier->promises, count);
      charge(work, parent->lists, count);
      work->search->reader->work += exponent < 1 ? STEPS_PER_POWER * (uint64_t)count : 0;
    }
  }
  return RDFCARD_OK;
}

static rdfcard_status add_totals(const Planner *work, Level *level) {
  const Parent *parent = level->parents;
  const uint32_t count = work->levels->items[parent->column].domain->count;
  TRY_MEMORY(level->totals = ARENA_ARRAY(work->search->arena, double, count));
  for (uint32_t i = 0; i < count; i++) {
    level->totals[i] = add_up(lists_at(parent->lists, i), level->domain->answers);
  }
  charge(work, parent->lists, count);
  return RDFCARD_OK;
}

/* A column serves another variable once its own is read no more. */
static rdfcard_status assign_columns(const Planner *work) {
  Levels *levels = work->levels;
  uint32_t *owners = ARENA_ARRAY(work->search->arena, uint32_t, levels->count); /* domains */
  TRY_MEMORY(owners);
  for (uint32_t place = 0; place < levels->count; place++) {
    Level *level = &levels->items[place];
    const uint32_t domain = (uint32_t)(level->domain - work->space->domains);
    level->is_wanted = is_wanted(work, domain);
    const bool is_kept = work->variables[domain].last_read > place || level->is_wanted;
    TRY(!is_kept && level->parent_count == 1 ? add_totals(work, level) : RDFCARD_OK);
    for (uint32_t i = 0; i < level->parent_count; i++) {
      level->parents[i].column = levels->items[level->parents[i].column].column;
    }
    for (uint32_t i = 0; i < level->rival_count; i++) {
      level->rivals[i].column = levels->items[level->rivals[i].column].column;
    }
    uint32_t vacant = levels->width;
    for (uint32_t column = levels->width; column-- > 0;) {
      if (owners[column] != NONE && work->variables[owners[column]].last_read == place &&
          !is_wanted(work, owners[column])) {
        level->freed[level->freed_count++] = column;
        owners[column] = NONE;
      }
      vacant = owners[column] == NONE ? column : vacant;
    }
    level->column = is_kept ? vacant : NONE;
    if (is_kept) {
      owners[vacant] = domain;
      levels->width = MAX(levels->width, vacant + 1);
    }
  }
  return RDFCARD_OK;
}

rdfcard_status levels_plan(const Search *search, TermIds *ids, CandidateSpace *space,
                           const bool *is_wanted, Levels *levels) {
  *levels = (Levels){.items = ARENA_ARRAY(search->arena, Level, space->domain_count)};
  Planner work = {search,
                  space,
                  is_wanted,
                  ARENA_ARRAY(search->arena, Variable, space->domain_count),
                  ARENA_ARRAY(search->arena, Clash, search->query->inequality_count),
                  .levels = levels};
  TRY_MEMORY(levels->items && work.variables && work.clashes);
  for (uint32_t i = 0; i < space->domain_count; i++) {
    work.variables[i] = (Variable){.level = NONE, .growth = space->domains[i].count};
  }
  FOR_ARCS (arc, space) {
    work.variables[arc->ends[0]].arcs++;
    work.variables[arc->ends[1]].arcs++;
  }
  TRY(find_clashes(&work, ids));
  count_trees(&work);
  find_core(&work);
  order_variables(&work);
  TRY(link_levels(&work));
  TRY(forecast(&work));
  return assign_columns(&work);
}
