#include "base/heap.h"

rdfcard_status heap_push(Heap *heap, Keyed item) {
  TRY(VECTOR_RESERVE(*heap, heap->count));
  size_t hole = heap->count++;
  for (; hole > 0 && keyed_precedes(item, heap->items[(hole - 1) / 2]); hole = (hole - 1) / 2) {
    heap->items[hole] = heap->items[(hole - 1) / 2];
  }
  heap->items[hole] = item;
  return RDFCARD_OK;
}

void heap_replace_least(Heap *heap, Keyed item) {
  size_t hole = 0;
  for (size_t child = 1; child < heap->count; child = 2 * hole + 1) {
    child += child + 1 < heap->count && keyed_precedes(heap->items[child + 1], heap->items[child]);
    if (!keyed_precedes(heap->items[child], item)) {
      break;
    }
    heap->items[hole] = heap->items[child];
    hole = child;
  }
  heap->items[hole] = item;
}

Keyed heap_pop(Heap *heap) {
  const Keyed top = heap->items[0];
  heap_replace_least(heap, heap->items[--heap->count]);
  return top;
}
