/* Merges the pieces' terms into those of the graph, and cuts them into segments. */
#include "summarizer/sharded/index/pieces.h"

enum {
  BYTES_PER_GROUP = 16 /* that merging a segment holds in memory */
};

typedef struct {
  Stream *reader;
  Text text;
  uint32_t groups;
  bool is_appendix;
  uint32_t *numbers; /* that are yet to be written */
  size_t pending;
  uint64_t written; /* where those go among all pieces' numbers */
} Source;

typedef struct {
  Spool *text;
  Spool *starts;
  uint32_t count;
  uint64_t bytes;
} Terms;

typedef struct {
  Work *work;
  Source **heap;
  size_t count;
  size_t most_pending;
  Spool *numbers;
  Terms of_graph;
  Terms of_dataset;
  Buffer *latest;
  uint32_t number; /* of the latest term */
  uint64_t groups; /* of the latest segment, at most */
} Dictionary;

/* The first to have a term decides whether it is the default graph's. */
static bool precedes(const Source *a, const Source *b) {
  const int order = text_compare(a->text, b->text);
  return order < 0 || (!order && a->is_appendix < b->is_appendix);
}

static void sift_down(Dictionary *merge, size_t hole) {
  Source **heap = merge->heap;
  Source *source = heap[hole];
  for (size_t child; (child = 2 * hole + 1) < merge->count; hole = child) {
    child += child + 1 < merge->count && precedes(heap[child + 1], heap[child]);
    if (!precedes(heap[child], source)) {
      break;
    }
    heap[hole] = heap[child];
  }
  heap[hole] = source;
}

static rdfcard_status read_term(Source *source) {
  TermHead head;
  const uint8_t *bytes = NULL;
  TRY(stream_copy(source->reader, sizeof head, &head));
  TRY(stream_take(source->reader, head.length, &bytes));
  source->text = (Text){(const char *)bytes, head.length};
  source->groups = head.groups;
  return RDFCARD_OK;
}

static rdfcard_status list_pieces(Work *work, Buffer *pieces) {
  uint64_t numbers = 0;
  for (uint32_t task = 0; task < work->step.tasks; task++) {
    Decoder in;
    TRY(work_load(work, (WorkFile){"read", 0, task}, &in));
    while (in.rest.length >= sizeof(Piece)) {
      Piece piece;
      take_bytes(&in, &piece, sizeof piece);
      piece.first_number = numbers;
      numbers += piece.terms;
      work->step.dataset.quads += piece.quads;
      buffer_append(pieces, &piece, sizeof piece);
    }
  }
  work->step.pieces = (uint32_t)(pieces->length / sizeof(Piece));
  return buffer_status(pieces);
}

static rdfcard_status open_sources(Dictionary *merge, const Buffer *pieces) {
  Work *work = merge->work;
  const size_t count = work->step.pieces;
  TRY(work_share_room(work, count, &merge->most_pending));
  merge->most_pending /= sizeof(uint32_t);
  TRY_MEMORY(merge->heap = ARENA_ARRAY(&work->memory, Source *, count));
  for (Decoder in = {.rest = buffer_span(pieces)}; in.rest.length;) {
    Piece piece;
    take_bytes(&in, &piece, sizeof piece);
    if (piece.terms) {
      Source *source = merge->heap[merge->count++] = ARENA_ZEROED(&work->memory, Source, 1);
      TRY_MEMORY(source &&
                 (source->numbers = ARENA_ARRAY(&work->memory, uint32_t, merge->most_pending)));
      source->is_appendix = piece.is_appendix;
      source->written = piece.first_number;
      TRY(work_read(work, (WorkFile){"terms", piece.task, piece.part}, count, &source->reader));
      TRY(read_term(source));
    }
  }
  for (size_t i = merge->count / 2; i-- > 0;) {
    sift_down(merge, i);
  }
  return RDFCARD_OK;
}

