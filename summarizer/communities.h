/* Parts of about equal size with few triples between them, from METIS. */
#ifndef RDFCARD_SUMMARIZER_COMMUNITIES_H
#define RDFCARD_SUMMARIZER_COMMUNITIES_H

#include "summarizer/build.h"

typedef struct {
  uint32_t parts;
  uint64_t seed;
  bool nested; /* by repeated bisection, on a coarser graph: parts with near numbers are near */
} CommunityOptions;

/* Fills in a part for each term, and the share of the triples between resources that lead from one
 * part to another. Literals, classes and predicates link everything with everything, so they are
 * left out and are in part 0, as is all of a graph that is too small to divide. */
rdfcard_status communities_find(const Graph *graph, const uint8_t *roles, CommunityOptions options,
                                uint32_t *part_of, double *cut_share);

#endif
