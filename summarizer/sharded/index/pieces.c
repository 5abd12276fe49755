/* Reads files into pieces, and later gives the pieces the numbers of the whole graph. */
#include "summarizer/sharded/index/pieces.h"

#include "rdf/dataset/dataset.h"
#include "rdf/read/load.h"
#include "summarizer/dataset/projection.h"

/* What graph_build needs at its peak, with the slack of the draft's arrays. */
enum {
  BYTES_PER_TEXT_BYTE = 2,
  BYTES_PER_TERM = 64,
  BYTES_PER_TRIPLE = 48,
  BYTES_PER_QUAD = 128
};

typedef struct {
  Work *work;
  VECTOR(Piece) pieces;
  rdfcard_status status; /* with the error: a parser would blame its input for them */
  rdfcard_error error;
} Spiller;

static rdfcard_status write_terms(const Graph *graph, Range some, Spool *terms, Spool *piece) {
  for (uint32_t term = (uint32_t)some.start; term < some.end; term++) {
    const Text text = dataset_term(graph, term);
    const size_t groups = term < graph->term_count
                              ? MAX(graph_predicates_of(graph, term, OUT).count,
                                    graph_predicates_of(graph, term, IN).count)
                              : 0;
    buffer_append(&terms->pending, &(TermHead){(uint32_t)text.length, (uint32_t)groups},
                  sizeof(TermHead));
    buffer_append_text(&terms->pending, text);
    put_u64(&piece->pending, hash_text(text, 0));
    TRY(spool_drain(terms));
    TRY(spool_drain(piece));
  }
  return spool_commit(terms);
}

static rdfcard_status write_arcs(const Graph *graph, const Adjacency *side, Spool *piece) {
  for (uint32_t node = 0; node < graph->term_count; node++) {
    for (uint64_t group = side->first_group[node]; group < side->first_group[node + 1]; group++) {
      const TermList ends = group_neighbours(side, group);
      for (size_t i = 0; i < ends.count; i++) {
        buffer_append(&piece->pending, &(Arc){node, side->predicates[group], ends.items[i]},
                      sizeof(Arc));
        TRY(spool_drain(piece));
      }
    }
  }
  return RDFCARD_OK;
}

static rdfcard_status begin_piece(Spiller *spiller, Range some, Piece made, Spool **piece) {
  Work *work = spiller->work;
  Spool *terms = NULL;
  made.task = work->task;
  made.part = (uint32_t)spiller->pieces.count;
  made.terms = range_length(some);
  TRY(VECTOR_PUSH(spiller->pieces, made));
  TRY(work_write(work, (WorkFile){"terms", made.task, made.part}, &terms));
  TRY(work_write(work, (WorkFile){"piece", made.task, made.part}, piece));
  return write_terms(work->shard, some, terms, *piece);
}

static rdfcard_status write_statement(void *spool, Quad statement) {
  buffer_append(&((Spool *)spool)->pending, &statement, sizeof statement);
  return spool_drain(spool);
}

static rdfcard_status write_dataset(Spiller *spiller) {
  Work *work = spiller->work;
  const Graph *graph = work->shard;
  Spool *spool = NULL;
  TRY(work_write(work, (WorkFile){"stated", work->task, (uint32_t)spiller->pieces.count - 1},
                 &spool));
  TRY(dataset_visit(graph, write_statement, spool));
  TRY(spool_commit(spool));
  TRY(begin_piece(spiller, (Range){graph->term_count, dataset_term_count(graph)},
                  (Piece){.is_appendix = true}, &spool));
  return spool_commit(spool);
}

static rdfcard_status write_piece(Spiller *spiller, GraphDraft *draft) {
  Work *work = spiller->work;
  Spool *piece = NULL;
  TRY(graph_build(draft, work->job->load.threads, &work->shard));
  const Graph *graph = work->shard;
  TRY(begin_piece(spiller, (Range){0, graph->term_count},
                  (Piece){.triples = graph->triple_count, .quads = graph->dataset.quad_count},
                  &piece));
  TRY(graph->dataset.quad_count ? write_dataset(spiller) : RDFCARD_OK);
  TRY(write_arcs(graph, &graph->sides[OUT], piece));
  TRY(write_arcs(graph, &graph->sides[IN], piece));
  rdfcard_graph_close(work->shard);
  work->shard = NULL;
  memory_give_back();
  return spool_commit(piece);
}

static rdfcard_status spill_if_full(void *context, GraphDraft *draft) {
  Spiller *spiller = context;
  const uint64_t bytes = BYTES_PER_TEXT_BYTE * draft->terms.bytes.length +
                         BYTES_PER_TERM * (uint64_t)interner_count(&draft->terms) +
                         BYTES_PER_TRIPLE * draft->triples.count +
                         BYTES_PER_QUAD * draft->quads.count;
  if (bytes >= spiller->work->job->part_room && spiller->status == RDFCARD_OK) {
    draft->spilled_triples = draft_triples_read(draft);
    spiller->status = write_piece(spiller, draft);
  }
  return spiller->status;
}

