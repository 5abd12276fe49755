/* A priority queue that gives the smallest key first, and among equal keys the smallest value. */
#ifndef RDFCARD_BASE_HEAP_H
#define RDFCARD_BASE_HEAP_H

#include "base/sort.h"

typedef KeyedVector Heap;

rdfcard_status heap_push(Heap *heap, Keyed item);

/* For these the heap must not be empty. */
Keyed heap_pop(Heap *heap);
void heap_replace_least(Heap *heap, Keyed item);

#endif
