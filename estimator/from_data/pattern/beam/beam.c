#include "estimator/from_data/pattern/beam/beam.h"

#include "base/thinning.h"
#include "base/union_find.h"

enum {
  MOST_ROWS = 1 << 16,
  ROWS_AT_ONCE = 1 << 12, /* of a search that follows all */
  CHILDREN_AT_ONCE = 1 << 20,
  MARKED_PER_SEARCHED = 16, /* a list is searched if it is so much longer than the one it meets */
  STEPS_PER_LEVEL = 100,
  STEPS_PER_ROW = 20,
  STEPS_PER_LIST = 8,
  STEPS_PER_SEARCH = 12,
  MANY_CYCLES = 3,
};

/* Of a beam, what goes to all rows alike. Fit it with `scripts/study --fit`. */
static const double EVEN_SHARE = 0.3;

/* Against the mean. It keeps a row from vanishing over many levels. */
static const double LEAST_PRIORITY = 1e-30;

typedef struct {
  double weight;   /* the partial answers that it stands for */
  double seen;     /* those of them that certainly exist */
  double priority; /* about their completions, on the scale of its level */
  uint32_t columns[];
} Partial;

typedef struct {
  char *bytes;
  uint32_t count;
  uint32_t capacity;
  uint32_t *table; /* for merging: rows by their hash */
  uint32_t table_size;
} Partials;

/* The candidates that extend one row. */
typedef struct {
  const uint32_t *items; /* NULL if they lie among the run's `children` */
  size_t start;
  uint32_t count;
  double scale; /* turns a promise into a priority */
  double sum;   /* of their promises, or at a level without a column of their answers */
} Extension;

typedef struct {
  const Beam *beam;
  Reader *reader;
  Arena *arena;
  Random *random;
  uint64_t deadline;
  double rows;
  size_t row_size;
  uint64_t *stamps; /* by candidate */
  uint64_t stamp;
  U32Vector *children;
  Sampled *result;
} Run;

rdfcard_status beam_is_due(const Search *search, TermList atoms, bool *is_due) {
  uint32_t cycles = 0;
  TRY(atoms.count > 2 ? conjunction_count_cycles(search->query, search->arena, &cycles)
                      : RDFCARD_OK);
  *is_due =
      (atoms.count > LARGE_PATTERN || cycles + search->query->inequality_count >= MANY_CYCLES) &&
      space_suits(search, atoms);
  return RDFCARD_OK;
}

rdfcard_status beam_prepare(Beam *beam, TermList atoms, const bool *is_wanted, uint64_t deadline) {
  const Search *search = beam->search;
  const ArenaMark mark = arena_mark(search->arena);
  CandidateSpace space;
  beam->levels = (Levels){0};
  rdfcard_status status = space_build(search, beam->ids, atoms, is_wanted, deadline, &space);
  if (status == RDFCARD_OK && !space.is_empty) {
    status = levels_plan(search, beam->ids, &space, is_wanted, &beam->levels);
  }
  term_ids_clear_marks(beam->ids);
  if (status != RDFCARD_OK) {
    arena_release(search->arena, mark);
  }
  return status;
}

static inline Partial *partial_at(const Run *run, const Partials *rows, uint32_t index) {
  return (Partial *)(rows->bytes + index * run->row_size);
}

static rdfcard_status allocate_partials(const Run *run, uint32_t capacity, Partials *rows) {
  *rows = (Partials){.bytes = arena_array(run->arena, capacity, run->row_size),
                     .capacity = capacity,
                     .table = ARENA_ARRAY(run->arena, uint32_t, 4 * (size_t)capacity)};
  TRY_MEMORY(rows->bytes && rows->table);
  return RDFCARD_OK;
}

static void clear_partials(const Level *level, double expected, Partials *rows) {
  rows->count = 0;
  rows->table_size =
      level->freed_count ? 2U << bits_for((uint64_t)MIN(expected, rows->capacity)) : 0;
  fill_none(rows->table, rows->table_size);
}

