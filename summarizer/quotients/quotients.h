/* Summaries whose buckets are the classes of an equivalence on nodes: docs/quotients.md. This
 * header is shared by the parts of the work. */
#ifndef RDFCARD_SUMMARIZER_QUOTIENTS_QUOTIENTS_H
#define RDFCARD_SUMMARIZER_QUOTIENTS_QUOTIENTS_H

#include "rdf/vocabulary.h"
#include "summarizer/build.h"

/* Nodes get their buckets in stages; one that has none yet is *open*. */
typedef struct {
  const Build *build;
  const Graph *graph;
  Vocabulary words;
  Buckets *buckets; /* NONE for an open node */
  uint8_t *word_of; /* by term; a Word */
} Quotient;

/* Whether a predicate is neither rdf:type nor one of the schema's. */
static inline bool quotient_is_data(const Quotient *quotient, uint32_t predicate) {
  return quotient->word_of[predicate] > WORD_RANGE;
}

/* Gives the class and property nodes a bucket each. Free the quotient also after a failure. */
rdfcard_status quotient_start(Quotient *quotient, const Build *build, Buckets *buckets);
void quotient_free(Quotient *quotient);

/* Closes the typed nodes. */
rdfcard_status group_by_types(Quotient *quotient, TypeGrouping grouping);

/* These close all open nodes. */
rdfcard_status group_by_cliques(Quotient *quotient, bool is_strong);
rdfcard_status group_by_bisimulation(Quotient *quotient);

#endif
