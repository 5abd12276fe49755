#include "estimator/from_summary/query/paths/spread.h"

enum {
  MOST_ROUNDS = 24,
  MOST_STEPS = 400 * 1000, /* of one repetition */
  STEPS_PER_BUCKET = 12
};

/* A repetition ends with a round that adds less than this share. */
static const double NEGLIGIBLE = 0.004;

struct Closure {
  const Closure *next;
  const Node *step;
  Direction direction;
  uint32_t constant;
  Spread beyond;
  double first;
};

static rdfcard_status allocate(Estimation *work, size_t count, Spread *spread) {
  *spread = (Spread){0, ARENA_ARRAY(&work->arena, uint32_t, count + 1),
                     ARENA_ARRAY(&work->arena, double, count + 1), NONE};
  TRY_MEMORY(spread->buckets && spread->chances);
  return RDFCARD_OK;
}

double spread_size(const Estimation *work, Spread spread) {
  double size = 0;
  for (uint32_t i = 0; i < spread.count; i++) {
    size += spread.chances[i] * work->model->summary->bucket_sizes[spread.buckets[i]];
  }
  return size;
}

rdfcard_status spread_of_constant(Estimation *work, uint32_t constant, Spread *spread) {
  const Summary *summary = work->model->summary;
  TermEntry entry;
  TRY(term_table_find(&summary->terms, query_term(work->query, constant), &entry, work->error));
  TRY(allocate(work, 1, spread));
  if (entry.bucket != NONE) {
    spread->count = 1;
    spread->buckets[0] = entry.bucket;
    spread->chances[0] = 1.0 / summary->bucket_sizes[entry.bucket];
    spread->constant = constant;
  }
  return RDFCARD_OK;
}

static rdfcard_status leave_constant(Estimation *work, uint32_t label, Spread from,
                                     Spread *reached) {
  const Summary *summary = work->model->summary;
  TermEntry entry;
  Profile profile;
  Neighbours known;
  TRY(term_table_find(&summary->terms, query_term(work->query, from.constant), &entry,
                      work->error));
  TRY(profile_read(summary, entry, &work->arena, &profile, work->error));
  TRY(profile_neighbours(summary, &profile, label, &work->arena, &known));
  TRY(allocate(work, known.count, reached));
  for (; reached->count < known.count; reached->count++) {
    reached->buckets[reached->count] = known.buckets[reached->count];
    reached->chances[reached->count] = MIN(known.chances[reached->count], 1);
  }
  work->work += 2000;
  return RDFCARD_OK;
}

/* A term is reached if any of its triples starts in the set. */
static rdfcard_status follow_label(Estimation *work, uint32_t label, Spread from, Spread *reached) {
  const Summary *summary = work->model->summary;
  const EdgeMatrix *matrix = summary_matrix(summary, label);
  const EdgeMatrix *back = summary_matrix(summary, label ^ 1);
  Contribution *dense = work->model->dense;
  if (from.constant != NONE) {
    return leave_constant(work, label, from, reached);
  }
  TRY(allocate(work, back->row_count, reached));
  for (uint32_t i = 0; i < from.count; i++) {
    const uint32_t row = matrix_find_row(matrix, from.buckets[i]);
    const double terms = from.chances[i] * summary->bucket_sizes[from.buckets[i]];
    if (row == NONE || terms < 1e-9) {
      continue;
    }
    for (uint32_t edge = matrix->starts[row]; edge < matrix->starts[row + 1]; edge++) {
      Contribution *to = &dense[matrix->columns[edge]];
      reached->buckets[reached->count] = matrix->columns[edge];
      reached->count += to->chance == 0;
      *to = (Contribution){to->count + terms * matrix->densities[edge], 1};
    }
    work->work += 2 * (uint64_t)(matrix->starts[row + 1] - matrix->starts[row]);
  }
  for (uint32_t i = 0; i < reached->count; i++) {
    const RowDegrees *degrees = &back->degrees[matrix_find_row(back, reached->buckets[i])];
    const double triples = dense[reached->buckets[i]].count / degrees->support;
    const double degree = (double)degrees->mean / degrees->support;
    reached->chances[i] = degrees->support * (triples < 0.05 || degree < 1.01
                                                  ? MIN(triples, 1)
                                                  : 1 - pow(MAX(1 - triples / degree, 0), degree));
    dense[reached->buckets[i]] = (Contribution){0, 0};
  }
  work->work += STEPS_PER_BUCKET * ((uint64_t)from.count + reached->count);
  return RDFCARD_OK;
}

/* The sets are taken to be independent. `added` keeps only what is new. */
static rdfcard_status unite(Estimation *work, Spread *all, Spread *added) {
  uint32_t *slots = work->model->slots;
  Spread both;
  TRY(allocate(work, (size_t)all->count + added->count, &both));
  for (; both.count < all->count; both.count++) {
    slots[both.buckets[both.count] = all->buckets[both.count]] = both.count;
    both.chances[both.count] = all->chances[both.count];
  }
  for (uint32_t i = 0; i < added->count; i++) {
    uint32_t slot = slots[added->buckets[i]];
    if (slot == NONE) {
      both.buckets[slot = both.count++] = added->buckets[i];
      both.chances[slot] = 0;
    }
    added->chances[i] *= 1 - both.chances[slot];
    both.chances[slot] = MIN(both.chances[slot] + added->chances[i], 1);
  }
  for (uint32_t i = 0; i < all->count; i++) {
    slots[all->buckets[i]] = NONE;
  }
  work->work += 4 * (uint64_t)both.count;
  *all = both;
  return RDFCARD_OK;
}

