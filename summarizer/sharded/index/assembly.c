/* Joins the segments' arrays into an index. */
#include "base/heap.h"
#include "summarizer/sharded/index/pieces.h"

typedef struct {
  Graph counts; /* it has no arrays */
  SideCounts *sides[DIRECTIONS];
  U32Vector predicates;
  Map members[DIRECTIONS]; /* by predicate */
  Map triples;             /* by predicate, of both directions */
} Assembly;

static rdfcard_status count_side(Work *work, Assembly *all, Direction direction) {
  TRY_MEMORY(all->sides[direction] = ARENA_ARRAY(&work->memory, SideCounts, work->step.shards));
  for (uint32_t segment = 0; segment < work->step.shards; segment++) {
    const WorkFile file = {"side", direction, segment};
    SideCounts *side = &all->sides[direction][segment];
    Decoder in;
    TRY(work_load(work, file, &in));
    take_bytes(&in, side, sizeof *side);
    all->counts.sides[direction].group_count += side->groups;
    all->counts.triple_count += direction == OUT ? side->triples : 0;
    all->counts.digest += side->digest;
    while (in.rest.length && !in.failed) {
      PredicateCounts counts;
      take_bytes(&in, &counts, sizeof counts);
      uint64_t *members = map_insert(&all->members[direction], counts.predicate);
      uint64_t *triples = map_insert(&all->triples, counts.predicate);
      TRY_MEMORY(members && triples);
      TRY(*triples ? RDFCARD_OK : VECTOR_PUSH(all->predicates, (uint32_t)counts.predicate));
      *members += counts.members;
      *triples += counts.triples;
    }
    TRY(work_check(work, file, &in));
  }
  return RDFCARD_OK;
}

static rdfcard_status append_u64(ContainerWriter *writer, uint64_t value) {
  return container_append(writer, (Span){(const uint8_t *)&value, sizeof value});
}

static rdfcard_status copy_starts(Work *work, Stream *reader, uint64_t offset,
                                  ContainerWriter *writer) {
  while (stream_left(reader)) {
    const uint8_t *bytes = NULL;
    const size_t count = MIN(stream_left(reader), reader->chunk) / sizeof offset;
    TRY(stream_take(reader, MAX(count, 1) * sizeof offset, &bytes));
    buffer_clear(&work->bytes);
    for (size_t i = 0; i < count; i++) {
      put_u64(&work->bytes, load_u64(bytes + i * sizeof offset) + offset);
    }
    TRY(buffer_status(&work->bytes));
    TRY(container_append(writer, buffer_span(&work->bytes)));
  }
  stream_close(reader);
  return RDFCARD_OK;
}

static rdfcard_status join_array(Work *work, const Assembly *all, ArrayName name,
                                 Direction direction, ContainerWriter *writer) {
  const bool has_starts = name == ARRAY_FIRST_GROUP || name == ARRAY_FIRST_NEIGHBOUR;
  uint64_t offset = 0;
  for (uint32_t segment = 0; segment < work->step.shards; segment++) {
    const SideCounts *side = &all->sides[direction][segment];
    Stream *reader = NULL;
    TRY(work_read(work, (WorkFile){"array", (uint32_t)side_array(name, direction), segment}, 1,
                  &reader));
    TRY(has_starts ? copy_starts(work, reader, offset, writer) : work_copy(reader, writer));
    offset += name == ARRAY_FIRST_GROUP ? side->groups : side->triples;
  }
  TRY(has_starts ? append_u64(writer, offset) : RDFCARD_OK);
  return container_end_section(writer);
}

typedef struct {
  Stream *side;
  Stream *members;
  uint64_t count; /* of the predicate that it has in the heap */
} MemberRun;

static rdfcard_status queue_predicate(Work *work, MemberRun *runs, uint32_t segment) {
  PredicateCounts counts;
  if (!stream_left(runs[segment].side)) {
    stream_close(runs[segment].side);
    stream_close(runs[segment].members);
    return RDFCARD_OK;
  }
  TRY(stream_copy(runs[segment].side, sizeof counts, &counts));
  runs[segment].count = counts.members;
  return heap_push(&work->heap, (Keyed){counts.predicate, segment});
}

