/* Starts at the variable with the fewest values, and reaches the others through their atoms, so
 * that each atom is read once, and only as far as the candidates so far lead. */
#include "estimator/from_data/pattern/beam/semijoins.h"

enum {
  STEPS_PER_LIST = 30, /* less than a sampler's, as these are opened in a row */
  STEPS_PER_ITEM = 3,
  LISTED_PER_LOOKUP = 8, /* a list is marked whole if it saves a lookup for so many values */
  MOST_ITEMS = INT32_MAX,
};

/* A term's mark is its place among the candidates and 1, or this. */
static const uint32_t REJECTED = NONE;

/* An atom, seen from one of its unbound variables. */
typedef struct Use {
  Quad atom;
  uint32_t other; /* the unbound variable at the other end, or NONE */
  ValueList list; /* of the values that the bound terms allow */
  struct Use *next;
} Use;

typedef struct {
  const Search *search;
  TermIds *ids;
  const bool *is_wanted;
  uint64_t deadline;
  CandidateSpace *space;
  Use **uses;      /* by term */
  double *sizes;   /* by term: its shortest list, or INFINITY if it is to get no domain */
  uint32_t *links; /* by term: its atoms with variables that have their domains */
  bool *is_changed;
  U32Vector found; /* the candidates of the variable at hand */
} Builder;

bool space_suits(const Search *search, TermList atoms) {
  bool suits = true;
  for (size_t i = 0; i < atoms.count; i++) {
    const Quad atom = conjunction_quad(search->query, atoms.items[i]);
    suits &= search->values[atom.at[PREDICATE]] &&
             (atom.at[GRAPH] == NONE || search->values[atom.at[GRAPH]]);
  }
  return suits;
}

static rdfcard_status spend(const Builder *work, double steps, double still_due) {
  Reader *reader = work->search->reader;
  if ((double)reader->work + steps + still_due > (double)work->deadline) {
    return RDFCARD_ERR_LIMIT;
  }
  reader->work += (uint64_t)steps;
  return guard_check_cancelled(reader->guard);
}

static rdfcard_status add_use(Builder *work, Quad atom, int position) {
  const Search *search = work->search;
  const uint32_t variable = atom.at[position];
  const uint32_t other = atom.at[SUBJECT + OBJECT - position];
  Use *use = ARENA_ARRAY(search->arena, Use, 1);
  TRY_MEMORY(use);
  *use = (Use){atom,
               search->values[other] || other == variable ? NONE : other,
               {.position = position},
               work->uses[variable]};
  work->uses[variable] = use;
  list_set_pattern(&use->list, atom, search->values);
  TRY(reader_open(search->reader, &use->list));
  work->sizes[variable] = MIN(work->sizes[variable], (double)use->list.count);
  return RDFCARD_OK;
}

/* A variable that only one atom uses is counted from the other end. */
static void leave_out_bare(Builder *work) {
  const Conjunction *query = work->search->query;
  FOR_INEQUALITIES (pair, query) {
    work->links[pair_high(*pair)] = work->links[pair_low(*pair)] = 1;
  }
  for (uint32_t term = 0; term < query->term_count; term++) {
    const Use *use = work->uses[term];
    if (use && !use->next && use->other != NONE && isfinite(work->sizes[use->other]) &&
        !work->links[term] && !(work->is_wanted && work->is_wanted[term])) {
      work->sizes[term] = INFINITY;
    }
    work->links[term] = 0;
  }
}

/* The one with the most atoms to those before it, and of those the one with the fewest values. */
static uint32_t choose_variable(const Builder *work) {
  uint32_t best = NONE;
  for (uint32_t term = 0; term < work->search->query->term_count; term++) {
    if (isfinite(work->sizes[term]) && work->space->domain_of[term] == NONE &&
        (best == NONE || work->links[term] > work->links[best] ||
         (work->links[term] == work->links[best] && work->sizes[term] < work->sizes[best]))) {
      best = term;
    }
  }
  return best;
}

/* Whether a value fits the variable's atoms that have no other variable, and its inequalities with
 * bound ones. It is known to be in `listing`. */
static rdfcard_status admit(Builder *work, uint32_t variable, const Use *listing, uint32_t id) {
  const Search *search = work->search;
  const Value value = term_ids_value(work->ids, search->reader, id);
  uint64_t matches = 1;
  for (Use *use = work->uses[variable]; use && matches; use = use->next) {
    if (use->atom.at[SUBJECT] == use->atom.at[OBJECT]) {
      ValueList loop = use->list;
      loop.pattern[SUBJECT] = loop.pattern[OBJECT] = value;
      TRY(reader_count(search->reader, &loop, &matches));
    } else if (use->other == NONE && use != listing) {
      TRY(reader_matches(search->reader, &use->list, value, &matches));
    }
  }
  TRY(matches ? VECTOR_PUSH(work->found, id) : RDFCARD_OK);
  return term_ids_mark(work->ids, id, matches ? (uint32_t)work->found.count : REJECTED);
}