rdfcard_status spread_repeat(Estimation *work, const Node *step, Direction direction, Spread first,
                             Spread *beyond) {
  const uint64_t limit = work->work + MOST_STEPS;
  Spread all = first;
  Spread front = first;
  double size = 0;
  for (int round = 0; round < MOST_ROUNDS && front.count; round++) {
    TRY(spread_follow(work, step, direction, front, &front));
    TRY(unite(work, &all, &front));
    const double added = spread_size(work, front);
    size += added;
    if (added <= NEGLIGIBLE * size || work->work > limit || estimation_is_late(work)) {
      break;
    }
  }
  /* The buckets of `first` have kept their places. */
  for (uint32_t i = 0; i < first.count; i++) {
    all.chances[i] = MAX(all.chances[i] - first.chances[i], 0);
  }
  *beyond = all;
  return RDFCARD_OK;
}

static rdfcard_status copy_spread(Arena *arena, Spread from, Spread *to) {
  *to = (Spread){from.count, ARENA_COPY(arena, uint32_t, from.buckets, from.count),
                 ARENA_COPY(arena, double, from.chances, from.count), from.constant};
  TRY_MEMORY(to->buckets && to->chances);
  return RDFCARD_OK;
}

/* It is kept, since each branch and each set that a planner tries asks for it again. */
rdfcard_status spread_beyond_constant(Estimation *work, const Node *step, Direction direction,
                                      uint32_t constant, Spread *beyond, double *first) {
  for (const Closure *known = work->closures; known; known = known->next, work->work += 4) {
    if (known->step == step && known->direction == direction && known->constant == constant) {
      *first = known->first;
      work->work += STEPS_PER_BUCKET * (uint64_t)known->beyond.count;
      return copy_spread(&work->arena, known->beyond, beyond);
    }
  }
  TRY(spread_of_constant(work, constant, beyond));
  TRY(spread_follow(work, step, direction, *beyond, beyond));
  *first = spread_size(work, *beyond);
  TRY(spread_repeat(work, step, direction, *beyond, beyond));
  if (estimation_is_late(work)) {
    return RDFCARD_OK;
  }
  Closure made = {work->closures, step, direction, constant, .first = *first};
  TRY(copy_spread(&work->marginals, *beyond, &made.beyond));
  TRY_MEMORY(work->closures = ARENA_COPY(&work->marginals, Closure, &made, 1));
  return RDFCARD_OK;
}

static rdfcard_status follow_parts(Estimation *work, const Node *path, Direction direction,
                                   Spread from, Spread *reached) {
  size_t count = 0;
  FOR_CHILDREN (part, path) {
    count++;
  }
  const Node **parts = ARENA_ARRAY(&work->arena, const Node *, count);
  TRY_MEMORY(parts);
  size_t place = 0;
  FOR_CHILDREN (part, path) {
    parts[direction == OUT ? place : count - 1 - place] = part;
    place++;
  }
  *reached = path->kind == NODE_SEQUENCE ? from : (Spread){.constant = NONE};
  for (place = 0; place < count; place++) {
    Spread own;
    TRY(spread_follow(work, parts[place], direction, path->kind == NODE_SEQUENCE ? *reached : from,
                      &own));
    TRY(path->kind == NODE_SEQUENCE ? RDFCARD_OK : unite(work, reached, &own));
    *reached = path->kind == NODE_SEQUENCE ? own : *reached;
  }
  return RDFCARD_OK;
}

rdfcard_status spread_follow(Estimation *work, const Node *path, Direction direction, Spread from,
                             Spread *reached) {
  uint32_t relation = work->model->summary->relation_count;
  Spread more;
  TRY(guard_check(work->model->guard));
  if (!from.count || estimation_is_late(work)) {
    return allocate(work, 0, reached);
  }
  switch (path->kind) {
  case NODE_LINK:
    TRY(estimation_find_relation(work, path->term, &relation));
    work->work += 100;
    return relation == work->model->summary->relation_count
               ? allocate(work, 0, reached)
               : follow_label(work, label_of(relation, direction), from, reached);
  case NODE_NEGATED:
    return follow_label(work, label_of(relation, direction), from, reached);
  case NODE_INVERSE:
    return spread_follow(work, path->first, reverse(direction), from, reached);
  case NODE_SEQUENCE:
  case NODE_ALTERNATIVE:
    return follow_parts(work, path, direction, from, reached);
  default:
    TRY(spread_follow(work, path->first, direction, from, reached));
    if (path->kind != NODE_AT_MOST_ONE) {
      TRY(spread_repeat(work, path->first, direction, *reached, &more));
      TRY(unite(work, &more, reached));
      *reached = more;
    }
    more = from;
    TRY(path->kind == NODE_ONE_OR_MORE ? RDFCARD_OK : unite(work, &more, reached));
    *reached = path->kind == NODE_ONE_OR_MORE ? *reached : more;
    return RDFCARD_OK;
  }
}
