#include "summarizer/sharded/index/sorter.h"

static rdfcard_status save_run(Sorter *sorter) {
  KeyedVector *keys = &sorter->pending;
  sort_keyed(keys->items, keys->count);
  TRY(work_save(sorter->work, (WorkFile){"run", 0, sorter->runs++}, keys->items,
                keys->count * sizeof(Keyed)));
  keys->count = 0;
  return RDFCARD_OK;
}

rdfcard_status sorter_add(Sorter *sorter, Keyed key) {
  TRY(sorter->pending.count * sizeof key < sorter->work->job->part_room / 4 ? RDFCARD_OK
                                                                            : save_run(sorter));
  return VECTOR_PUSH(sorter->pending, key);
}

typedef struct {
  Keyed least;
  Stream *rest;
} Run;

static void sift_down(Run *heap, size_t count, size_t hole) {
  for (size_t child; (child = 2 * hole + 1) < count; hole = child) {
    child += child + 1 < count && keyed_precedes(heap[child + 1].least, heap[child].least);
    if (!keyed_precedes(heap[child].least, heap[hole].least)) {
      break;
    }
    SWAP(Run, heap[child], heap[hole]);
  }
}

rdfcard_status sorter_drain(Sorter *sorter, KeyVisitor visit, void *context) {
  TRY(sorter->pending.count ? save_run(sorter) : RDFCARD_OK);
  size_t count = sorter->runs;
  Run *heap = ARENA_ARRAY(&sorter->work->memory, Run, count);
  TRY_MEMORY(heap);
  for (uint32_t i = 0; i < count; i++) {
    TRY(work_read(sorter->work, (WorkFile){"run", 0, i}, count, &heap[i].rest));
    TRY(stream_copy(heap[i].rest, sizeof(Keyed), &heap[i].least));
  }
  for (size_t i = count / 2; i-- > 0;) {
    sift_down(heap, count, i);
  }
  Keyed latest = {0};
  for (bool is_first = true; count; is_first = false) {
    TRY(is_first || keyed_precedes(latest, heap->least) ? visit(context, heap->least) : RDFCARD_OK);
    latest = heap->least;
    if (stream_left(heap->rest)) {
      TRY(stream_copy(heap->rest, sizeof(Keyed), &heap->least));
    } else {
      stream_close(heap->rest);
      *heap = heap[--count];
    }
    sift_down(heap, count, 0);
  }
  sorter->runs = 0;
  work_sweep(sorter->work, "run", NONE);
  return RDFCARD_OK;
}