/* Takes in the row past the end, or merges it into its equal. */
static inline void keep_partial(const Run *run, Partials *rows) {
  const Partial *added = partial_at(run, rows, rows->count);
  const size_t words = (run->row_size - sizeof(Partial)) / 8;
  uint64_t hash = 0;
  for (size_t i = 0; i < words && rows->table_size; i++) {
    hash = hash * GOLDEN_RATIO_64 + pack_pair(added->columns[2 * i], added->columns[2 * i + 1]);
  }
  for (uint64_t slot = hash_mix(hash); rows->table_size; slot++) {
    uint32_t *entry = &rows->table[slot & (rows->table_size - 1)];
    if (*entry == NONE) {
      *entry = rows->count;
      break;
    }
    Partial *equal = partial_at(run, rows, *entry);
    if (!memcmp(equal->columns, added->columns, 8 * words)) {
      equal->weight = saturate(equal->weight + added->weight);
      equal->seen = saturate(equal->seen + added->seen);
      equal->priority += added->priority;
      return;
    }
  }
  rows->count++;
}

/* Keeps those of the candidates that are in a list. Lists are short after pruning, and marking one
 * has no branch and no step that waits for another. */
static inline uint32_t intersect(Run *run, TermList candidates, TermList list, uint32_t *kept) {
  uint32_t count = 0;
  if (list.count > MARKED_PER_SEARCHED * candidates.count) {
    for (size_t i = 0; i < candidates.count; i++) {
      kept[count] = candidates.items[i];
      count += sorted_contains(list.items, list.count, kept[count]);
    }
    run->reader->work += STEPS_PER_LIST + STEPS_PER_SEARCH * candidates.count;
    return count;
  }
  const uint64_t stamp = ++run->stamp;
  for (size_t i = 0; i < list.count; i++) {
    run->stamps[list.items[i]] = stamp;
  }
  for (size_t i = 0; i < candidates.count; i++) {
    kept[count] = candidates.items[i];
    count += run->stamps[kept[count]] == stamp;
  }
  run->reader->work += STEPS_PER_LIST + list.count / 2 + candidates.count;
  return count;
}

/* Marks the candidates that the row's rivals have taken, and lists them once each. */
static inline uint32_t mark_taken(Run *run, const Level *level, const Partial *row,
                                  uint32_t *taken) {
  const uint64_t stamp = ++run->stamp;
  uint32_t count = 0;
  for (const Rival *rival = level->rivals; rival < level->rivals + level->rival_count; rival++) {
    /* The place past the last stands for NONE. */
    const uint32_t same = taken[count] =
        MIN(rival->same[row->columns[rival->column]], level->domain->count);
    count += same < level->domain->count && run->stamps[same] != stamp;
    run->stamps[same] = stamp;
  }
  run->reader->work += 2 * (uint64_t)level->rival_count;
  return count;
}

/* A list that is only counted need not be read, if taking from its total is exact. */
static bool count_by_total(Run *run, const Level *level, const Partial *row, TermList list,
                           uint32_t *scratch, double *sum) {
  *sum = level->totals ? level->totals[row->columns[level->parents->column]] : INFINITY;
  if (*sum >= 0x1p53 || list.count < 4 * (size_t)level->rival_count) {
    return false;
  }
  const uint32_t taken = mark_taken(run, level, row, scratch);
  for (uint32_t i = 0; i < taken; i++) {
    *sum -= sorted_contains(list.items, list.count, scratch[i]) ? level->domain->answers[scratch[i]]
                                                                : 0;
  }
  run->reader->work += STEPS_PER_SEARCH * (uint64_t)taken;
  return true;
}

static rdfcard_status find_extension(Run *run, const Level *level, const Partial *row, TermList all,
                                     Extension *found) {
  const Parent *shortest = NULL;
  TermList list = all;
  double forecast = 1;
  for (const Parent *parent = level->parents; parent < level->parents + level->parent_count;
       parent++) {
    const TermList own = lists_at(parent->lists, row->columns[parent->column]);
    forecast *= parent->forecasts[row->columns[parent->column]];
    shortest = own.count <= list.count ? parent : shortest;
    list = own.count <= list.count ? own : list;
  }
  U32Vector *children = run->children;
  TRY(VECTOR_RESERVE(*children, children->count + list.count + level->rival_count + 1));
  uint32_t *const kept = children->items + children->count;
  *found = (Extension){.start = children->count, .scale = row->priority / MAX(forecast, 1e-200)};
  if (count_by_total(run, level, row, list, kept, &found->sum)) {
    found->count = found->sum > 0;
    return RDFCARD_OK;
  }
  for (const Parent *parent = level->parents;
       parent < level->parents + level->parent_count && list.count; parent++) {
    if (parent != shortest) {
      list = (TermList){
          kept, intersect(run, list, lists_at(parent->lists, row->columns[parent->column]), kept)};
    }
  }
  if (list.count && level->rival_count && mark_taken(run, level, row, kept + list.count)) {
    uint32_t count = 0;
    for (size_t i = 0; i < list.count; i++) {
      kept[count] = list.items[i];
      count += run->stamps[kept[count]] != run->stamp;
    }
    list = (TermList){kept, count};
  }
  const bool is_kept = level->column != NONE;
  const double *values = is_kept ? level->promises : level->domain->answers;
  found->sum = 0;
  for (size_t i = 0; i < list.count; i++) {
    found->sum += values[list.items[i]];
  }
  found->items = list.items == kept ? NULL : list.items;
  found->count = found->sum == 0 ? 0 : is_kept ? (uint32_t)list.count : 1;
  children->count += is_kept && !found->items ? list.count : 0;
  run->reader->work += list.count;
  return RDFCARD_OK;
}