static rdfcard_status add_term(Dictionary *merge, const Source *source) {
  Work *work = merge->work;
  Terms *terms = source->is_appendix ? &merge->of_dataset : &merge->of_graph;
  if (merge->of_graph.count + merge->of_dataset.count == INTERNER_CAPACITY) {
    return FAIL(work->error, RDFCARD_ERR_LIMIT, "a graph has at most %u terms", INTERNER_CAPACITY);
  }
  if (!source->is_appendix && merge->groups * BYTES_PER_GROUP > work->job->part_room / 4) {
    TRY(VECTOR_PUSH(work->borders, terms->count));
    merge->groups = 0;
  }
  work->step.dataset.digest += source->is_appendix ? hash_text(source->text, 0) : 0;
  buffer_clear(merge->latest);
  buffer_append_text(merge->latest, source->text);
  buffer_append_text(&terms->text->pending, source->text);
  put_u64(&terms->starts->pending, terms->bytes += source->text.length);
  merge->number = terms->count++ | (source->is_appendix ? DATASET_TERM : 0);
  TRY(buffer_status(merge->latest));
  TRY(spool_drain(terms->text));
  return spool_drain(terms->starts);
}

static rdfcard_status begin_terms(Work *work, uint32_t starts, Terms *terms) {
  TRY(work_write(work, (WorkFile){"array", starts, 0}, &terms->starts));
  put_u64(&terms->starts->pending, 0);
  return work_write(work, (WorkFile){"array", starts + 1, 0}, &terms->text);
}

static rdfcard_status commit_terms(const Terms *terms) {
  TRY(spool_commit(terms->text));
  return spool_commit(terms->starts);
}

static rdfcard_status take_least(Dictionary *merge) {
  Source *source = merge->heap[0];
  const bool is_last = !stream_left(source->reader);
  TRY(text_equal(source->text, buffer_text(merge->latest)) ? RDFCARD_OK : add_term(merge, source));
  merge->groups += source->groups;
  source->numbers[source->pending++] = merge->number;
  if (is_last || source->pending == merge->most_pending) {
    TRY(output_write_at(
        &merge->numbers->output, source->written * sizeof(uint32_t),
        (Span){(const uint8_t *)source->numbers, source->pending * sizeof(uint32_t)}));
    source->written += source->pending;
    source->pending = 0;
  }
  if (is_last) {
    merge->heap[0] = merge->heap[--merge->count];
  } else {
    TRY(read_term(source));
  }
  sift_down(merge, 0);
  return RDFCARD_OK;
}

rdfcard_status merge_dictionaries(Work *work) {
  Dictionary merge = {.work = work, .latest = &work->bytes};
  Spool *pieces = NULL;
  TRY(work_write(work, (WorkFile){"pieces", 0, 0}, &pieces));
  TRY(list_pieces(work, &pieces->pending));
  TRY(open_sources(&merge, &pieces->pending));
  TRY(work_write(work, (WorkFile){"numbers", 0, 0}, &merge.numbers));
  TRY(begin_terms(work, ARRAY_TEXT_STARTS, &merge.of_graph));
  TRY(begin_terms(work, ARRAY_DATASET_TEXT_STARTS, &merge.of_dataset));
  TRY(VECTOR_PUSH(work->borders, 0));
  while (merge.count) {
    TRY(take_least(&merge));
  }
  TRY(VECTOR_PUSH(work->borders, merge.of_graph.count));
  work->step.dataset.terms = merge.of_dataset.count;
  work->step.dataset.text_bytes = merge.of_dataset.bytes;
  TRY(spool_commit(pieces));
  TRY(spool_commit(merge.numbers));
  TRY(commit_terms(&merge.of_graph));
  TRY(commit_terms(&merge.of_dataset));
  work_begin_pass(work, PASS_RENUMBER, work->step.pieces);
  return work_save_borders(work, "segments");
}
