/* A sum-product: variables that range over buckets, joined by vectors and matrices. */
#ifndef RDFCARD_ESTIMATOR_FROM_SUMMARY_PATTERN_EXPECTED_SUM_PRODUCT_NETWORK_H
#define RDFCARD_ESTIMATOR_FROM_SUMMARY_PATTERN_EXPECTED_SUM_PRODUCT_NETWORK_H

#include "estimator/from_summary/pattern/expected/sum_product/kernels.h"

typedef struct {
  const Factor *vector; /* or NULL for all ones */
  uint32_t exponent;    /* the vertex weighs size(bucket)^exponent */
  uint32_t degree;
} Vertex;

typedef struct {
  uint32_t ends[2]; /* by Axis */
  const Factor *matrix;
} NetworkLink;

/* The caller supplies the arrays: a vertex for each variable, and a link for each matrix. */
typedef struct {
  Store *store;
  Vertex *vertices;
  uint32_t vertex_count;
  NetworkLink *links;
  uint32_t link_count;
  Number value; /* the product of all that has been summed out */
  bool empty;   /* no assignment of buckets has all its entries */
} Network;

/* A factor may be NULL, from an operation that the store refused. */
void network_add_scalar(Network *network, const Factor *scalar);
void network_add_vector(Network *network, uint32_t vertex, const Factor *vector);
void network_add_matrix(Network *network, uint32_t row_vertex, uint32_t column_vertex,
                        const Factor *matrix);

static inline bool network_is_live(const Network *network) {
  return !network->empty && network->store->status == RDFCARD_OK;
}

/* Sums out every vertex that has a factor. The value holds if the network is still live. */
void network_eliminate(Network *network);

#endif