static rdfcard_status follow_all(Run *run, const Level *level, const Partials *rows);

/* `factor` is the inverse of the chance that it was kept. */
static inline rdfcard_status add_child(Run *run, const Level *level, const Partial *row,
                                       uint32_t candidate, double answers, double priority,
                                       double factor, Partials *out) {
  if (out->count == out->capacity) {
    TRY(follow_all(run, level + 1, out));
    clear_partials(level, INFINITY, out);
  }
  Partial *child = memcpy(partial_at(run, out, out->count), row, run->row_size);
  child->weight = saturate(saturate(row->weight * factor) * answers);
  child->seen = saturate(row->seen * answers);
  child->priority = priority * factor;
  for (uint32_t i = 0; i < level->freed_count; i++) {
    child->columns[level->freed[i]] = 0;
  }
  if (level->column != NONE) {
    child->columns[level->column] = candidate;
  }
  keep_partial(run, out);
  run->reader->work += STEPS_PER_ROW + (level->freed_count ? run->row_size / 4 : 0);
  return RDFCARD_OK;
}

static rdfcard_status add_children(Run *run, const Level *level, const Partial *row,
                                   const Extension *found, Thinning *thinning, Partials *out) {
  if (level->column == NONE) {
    return add_child(run, level, row, 0, saturate(found->sum), found->scale * found->sum, 1, out);
  }
  if (thinning_skips(thinning, found->count, found->scale * found->sum)) {
    return RDFCARD_OK;
  }
  run->reader->work += 2 * (uint64_t)found->count;
  for (uint32_t i = 0; i < found->count; i++) {
    const uint32_t candidate =
        found->items ? found->items[i] : run->children->items[found->start + i];
    const double priority = found->scale * level->promises[candidate];
    const double factor = thinning_take(thinning, priority);
    TRY(factor > 0 && priority > 0
            ? add_child(run, level, row, candidate, level->domain->answers[candidate], priority,
                        factor, out)
            : RDFCARD_OK);
  }
  return RDFCARD_OK;
}

static rdfcard_status check_deadline(const Run *run) {
  return run->reader->work > run->deadline ? RDFCARD_ERR_LIMIT
                                           : guard_check_cancelled(run->reader->guard);
}

static void normalize_priorities(const Run *run, const Partials *rows) {
  double total = 0;
  for (uint32_t i = 0; i < rows->count; i++) {
    total += partial_at(run, rows, i)->priority = saturate(partial_at(run, rows, i)->priority);
  }
  const double scale = total > 1e-290 ? rows->count / total : 0;
  for (uint32_t i = 0; i < rows->count; i++) {
    Partial *row = partial_at(run, rows, i);
    row->priority = MAX(row->priority * scale, LEAST_PRIORITY);
  }
}

