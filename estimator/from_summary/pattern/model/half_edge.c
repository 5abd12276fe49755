#include "estimator/from_summary/pattern/model/half_edge.h"

static Arm *add_arm(Web *web, const Link *link, Direction direction) {
  Junction *junction = &web->junctions[link->ends[direction]];
  Arm *arm = &junction->arms[junction->arm_count++];
  *arm = (Arm){.link = link,
               .matrix = &link_relation(web->model, link)->sides[direction],
               .direction = direction,
               .far = link->ends[reverse(direction)]};
  if (is_constant(web->model->query, arm->far)) {
    arm->role = ARM_CONSTANT;
  } else if (arm->far == link->ends[direction]) {
    arm->role = ARM_LOOP;
  }
  return arm;
}

rdfcard_status web_build(Web *web, Model *model, const Skeleton *skeleton) {
  const uint32_t terms = model->query->term_count;
  *web = (Web){model, skeleton, ARENA_ZEROED(&model->arena, Junction, terms), false, false};
  Arm *arms = ARENA_ARRAY(&model->arena, Arm, 2 * (size_t)skeleton->link_count);
  TRY_MEMORY(web->junctions && arms);
  const Link *end = skeleton->links + skeleton->link_count;
  for (const Link *link = skeleton->links; link < end; link++) {
    web->junctions[link->ends[OUT]].arm_count++;
    web->junctions[link->ends[IN]].arm_count++;
  }
  for (Junction *junction = web->junctions; junction < web->junctions + terms; junction++) {
    junction->arms = arms;
    arms += junction->arm_count;
    junction->arm_count = 0;
  }
  for (const Link *link = skeleton->links; link < end; link++) {
    Arm *out = add_arm(web, link, OUT);
    out->twin = add_arm(web, link, IN);
    out->twin->twin = out;
  }
  return RDFCARD_OK;
}

static bool are_related(const Web *web, const Arm *a, const Arm *b) {
  return a->role != ARM_LOOP && b->role != ARM_LOOP &&
         links_shared(web->model, a->link, a->direction, b->link, b->direction) > 0;
}

static void find_bases(const Web *web, Junction *junction) {
  Arm *end = junction->arms + junction->arm_count;
  for (Arm *arm = junction->arms; arm < end; arm++) {
    arm->base = NULL;
    arm->rank = NONE;
    arm->free_count = 0;
    for (const Arm *other = junction->arms; other < end; other++) {
      if ((other == arm || are_related(web, arm, other)) &&
          (!arm->base ||
           link_triples(web->model, other->link) > link_triples(web->model, arm->base->link))) {
        arm->base = other;
      }
    }
  }
}

static void rank_if_apart(const Web *web, const Junction *junction, Arm *arm) {
  uint32_t rank = 0;
  FOR_ARMS (other, junction) {
    if (other->base == arm->base && other->rank != NONE) {
      if (!skeleton_keeps_apart(web->model, web->skeleton, arm->far, other->far)) {
        return;
      }
      rank++;
    }
  }
  arm->rank = rank;
}

/* An arm that is given comes first, as the others are conditional on it. */
static int precedence(const Web *web, const Arm *arm) {
  if (arm->is_hidden) {
    return 3;
  }
  return arm->role == ARM_GIVEN && !arm_is_bare(web, arm) ? 0 : arm_is_bare(web, arm) ? 2 : 1;
}

void junction_rank_arms(const Web *web, Junction *junction) {
  Arm *end = junction->arms + junction->arm_count;
  find_bases(web, junction);
  for (int turn = 0; turn < 4; turn++) {
    for (Arm *arm = junction->arms; arm < end; arm++) {
      if (precedence(web, arm) == turn) {
        rank_if_apart(web, junction, arm);
      }
    }
  }
  for (Arm *arm = junction->arms; arm < end; arm++) {
    if (arm->rank != NONE || arm->is_hidden) {
      continue;
    }
    Arm *first = junction->arms;
    while (first->base != arm->base || first->rank != NONE || first->is_hidden) {
      first++;
    }
    first->free_count++;
    first->distinct_count = 0;
    for (const Arm *other = junction->arms; other < end; other++) {
      first->distinct_count += other->base == arm->base && other->rank != NONE && !other->is_hidden;
    }
  }
}