static rdfcard_status read_projection(Work *work, GraphDraft *draft) {
  GraphView *view = &work->analysis.view;
  rdfcard_error *error = work->job->build.error;
  TRY(index_file_open(&work->index, work->job->projected, error));
  TRY(view_open(view, &work->index, work->job->room - work->job->part_room));
  TRY(dataset_project(view, draft, &work->heap));
  TRY(view_status(view, error));
  work->error = error;
  return work_save(work, (WorkFile){"factors", 0, 0}, work->heap.items,
                   work->heap.count * sizeof(Keyed));
}

rdfcard_status read_into_pieces(Work *work) {
  const Job *job = work->job;
  const uint32_t first = job->batches.items[work->task];
  const uint32_t end = job->batches.items[MIN(work->task + 1, job->batches.count - 1)];
  Spiller spiller = {.work = work};
  GraphDraft draft = {.spill = spill_if_full, .spill_context = &spiller};
  work->error = &spiller.error;
  rdfcard_status status = job->projected ? read_projection(work, &draft)
                                         : read_files(&job->files, (Range){first, end}, &job->load,
                                                      &draft, job->build.error);
  work->error = &spiller.error;
  if (status == RDFCARD_OK) {
    spiller.status = write_piece(&spiller, &draft);
  }
  work->error = job->build.error;
  if (spiller.status != RDFCARD_OK && work->error) {
    *work->error = spiller.error;
  }
  status = spiller.status != RDFCARD_OK ? spiller.status : status;
  if (status == RDFCARD_OK) {
    status = work_save(work, (WorkFile){"read", 0, work->task}, spiller.pieces.items,
                       spiller.pieces.count * sizeof(Piece));
  }
  graph_draft_free(&draft);
  VECTOR_FREE(spiller.pieces);
  return status;
}

typedef struct {
  Piece piece;
  Stream *arcs;
  uint32_t *numbers;
  uint64_t *hashes;
} Renumbering;

/* The numbers rise as the piece's own do, so the arcs stay in order. */
static rdfcard_status renumber_side(Work *work, const Renumbering *from, Direction direction) {
  Spool *out = NULL;
  const size_t segments = work->step.shards;
  uint64_t *starts = ARENA_ZEROED(&work->memory, uint64_t, segments + 1);
  TRY_MEMORY(starts);
  TRY(work_write(work, (WorkFile){"arcs", direction, work->task}, &out));
  size_t segment = 0;
  for (uint64_t i = 0; i < from->piece.triples; i++) {
    Arc arc;
    TRY(stream_copy(from->arcs, sizeof arc, &arc));
    const Arc whole = {from->numbers[arc.node], from->numbers[arc.predicate],
                       from->numbers[arc.neighbour]};
    while (whole.node >= work->borders.items[segment + 1]) {
      starts[++segment] = i;
    }
    buffer_append(&out->pending, &whole, sizeof whole);
    if (direction == OUT) {
      const uint64_t head = hash_combine(from->hashes[arc.node], from->hashes[arc.predicate]);
      put_u64(&out->pending, hash_combine(head, from->hashes[arc.neighbour]));
    }
    TRY(spool_drain(out));
  }
  while (segment < segments) {
    starts[++segment] = from->piece.triples;
  }
  TRY(spool_append(out, starts, (segments + 1) * sizeof *starts));
  return spool_commit(out);
}

rdfcard_status renumber_piece(Work *work) {
  Renumbering from = {0};
  Stream *reader = NULL;
  TRY(work_load_borders(work, "segments"));
  TRY(work_read(work, (WorkFile){"pieces", 0, 0}, 1, &reader));
  reader->unread.start = work->task * sizeof from.piece;
  TRY(stream_copy(reader, sizeof from.piece, &from.piece));
  TRY_MEMORY(from.numbers = ARENA_ARRAY(&work->memory, uint32_t, from.piece.terms));
  TRY_MEMORY(from.hashes = ARENA_ARRAY(&work->memory, uint64_t, from.piece.terms));
  TRY(work_read(work, (WorkFile){"numbers", 0, 0}, 1, &reader));
  reader->unread.start = from.piece.first_number * sizeof *from.numbers;
  TRY(stream_copy(reader, from.piece.terms * sizeof *from.numbers, from.numbers));
  TRY(work_read(work, (WorkFile){"piece", from.piece.task, from.piece.part}, 1, &from.arcs));
  TRY(stream_copy(from.arcs, from.piece.terms * sizeof *from.hashes, from.hashes));
  TRY(renumber_side(work, &from, OUT));
  return renumber_side(work, &from, IN);
}
