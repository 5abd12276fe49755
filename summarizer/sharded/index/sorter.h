/* Sorts more keys than fit in memory, by merging sorted runs. */
#ifndef RDFCARD_SUMMARIZER_SHARDED_INDEX_SORTER_H
#define RDFCARD_SUMMARIZER_SHARDED_INDEX_SORTER_H

#include "summarizer/sharded/work.h"

/* It starts with the work, and zeros. Free `pending` in any case. */
typedef struct {
  Work *work;
  KeyedVector pending;
  uint32_t runs;
} Sorter;

rdfcard_status sorter_add(Sorter *sorter, Keyed key);

/* Gives the keys in ascending order, each once, and leaves the sorter empty. */
typedef rdfcard_status (*KeyVisitor)(void *context, Keyed key);
rdfcard_status sorter_drain(Sorter *sorter, KeyVisitor visit, void *context);

#endif