/* A search that follows all takes the rows in batches, to bound its memory. */
static rdfcard_status extend(Run *run, const Level *level, const Partials *rows, Partials *out) {
  Extension *found = ARENA_ARRAY(run->arena, Extension, rows->count);
  uint32_t *all = ARENA_ARRAY(run->arena, uint32_t, level->parent_count ? 0 : level->domain->count);
  TRY_MEMORY(found && all);
  sets_reset(all, level->parent_count ? 0 : level->domain->count);
  normalize_priorities(run, rows);
  run->reader->work += STEPS_PER_LEVEL + STEPS_PER_ROW * (uint64_t)rows->count;
  const size_t base = run->children->count;
  const bool follows_all = isinf(run->rows);
  for (uint32_t first = 0, end = 0; first < rows->count; first = end) {
    double count = 0;
    double total = 0;
    for (; end < rows->count && !(follows_all && run->children->count - base > CHILDREN_AT_ONCE);
         end++) {
      TRY(check_deadline(run));
      TRY(find_extension(run, level, partial_at(run, rows, end),
                         (TermList){all, level->domain->count}, &found[end]));
      count += found[end].count;
      total += found[end].scale * found[end].sum;
    }
    Thinning thinning = thinning_start(level->column == NONE ? 0 : count, total, run->rows,
                                       EVEN_SHARE, run->random);
    run->result->is_exact &= thinning.threshold == 0;
    if (!first) {
      clear_partials(level, end < rows->count ? INFINITY : count, out);
    }
    for (uint32_t i = first; i < end; i++) {
      TRY(found[i].count
              ? add_children(run, level, partial_at(run, rows, i), &found[i], &thinning, out)
              : RDFCARD_OK);
    }
    run->children->count = base;
  }
  return RDFCARD_OK;
}

static rdfcard_status add_answers(const Run *run, const Partials *rows) {
  const Beam *beam = run->beam;
  const Level *end = beam->levels.items + beam->levels.count;
  for (uint32_t i = 0; i < rows->count; i++) {
    const Partial *row = partial_at(run, rows, i);
    run->result->count = saturate(run->result->count + row->weight);
    run->result->seen = saturate(run->result->seen + row->seen);
    for (const Level *level = beam->levels.items; beam->emit && level < end; level++) {
      if (level->is_wanted) {
        beam->search->values[level->domain->variable] =
            term_ids_value(beam->ids, run->reader, level->domain->ids[row->columns[level->column]]);
      }
    }
    TRY(beam->emit ? beam->emit(beam->context, row->weight) : RDFCARD_OK);
  }
  return RDFCARD_OK;
}

static rdfcard_status follow_all(Run *run, const Level *level, const Partials *rows) {
  if (level == run->beam->levels.items + run->beam->levels.count || !rows->count) {
    return add_answers(run, rows);
  }
  const ArenaMark mark = arena_mark(run->arena);
  Partials out;
  TRY(guard_check(run->reader->guard));
  TRY(allocate_partials(run, ROWS_AT_ONCE, &out));
  TRY(extend(run, level, rows, &out));
  TRY(follow_all(run, level + 1, &out));
  arena_release(run->arena, mark);
  return RDFCARD_OK;
}

static rdfcard_status run_levels(Run *run) {
  const Levels *levels = &run->beam->levels;
  const uint32_t capacity = isinf(run->rows) ? 1 : (uint32_t)run->rows + 4;
  Partials rows[2];
  TRY_MEMORY(run->stamps = ARENA_ZEROED(run->arena, uint64_t, (size_t)levels->largest_domain + 1));
  TRY(allocate_partials(run, capacity, &rows[0]));
  TRY(allocate_partials(run, capacity, &rows[1]));
  Partial *start = memset(rows[0].bytes, 0, run->row_size);
  start->weight = start->seen = start->priority = 1;
  rows[0].count = levels->count > 0;
  if (isinf(run->rows)) {
    return follow_all(run, levels->items, &rows[0]);
  }
  for (uint32_t place = 0; place < levels->count && rows[0].count; place++) {
    const ArenaMark mark = arena_mark(run->arena);
    TRY(extend(run, &levels->items[place], &rows[0], &rows[1]));
    arena_release(run->arena, mark);
    SWAP(Partials, rows[0], rows[1]);
  }
  return add_answers(run, &rows[0]);
}

rdfcard_status beam_run(const Beam *beam, double rows, Random *random, uint64_t deadline,
                        Sampled *result) {
  const Search *search = beam->search;
  const ArenaMark mark = arena_mark(search->arena);
  *result = (Sampled){.is_exact = true};
  Run run = {.beam = beam,
             .reader = search->reader,
             .arena = search->arena,
             .random = random,
             .deadline = deadline,
             .rows = isinf(rows) ? rows : floor(MIN(MAX(rows, 1), MOST_ROWS)),
             .row_size = sizeof(Partial) + ((size_t)beam->levels.width + 1) / 2 * 8,
             .children = &beam->ids->items,
             .result = result};
  run.children->count = 0;
  const rdfcard_status status = run_levels(&run);
  arena_release(search->arena, mark);
  for (uint32_t place = 0; place < beam->levels.count; place++) {
    search->values[beam->levels.items[place].domain->variable] = NO_VALUE;
  }
  return status;
}
