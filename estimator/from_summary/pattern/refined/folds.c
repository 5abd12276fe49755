#include "estimator/from_summary/pattern/refined/folds.h"

#include "base/hash.h"
#include "estimator/from_summary/pattern/model/half_edge.h"

/* Two links of a constant with more neighbours than this seldom take the same one. */
static const double MOST_FOLDING_DEGREE = 64;

typedef struct {
  uint32_t kept; /* links */
  uint32_t dropped;
  uint32_t near;
  uint32_t ends[2]; /* the far ones, which become one */
} Fold;

static rdfcard_status may_fold(const Web *web, uint32_t near, const Arm *a, const Arm *b,
                               bool *folds) {
  Model *model = web->model;
  *folds = a->far != b->far && a->far != near && b->far != near && !arm_is_bare(web, a) &&
           !arm_is_bare(web, b) &&
           links_shared(model, a->link, a->direction, b->link, b->direction) > 0 &&
           !skeleton_keeps_apart(model, web->skeleton, a->far, b->far);
  if (*folds && is_constant(model->query, near)) {
    const Neighbours *known = NULL;
    TRY(model_neighbours(model, near, arm_label(a), &known));
    *folds = known->degree <= MOST_FOLDING_DEGREE;
  }
  return RDFCARD_OK;
}

static rdfcard_status find_fold_in(const Web *web, Fold *fold) {
  for (uint32_t near = web->model->query->term_count; near-- > 0;) {
    const Junction *junction = &web->junctions[near];
    FOR_ARMS (a, junction) {
      for (const Arm *b = junction->arms; b < a; b++) {
        bool folds = false;
        TRY(may_fold(web, near, a, b, &folds));
        if (folds) {
          const Link *links = web->skeleton->links;
          *fold = (Fold){(uint32_t)(b->link - links),
                         (uint32_t)(a->link - links),
                         near,
                         {MIN(a->far, b->far), MAX(a->far, b->far)}};
          return RDFCARD_OK;
        }
      }
    }
  }
  return RDFCARD_OK;
}

static rdfcard_status find_fold(Model *model, const Skeleton *skeleton, Fold *fold) {
  const ArenaMark mark = arena_mark(&model->arena);
  Web web;
  fold->near = NONE;
  TRY(web_build(&web, model, skeleton));
  TRY(find_fold_in(&web, fold));
  arena_release(&model->arena, mark);
  return RDFCARD_OK;
}

/* Makes one link of two that join the same terms, if they nearly always come together. */
static bool absorb(const Model *model, Link *kept, Link other, double *scale) {
  for (Direction direction = OUT; direction <= IN; direction++) {
    const bool is_parallel = other.ends[direction] == kept->ends[OUT] &&
                             other.ends[reverse(direction)] == kept->ends[IN];
    const double shared = is_parallel ? links_shared(model, kept, OUT, &other, direction) : 0;
    if (shared > 0) {
      const uint32_t folds[DIRECTIONS] = {kept->folds[OUT] + other.folds[direction],
                                          kept->folds[IN] + other.folds[reverse(direction)]};
      const bool replaces = link_triples(model, &other) < link_triples(model, kept);
      *kept = replaces ? other : *kept;
      kept->folds[replaces ? direction : OUT] = folds[OUT];
      kept->folds[replaces ? reverse(direction) : IN] = folds[IN];
      *scale *= shared / link_triples(model, kept);
      return true;
    }
  }
  return false;
}

/* Gives the sparsest link that absorbed one, leaving aside those to constants, or NULL. */
static Link *absorb_parallel_links(const Model *model, Skeleton *skeleton, const Fold *fold) {
  Link *links = skeleton->links;
  Link *sparsest = NULL;
  uint32_t count = 0;
  for (uint32_t i = 0; i < skeleton->link_count; i++) {
    Link *kept = links;
    while (kept < links + count && !absorb(model, kept, links[i], &skeleton->scale)) {
      kept++;
    }
    if (kept == links + count) {
      links[count++] = links[i];
    } else if (fold) {
      const uint32_t near = kept->ends[kept->ends[OUT] == fold->ends[0] ? IN : OUT];
      if ((near == fold->near || !is_constant(model->query, near)) &&
          (!sparsest || link_relation(model, kept)->typical_density <
                            link_relation(model, sparsest)->typical_density)) {
        sparsest = kept;
      }
    }
  }
  skeleton->link_count = count;
  return sparsest;
}

static rdfcard_status copy_skeleton(Arena *arena, const Skeleton *skeleton, Skeleton *copy) {
  *copy = *skeleton;
  copy->links = ARENA_COPY(arena, Link, skeleton->links, skeleton->link_count);
  copy->apart = ARENA_ARRAY(arena, uint64_t, (size_t)skeleton->apart_count + 1);
  TRY_MEMORY(copy->links && copy->apart);
  for (uint32_t i = 0; i < skeleton->apart_count; i++) {
    copy->apart[i] = skeleton->apart[i];
  }
  return RDFCARD_OK;
}

static uint32_t after_fold(const Fold *fold, uint32_t term) {
  return term == fold->ends[1] ? fold->ends[0] : term;
}

/* Says whether the folded skeleton can have an answer. */
static bool apply_fold(const Model *model, const Fold *fold, Skeleton *skeleton) {
  bool is_possible = true;
  for (Link *link = skeleton->links; link < skeleton->links + skeleton->link_count; link++) {
    link->ends[OUT] = after_fold(fold, link->ends[OUT]);
    link->ends[IN] = after_fold(fold, link->ends[IN]);
    is_possible &= link->ends[OUT] != link->ends[IN] || link_relation(model, link)->loops;
  }
  for (uint64_t *pair = skeleton->apart; pair < skeleton->apart + skeleton->apart_count; pair++) {
    *pair = pack_pair(after_fold(fold, pair_high(*pair)), after_fold(fold, pair_low(*pair)));
  }
  /* If several pairs of links become one, all of them must coincide for that to be by chance. */
  Link *marked = absorb_parallel_links(model, skeleton, fold);
  if (marked) {
    marked->folds[marked->ends[OUT] == fold->ends[0] ? IN : OUT]++;
  }
  return is_possible;
}

rdfcard_status folds_list(Model *model, const Skeleton *skeleton, uint32_t most, Cases *cases) {
  Arena *arena = &model->arena;
  *cases = (Cases){.items = ARENA_ZEROED(arena, Case, most), .count = 1};
  TRY_MEMORY(cases->items);
  TRY(copy_skeleton(arena, skeleton, &cases->items[0].skeleton));
  absorb_parallel_links(model, &cases->items[0].skeleton, NULL);
  for (uint32_t next = 0, decisions = 0; next < cases->count;) {
    Skeleton *open = &cases->items[next].skeleton;
    Fold fold;
    TRY(find_fold(model, open, &fold));
    if (fold.near == NONE) {
      next++;
      continue;
    }
    if (cases->count == most || decisions++ == 2 * most) {
      cases->is_cut = true;
      break;
    }
    const Skeleton undecided = *open;
    TRY(copy_skeleton(arena, &undecided, open));
    open->apart[open->apart_count++] = pack_pair(fold.ends[0], fold.ends[1]);
    cases->items[cases->count] = (Case){undecided, next, {fold.ends[0], fold.ends[1]}};
    cases->count += apply_fold(model, &fold, &cases->items[cases->count].skeleton);
  }
  return RDFCARD_OK;
}
