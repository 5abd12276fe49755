/* Property cliques: the properties that open nodes have together, directly or through others. */
#ifndef RDFCARD_SUMMARIZER_QUOTIENTS_CLIQUES_H
#define RDFCARD_SUMMARIZER_QUOTIENTS_CLIQUES_H

#include "summarizer/quotients/quotients.h"

/* A label is twice a predicate's rank, plus a direction. */
typedef struct {
  Quotient *quotient;
  bool is_strong;    /* else a node's source and target cliques are fused too */
  uint32_t *ranks;   /* by term, for predicates */
  uint32_t *parents; /* by label: the disjoint sets */
} Cliques;

/* What tells the class of a node, or of several that are known to be equivalent. */
typedef struct {
  uint32_t labels[DIRECTIONS]; /* one from each of its cliques, or NONE */
  uint32_t annotation;         /* the first generic Word that leads to it, or NONE */
} Witness;

#define NO_WITNESS ((Witness){{NONE, NONE}, NONE})

/* Free the cliques also after a failure. */
rdfcard_status cliques_start(Cliques *cliques, Quotient *quotient, bool is_strong);
void cliques_free(Cliques *cliques);

/* These fuse cliques as need be. */
void cliques_add_property(Cliques *cliques, uint32_t predicate, Direction direction,
                          Witness *witness);
void cliques_add_node(Cliques *cliques, uint32_t node, Witness *witness);

/* Once all is added: the same number for equivalent nodes, and only for those. */
uint64_t cliques_class(Cliques *cliques, Witness witness);

#endif