static rdfcard_status admit_list(Builder *work, uint32_t variable, const Use *listing) {
  TermList terms;
  TRY(spend(work, 2 * STEPS_PER_ITEM * (double)listing->list.count, 0));
  TRY(term_ids_list(work->ids, work->search->reader, &listing->list, &terms));
  for (size_t i = 0; i < terms.count; i++) {
    TRY(admit(work, variable, listing, terms.items[i]));
  }
  return RDFCARD_OK;
}

/* Opens the values at a use's position that go with one candidate at the other end. */
static inline rdfcard_status open_neighbours(const Builder *work, ValueList *list, uint32_t id) {
  Reader *reader = work->search->reader;
  const uint64_t before = reader->work;
  list->pattern[SUBJECT + OBJECT - list->position] = term_ids_value(work->ids, reader, id);
  TRY(reader_open(reader, list));
  reader->work = before + STEPS_PER_LIST;
  return RDFCARD_OK;
}

static uint32_t count_alive(const Domain *domain) {
  uint32_t alive = 0;
  for (uint32_t i = 0; i < domain->count; i++) {
    alive += domain->answers[i] > 0;
  }
  return alive;
}

/* Lists the marked neighbours of the other end's candidates. With `admits`, it marks new ones. */
static rdfcard_status read_arc(Builder *work, uint32_t variable, const Use *use, bool admits) {
  CandidateSpace *space = work->space;
  TermIds *ids = work->ids;
  Arc *arc = &space->arcs[space->arc_count++];
  *arc = (Arc){.ends = {space->domain_of[use->other], space->domain_count}};
  const Domain *near = &space->domains[arc->ends[0]];
  uint32_t *starts = ARENA_ZEROED(work->search->arena, uint32_t, (size_t)near->count + 2);
  TRY_MEMORY(starts);
  TRY(spend(work, near->count, (double)STEPS_PER_LIST * count_alive(near)));
  ValueList list = use->list;
  ids->items.count = 0;
  for (uint32_t i = 0; i < near->count; starts[++i] = (uint32_t)ids->items.count) {
    if (near->answers[i] == 0) {
      continue;
    }
    TermList terms;
    TRY(open_neighbours(work, &list, near->ids[i]));
    TRY(list.count < MOST_ITEMS - ids->items.count
            ? spend(work, STEPS_PER_ITEM * (double)list.count, 0)
            : RDFCARD_ERR_LIMIT);
    TRY(term_ids_list(ids, work->search->reader, &list, &terms));
    TRY(VECTOR_RESERVE(ids->items, ids->items.count + terms.count));
    for (size_t j = 0; admits && j < terms.count; j++) {
      TRY(ids->marks[terms.items[j]] ? RDFCARD_OK : admit(work, variable, NULL, terms.items[j]));
    }
    uint32_t *next = ids->items.items + ids->items.count;
    for (size_t j = 0; j < terms.count; j++) {
      *next = ids->marks[terms.items[j]] - 1;
      next += *next < REJECTED - 1;
    }
    ids->items.count = (size_t)(next - ids->items.items);
  }
  arc->from[0] = (Lists){
      starts, ARENA_COPY(work->search->arena, uint32_t, ids->items.items, ids->items.count)};
  TRY_MEMORY(arc->from[0].items);
  return RDFCARD_OK;
}

static rdfcard_status count_bare(Builder *work, const Use *use, const Domain *domain) {
  ValueList list = work->uses[use->other]->list;
  TRY(spend(work, domain->count, (double)STEPS_PER_LIST * count_alive(domain)));
  for (uint32_t i = 0; i < domain->count; i++) {
    if (domain->answers[i] > 0) {
      TRY(open_neighbours(work, &list, domain->ids[i]));
      TermList terms = {NULL, list.count};
      TRY(list.repeats ? spend(work, STEPS_PER_ITEM * (double)list.count, 0) : RDFCARD_OK);
      TRY(list.repeats ? term_ids_list(work->ids, work->search->reader, &list, &terms)
                       : RDFCARD_OK);
      domain->answers[i] = saturate(domain->answers[i] * (double)terms.count);
    }
  }
  return RDFCARD_OK;
}

static bool leads_back(const Builder *work, const Use *use) {
  return use->other != NONE && work->space->domain_of[use->other] != NONE;
}

