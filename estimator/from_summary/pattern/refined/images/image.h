/* The image of some of a query's terms in a graph that the model draws as it goes: distinct nodes,
 * each of one bucket, and the triples among them. A triple that is there already costs nothing a
 * second time, which is what makes folded answers so many. */
#ifndef RDFCARD_ESTIMATOR_FROM_SUMMARY_PATTERN_REFINED_IMAGES_IMAGE_H
#define RDFCARD_ESTIMATOR_FROM_SUMMARY_PATTERN_REFINED_IMAGES_IMAGE_H

#include "estimator/from_summary/pattern/model/half_edge.h"

/* A node has the number of the first term that was placed on it. Constants are placed on their own.
 */
typedef struct {
  uint32_t node;       /* of the term; NONE until it is placed */
  uint32_t bucket;     /* of the node */
  uint32_t first_link; /* of the node, or NONE */
} Placement;

/* A triple, seen from one of its nodes. Images share the links that they have in common. */
typedef struct {
  uint32_t near;
  uint32_t far;
  uint32_t kind; /* a predicate and a direction */
  uint32_t next;
} Link;

typedef struct {
  const HalfEdge *half; /* one of this kind */
  double loop_boost;    /* 0 if the relation has no loop */
  bool has_cycle_counts;
} LinkKind;

enum {
  MOST_WORDS = 64, /* that one query looks up */
  MOST_LIFTS = 12  /* of those, the ones with a count, which are costly to set against the model */
};

/* What all images of one query share. */
typedef struct {
  Model *model;
  const Propagation *propagation;
  uint32_t kind_count;
  LinkKind *kinds;
  uint32_t *kind_of; /* by edge, read from its subject; the other direction is one more */
  float *shares;     /* by two kinds: of the second's triples, those that are the first's too */
  VECTOR(Link) links;
  Keyed lifts[MOST_WORDS];
  uint32_t lift_count;
  uint32_t worked_out;

  /* By node, for finding paths. */
  uint32_t *queue;
  uint32_t *depths;
  uint32_t *reached_by;
} Imaging;

/* Where a node's triples of one kind lead. */
typedef struct {
  uint32_t count;
  const uint32_t *buckets;
  const double *chances; /* that a member of the bucket is a neighbour */
} Outlook;

/* Free the links also after a failure. */
rdfcard_status imaging_start(Imaging *imaging, const Propagation *propagation);

static inline uint32_t half_kind(const Imaging *imaging, const HalfEdge *half) {
  return imaging->kind_of[half->query_edge - imaging->propagation->graph->edges] + half->direction;
}

static inline float kinds_share(const Imaging *imaging, uint32_t a, uint32_t b) {
  return imaging->shares[a * imaging->kind_count + b];
}

/* An image is a place for each term. This one has only the constants, and their chance. */
rdfcard_status image_start(Imaging *imaging, Placement *image, double *chance);

rdfcard_status image_outlook(const Imaging *imaging, const Placement *image, uint32_t node,
                             const HalfEdge *half, Outlook *outlook);

/* Puts a variable on a node, which is its own for a new one, and gives the chance of its edges to
 * the terms that are placed. */
rdfcard_status image_place(Imaging *imaging, Placement *image, uint32_t variable, uint32_t node,
                           uint32_t bucket, double *chance);

/* The same, but it leaves the image as it was. */
rdfcard_status image_try(Imaging *imaging, Placement *image, uint32_t variable, uint32_t node,
                         uint32_t bucket, double *chance);

#endif
