/* A basic graph pattern over the values of a source, as both samplers see it. */
#ifndef RDFCARD_ESTIMATOR_FROM_DATA_PATTERN_SEARCH_H
#define RDFCARD_ESTIMATOR_FROM_DATA_PATTERN_SEARCH_H

#include "estimator/from_data/source.h"
#include "estimator/from_summary/pattern/model/propagate.h"

typedef struct {
  const Conjunction *query;
  const QueryGraph *query_graph; /* NULL if the summary cannot guide */
  Model *model;
  Reader *reader;
  Arena *arena;
  Value *values; /* by term; NO_VALUE while unbound */
  uint32_t *node_count;
} Search;

typedef struct {
  double count;
  double variance;
  double seen; /* answers that certainly exist */
  double cost; /* the steps that counting exactly would take */
  bool is_exact;
} Sampled;

/* A result that the work limit leaves with a larger relative error is flagged. */
#define IMPRECISE_ERROR 0.1

typedef struct {
  Sampled found;
  double explored; /* about the share of the search that was done */
  bool is_cut;     /* the work ran out before the estimate was precise */
} PartEstimate;

/* Whether the summary of the default graph rules out only what these atoms cannot match. */
static inline bool summary_can_guide(const Reader *reader, const Conjunction *query) {
  return (!query->graphs && !reader->active.is_set) ||
         (reader->source->graph && reader->source->graph->dataset.kind == DEFAULT_UNION);
}

/* Whether the atoms and inequalities that have no unbound variable hold. */
rdfcard_status search_check_ground(const Search *search, bool *holds);

/* Orders the atoms that have a variable which is not `bound` by the part that they fall in, as
 * pairs of a part and an atom, and gives their number. `parents` has room for every term. */
uint32_t atoms_sort_into_parts(const Conjunction *query, const bool *bound, const uint32_t *atoms,
                               uint32_t count, uint32_t *parents, uint64_t *keyed);

#endif
