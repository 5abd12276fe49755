/* Places one more variable in each image of a beam, and thins the results. */
#ifndef RDFCARD_ESTIMATOR_FROM_SUMMARY_PATTERN_REFINED_IMAGES_GROWTH_H
#define RDFCARD_ESTIMATOR_FROM_SUMMARY_PATTERN_REFINED_IMAGES_GROWTH_H

#include "estimator/from_summary/pattern/refined/images/placing_order.h"

typedef struct {
  double weight; /* the partial answers that it stands for */
  double future; /* about the completions of one, on the scale of its step */
  double rest;   /* that, without what the next variable was forecast to give */
} Weights;

typedef struct {
  Placement *places;
  Weights *weights;
  uint32_t count;
} Images;

/* A way to place the next variable in one image. */
typedef struct {
  uint32_t image;
  uint32_t node;
  uint32_t bucket;
  float members; /* that the node may be */
  double priority;
} Child;

typedef struct {
  Model *model;
  Imaging imaging;
  uint32_t terms;
  Random random;
  bool is_lenient; /* a variable need only fit one of its earlier neighbours */
  VECTOR(Child) children;
  U32Vector rivals;     /* the variables that the one at hand must differ from */
  uint32_t *listed;     /* buckets that fit all earlier neighbours */
  double *chances;      /* by their place there */
  double *scattered;    /* by bucket; all zeros between uses */
  uint32_t *first_node; /* by bucket; all NONE between uses */
  uint32_t *next_node;  /* by node */
  uint8_t *roles;       /* by node */
} Growth;

/* The imaging is started too. Free the growth also after a failure. */
rdfcard_status growth_start(Growth *growth, const Propagation *propagation, uint64_t seed);
void growth_free(Growth *growth);

/* `grown` has room for one more than is wanted. Its weights add up to 1, and `factor` is what they
 * would have added up to. Sets `is_thinned` if it left any out. */
rdfcard_status images_grow(Growth *growth, const Placing *step, const Images *images,
                           uint32_t wanted, Images *grown, double *factor, bool *is_thinned);

#endif