static rdfcard_status join_members(Work *work, Direction direction, ContainerWriter *writer) {
  const uint32_t array = (uint32_t)side_array(ARRAY_MEMBERS, direction);
  const size_t streams = 2 * (size_t)work->step.shards;
  MemberRun *runs = ARENA_ARRAY(&work->memory, MemberRun, work->step.shards);
  TRY_MEMORY(runs);
  for (uint32_t segment = 0; segment < work->step.shards; segment++) {
    TRY(work_read(work, (WorkFile){"side", direction, segment}, streams, &runs[segment].side));
    TRY(work_read(work, (WorkFile){"array", array, segment}, streams, &runs[segment].members));
    runs[segment].side->unread.start = sizeof(SideCounts);
    TRY(queue_predicate(work, runs, segment));
  }
  while (work->heap.count) {
    const uint32_t segment = (uint32_t)heap_pop(&work->heap).value;
    Stream *reader = runs[segment].members;
    for (uint64_t left = runs[segment].count * sizeof(uint32_t); left;) {
      Span bytes = {NULL, MIN(left, reader->chunk)};
      TRY(stream_take(reader, bytes.length, &bytes.bytes));
      TRY(container_append(writer, bytes));
      left -= bytes.length;
    }
    TRY(queue_predicate(work, runs, segment));
  }
  return container_end_section(writer);
}

static rdfcard_status write_side(Work *work, const Assembly *all, Direction direction,
                                 ContainerWriter *writer) {
  for (ArrayName name = ARRAY_FIRST_GROUP; name <= ARRAY_NEIGHBOURS; name++) {
    TRY(join_array(work, all, name, direction, writer));
  }
  uint64_t members = 0;
  TRY(append_u64(writer, members));
  for (size_t rank = 0; rank < all->predicates.count; rank++) {
    members += map_probe(&all->members[direction], all->predicates.items[rank])->value;
    TRY(append_u64(writer, members));
  }
  return join_members(work, direction, writer);
}

static rdfcard_status write_index(Work *work, ContainerWriter *writer, void *context) {
  Assembly *all = context;
  Stream *starts = NULL;
  Stream *text = NULL;
  IndexLayout layout;
  TRY(work_load_borders(work, "segments"));
  TRY(count_side(work, all, OUT));
  TRY(count_side(work, all, IN));
  TRY(work_read(work, (WorkFile){"array", ARRAY_TEXT_STARTS, 0}, 2, &starts));
  TRY(work_read(work, (WorkFile){"array", ARRAY_TEXT, 0}, 2, &text));
  sort_u32(all->predicates.items, all->predicates.count);
  all->counts.term_count = work->borders.items[work->step.shards];
  all->counts.predicate_count = (uint32_t)all->predicates.count;
  const DatasetCounts *dataset = &work->step.dataset;
  all->counts.dataset = dataset_of_counts(dataset);
  index_lay_out(&all->counts, (TextBytes){stream_left(text), dataset->text_bytes}, &layout);
  container_begin(writer, &INDEX_FILE, layout.sections, layout.count);
  TRY(container_append(writer, layout.sections[0].content));
  TRY(work_copy(starts, writer));
  TRY(work_copy(text, writer));
  TRY(container_end_section(writer));
  TRY(container_append(writer, (Span){(const uint8_t *)all->predicates.items,
                                      all->predicates.count * sizeof(uint32_t)}));
  TRY(container_end_section(writer));
  for (size_t rank = 0; rank < all->predicates.count; rank++) {
    TRY(append_u64(writer,
                   map_probe(&all->triples, all->predicates.items[rank])->value / DIRECTIONS));
  }
  TRY(write_side(work, all, OUT, writer));
  TRY(write_side(work, all, IN, writer));
  for (uint32_t array = ARRAY_COUNT; dataset->quads && array < MOST_ARRAYS; array++) {
    TRY(work_read(work, (WorkFile){"array", array, 0}, 1, &text));
    TRY(work_copy(text, writer));
    TRY(container_end_section(writer));
  }
  return container_append(writer, layout.sections[layout.count - 1].content);
}

rdfcard_status assemble_index(Work *work, const char *path) {
  Assembly all = {0};
  const rdfcard_status status = work_make_container(work, path, write_index, &all);
  VECTOR_FREE(all.predicates);
  map_free(&all.triples);
  map_free(&all.members[OUT]);
  map_free(&all.members[IN]);
  return status;
}