/* The candidates come from the shortest list, or from the neighbours of the smallest domain. */
static rdfcard_status read_arcs(Builder *work, uint32_t variable) {
  const Use *listing = NULL;
  const Use *first = NULL;
  uint64_t fewest = UINT32_MAX;
  for (const Use *use = work->uses[variable]; use; use = use->next) {
    listing = !listing || use->list.count < listing->list.count ? use : listing;
    const uint64_t alive =
        leads_back(work, use)
            ? count_alive(&work->space->domains[work->space->domain_of[use->other]])
            : UINT32_MAX;
    first = alive < fewest ? use : first;
    fewest = MIN(fewest, alive);
  }
  const bool is_listed =
      listing &&
      (!first || (listing->other == NONE && listing->list.count <= LISTED_PER_LOOKUP * fewest));
  TRY(is_listed ? admit_list(work, variable, listing) : RDFCARD_OK);
  TRY(first ? read_arc(work, variable, first, !is_listed) : RDFCARD_OK);
  for (const Use *use = work->uses[variable]; use; use = use->next) {
    TRY(use != first && leads_back(work, use) ? read_arc(work, variable, use, false) : RDFCARD_OK);
  }
  return RDFCARD_OK;
}

/* The values of bound variables that it must differ from. */
static void prune_taken(const Builder *work, const Domain *domain) {
  const Search *search = work->search;
  FOR_INEQUALITIES (pair, search->query) {
    const uint32_t other = pair_other(*pair, domain->variable);
    for (uint32_t i = 0; other != NONE && search->values[other] && i < domain->count; i++) {
      domain->answers[i] *=
          term_ids_value(work->ids, search->reader, domain->ids[i]) != search->values[other];
    }
  }
}

static rdfcard_status add_domain(Builder *work, uint32_t variable) {
  const Search *search = work->search;
  CandidateSpace *space = work->space;
  const uint32_t first_arc = space->arc_count;
  work->found.count = 0;
  TRY(read_arcs(work, variable));
  term_ids_clear_marks(work->ids);
  const size_t count = work->found.count;
  Domain *domain = &space->domains[space->domain_count];
  *domain = (Domain){variable, (uint32_t)count,
                     ARENA_COPY(search->arena, uint32_t, work->found.items, count),
                     ARENA_ARRAY(search->arena, double, count)};
  TRY_MEMORY(domain->ids && domain->answers);
  for (size_t i = 0; i < count; i++) {
    domain->answers[i] = 1;
  }
  prune_taken(work, domain);
  space->domain_of[variable] = space->domain_count++;
  space->is_empty |= !count;
  for (Arc *arc = space->arcs + first_arc; arc < space->arcs + space->arc_count; arc++) {
    TRY(arc_prune(search, space, arc, work->is_changed));
  }
  for (const Use *use = work->uses[variable]; use; use = use->next) {
    if (use->other != NONE && isinf(work->sizes[use->other])) {
      TRY(count_bare(work, use, domain));
      work->is_changed[space->domain_count - 1] = true;
    } else if (use->other != NONE) {
      work->links[use->other]++;
    }
  }
  return RDFCARD_OK;
}

static rdfcard_status build(Builder *work, TermList atoms) {
  const Search *search = work->search;
  for (uint32_t term = 0; term < search->query->term_count; term++) {
    work->sizes[term] = INFINITY;
  }
  for (size_t i = 0; i < atoms.count; i++) {
    const Quad atom = conjunction_quad(search->query, atoms.items[i]);
    TRY(search->values[atom.at[SUBJECT]] ? RDFCARD_OK : add_use(work, atom, SUBJECT));
    TRY(search->values[atom.at[OBJECT]] || atom.at[OBJECT] == atom.at[SUBJECT]
            ? RDFCARD_OK
            : add_use(work, atom, OBJECT));
  }
  leave_out_bare(work);
  for (uint32_t next; !work->space->is_empty && (next = choose_variable(work)) != NONE;) {
    TRY(spend(work, search->query->term_count + search->query->inequality_count, 0));
    TRY(add_domain(work, next));
  }
  return work->space->is_empty ? RDFCARD_OK : space_finish(search, work->space, work->is_changed);
}

rdfcard_status space_build(const Search *search, TermIds *ids, TermList atoms,
                           const bool *is_wanted, uint64_t deadline, CandidateSpace *space) {
  Arena *arena = search->arena;
  const uint32_t terms = search->query->term_count;
  *space = (CandidateSpace){.domains = ARENA_ARRAY(arena, Domain, terms),
                            .domain_of = ARENA_NONES(arena, terms),
                            .arcs = ARENA_ARRAY(arena, Arc, atoms.count)};
  Builder work = {search,
                  ids,
                  is_wanted,
                  deadline,
                  space,
                  ARENA_ZEROED(arena, Use *, terms),
                  ARENA_ARRAY(arena, double, terms),
                  ARENA_ZEROED(arena, uint32_t, terms),
                  .is_changed = ARENA_ZEROED(arena, bool, terms)};
  TRY_MEMORY(space->domains && space->domain_of && space->arcs && work.uses && work.sizes &&
             work.links && work.is_changed);
  const rdfcard_status status = build(&work, atoms);
  term_ids_clear_marks(ids);
  VECTOR_FREE(work.found);
  return status;
}
