/* The links of a skeleton as each of its terms sees them. */
#ifndef RDFCARD_ESTIMATOR_FROM_SUMMARY_PATTERN_MODEL_HALF_EDGE_H
#define RDFCARD_ESTIMATOR_FROM_SUMMARY_PATTERN_MODEL_HALF_EDGE_H

#include "estimator/from_summary/pattern/model/query_graph.h"

typedef enum {
  ARM_OPEN,     /* whatever is at the far end is not looked at */
  ARM_CHILD,    /* the far end sends a message */
  ARM_GIVEN,    /* someone else accounts for the link, as the parent does */
  ARM_CONSTANT, /* the far end is one */
  ARM_LOOP
} ArmRole;

typedef struct Arm {
  const Link *link;
  const EdgeMatrix *matrix; /* its rows are buckets of the near end */
  struct Arm *twin;         /* the same link from the far end */
  Direction direction;
  uint32_t far;
  ArmRole role;
  bool is_hidden; /* all that matters beyond it is whether there is a match */

  /* Arms of one label, or of labels that overlap, are a family: they draw on the same triples. */
  const struct Arm *base; /* its arm with the largest relation */
  uint32_t rank;          /* among its arms that take distinct triples; NONE for a free one */
  uint32_t distinct_count;
  uint32_t free_count; /* both set on the family's first free arm only */
} Arm;

/* What each bucket's average member contributes as a variable's value. Others contribute none. */
typedef struct {
  uint32_t *buckets;
  Share *shares;
  uint32_t count;
} Message;

/* Apart from the loops that compute shares, so that their steps do not wait for each other. */
static inline void message_drop_zeros(Message *message) {
  uint32_t kept = 0;
  for (uint32_t i = 0; i < message->count; i++) {
    const Share share = message->shares[i];
    message->buckets[kept] = message->buckets[i];
    message->shares[kept] = share;
    kept += share.count > 0;
  }
  message->count = kept;
}

typedef struct {
  Arm *arms;
  uint32_t arm_count;
  Message message;
} Junction;

#define FOR_ARMS(arm, junction)                                                                    \
  for (Arm(*(arm)) = (junction)->arms; (arm) < (junction)->arms + (junction)->arm_count; (arm)++)

typedef struct {
  Model *model;
  const Skeleton *skeleton;
  Junction *junctions; /* by term */
  bool only_support;   /* ask only what is possible, so that 0 is a proof */
  bool keeps_possible; /* give a count above 0 to all that is */
} Web;

/* Links between variables start as ARM_OPEN. */
rdfcard_status web_build(Web *web, Model *model, const Skeleton *skeleton);

static inline void arm_adopt(Arm *arm) {
  arm->role = ARM_CHILD;
  arm->twin->role = ARM_GIVEN;
}

/* Whether nothing depends on the value at the far end. */
static inline bool arm_is_bare(const Web *web, const Arm *arm) {
  return !is_constant(web->model->query, arm->far) && web->junctions[arm->far].arm_count == 1;
}

static inline uint32_t arm_label(const Arm *arm) {
  return label_of(arm->link->relation, arm->direction);
}

/* Sorts a junction's arms into families, once their roles are final. */
void junction_rank_arms(const Web *web, Junction *junction);

#endif
