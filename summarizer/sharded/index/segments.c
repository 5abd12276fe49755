/* Merges the pieces' arcs for one segment and direction. Only its groups are held in memory, so a
 * node may have any number of neighbours. */
#include "base/heap.h"
#include "summarizer/sharded/index/pieces.h"

typedef struct {
  Work *work;
  Direction direction;
  uint32_t segment;
  Stream **runs;
  uint64_t *digests; /* by run: of the arc that it has in the heap */
  Spool *arrays[ARRAY_MEMBERS + 1];
  SideCounts counts;
  U64Vector groups;      /* each a predicate and a node */
  Map predicate_triples; /* but for those of the latest group */
  uint64_t counted;      /* the triples in that map */
} Segment;

static rdfcard_status read_arc(Segment *merge, uint32_t run, Keyed *entry) {
  const uint8_t *bytes = NULL;
  Arc arc;
  TRY(stream_take(merge->runs[run], arc_size(merge->direction), &bytes));
  memcpy(&arc, bytes, sizeof arc);
  merge->digests[run] = merge->direction == OUT ? load_u64(bytes + sizeof arc) : 0;
  *entry = (Keyed){pack_pair(arc.node, arc.predicate), pack_pair(arc.neighbour, run)};
  return RDFCARD_OK;
}

static rdfcard_status open_run(Segment *merge, uint32_t run) {
  Work *work = merge->work;
  TRY(work_read(work, (WorkFile){"arcs", merge->direction, run}, work->step.pieces,
                &merge->runs[run]));
  Stream *reader = merge->runs[run];
  Range arcs;
  const uint64_t start =
      reader->unread.end - ((uint64_t)work->step.shards + 1 - merge->segment) * sizeof(uint64_t);
  reader->unread = (Range){start, start + sizeof arcs};
  TRY(stream_copy(reader, sizeof arcs, &arcs));
  reader->unread =
      (Range){arcs.start * arc_size(merge->direction), arcs.end * arc_size(merge->direction)};
  if (!stream_left(reader)) {
    return RDFCARD_OK;
  }
  Keyed entry;
  TRY(read_arc(merge, run, &entry));
  return heap_push(&work->heap, entry);
}

static rdfcard_status end_group(Segment *merge) {
  if (merge->groups.count) {
    const uint32_t predicate = pair_high(merge->groups.items[merge->groups.count - 1]);
    uint64_t *triples = map_insert(&merge->predicate_triples, predicate);
    TRY_MEMORY(triples);
    *triples += merge->counts.triples - merge->counted;
    merge->counted = merge->counts.triples;
  }
  return RDFCARD_OK;
}

static rdfcard_status begin_group(Segment *merge, uint32_t node, uint32_t predicate) {
  TRY(end_group(merge));
  TRY(VECTOR_PUSH(merge->groups, pack_pair(predicate, node)));
  put_u32(&merge->arrays[ARRAY_GROUP_PREDICATES]->pending, predicate);
  put_u64(&merge->arrays[ARRAY_FIRST_NEIGHBOUR]->pending, merge->counts.triples);
  TRY(spool_drain(merge->arrays[ARRAY_GROUP_PREDICATES]));
  return spool_drain(merge->arrays[ARRAY_FIRST_NEIGHBOUR]);
}

static rdfcard_status merge_node(Segment *merge, uint32_t node) {
  Heap *heap = &merge->work->heap;
  put_u64(&merge->arrays[ARRAY_FIRST_GROUP]->pending, merge->groups.count);
  for (Arc previous = {node, NONE, NONE}; heap->count && pair_high(heap->items[0].key) == node;) {
    Keyed entry = heap->items[0];
    const Arc arc = {node, pair_low(entry.key), pair_high(entry.value)};
    const uint32_t run = pair_low(entry.value);
    TRY(arc.predicate == previous.predicate ? RDFCARD_OK : begin_group(merge, node, arc.predicate));
    if (arc.predicate != previous.predicate || arc.neighbour != previous.neighbour) {
      put_u32(&merge->arrays[ARRAY_NEIGHBOURS]->pending, arc.neighbour);
      TRY(spool_drain(merge->arrays[ARRAY_NEIGHBOURS]));
      merge->counts.triples++;
      merge->counts.digest += merge->digests[run];
    }
    previous = arc;
    if (stream_left(merge->runs[run])) {
      TRY(read_arc(merge, run, &entry));
      heap_replace_least(heap, entry);
    } else {
      heap_pop(heap);
    }
  }
  return spool_drain(merge->arrays[ARRAY_FIRST_GROUP]);
}

static rdfcard_status write_members(Segment *merge) {
  const U64Vector *groups = &merge->groups;
  Buffer *side = &merge->work->bytes;
  merge->counts.groups = groups->count;
  buffer_append(side, &merge->counts, sizeof merge->counts);
  sort_u64(groups->items, groups->count);
  for (size_t start = 0, end = 0; start < groups->count; start = end) {
    const uint32_t predicate = pair_high(groups->items[start]);
    for (; end < groups->count && pair_high(groups->items[end]) == predicate; end++) {
      put_u32(&merge->arrays[ARRAY_MEMBERS]->pending, pair_low(groups->items[end]));
      TRY(spool_drain(merge->arrays[ARRAY_MEMBERS]));
    }
    const PredicateCounts counts = {predicate, end - start,
                                    map_probe(&merge->predicate_triples, predicate)->value};
    buffer_append(side, &counts, sizeof counts);
  }
  return work_save_bytes(merge->work, (WorkFile){"side", merge->direction, merge->segment});
}

static rdfcard_status merge_segment(Segment *merge) {
  Work *work = merge->work;
  TRY(work_load_borders(work, "segments"));
  TRY_MEMORY(merge->runs = ARENA_ARRAY(&work->memory, Stream *, work->step.pieces));
  TRY_MEMORY(merge->digests = ARENA_ARRAY(&work->memory, uint64_t, work->step.pieces));
  for (uint32_t run = 0; run < work->step.pieces; run++) {
    TRY(open_run(merge, run));
  }
  for (ArrayName name = ARRAY_FIRST_GROUP; name <= ARRAY_MEMBERS; name++) {
    const WorkFile file = {"array", (uint32_t)side_array(name, merge->direction), merge->segment};
    TRY(name == ARRAY_FIRST_MEMBER ? RDFCARD_OK : work_write(work, file, &merge->arrays[name]));
  }
  const Range nodes = work_nodes(work, merge->segment);
  for (uint64_t node = nodes.start; node < nodes.end; node++) {
    TRY(merge_node(merge, (uint32_t)node));
  }
  TRY(end_group(merge));
  TRY(write_members(merge));
  for (ArrayName name = ARRAY_FIRST_GROUP; name <= ARRAY_MEMBERS; name++) {
    TRY(merge->arrays[name] ? spool_commit(merge->arrays[name]) : RDFCARD_OK);
  }
  return RDFCARD_OK;
}

rdfcard_status merge_arcs(Work *work) {
  Segment merge = {work, work->task % DIRECTIONS, .segment = work->task / DIRECTIONS};
  const rdfcard_status status = merge_segment(&merge);
  VECTOR_FREE(merge.groups);
  map_free(&merge.predicate_triples);
  return status;
}
