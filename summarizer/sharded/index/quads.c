/* Makes the arrays of the named graphs, in one process. */
#include "rdf/dataset/dataset.h"
#include "summarizer/sharded/index/pieces.h"
#include "summarizer/sharded/index/sorter.h"

typedef struct {
  Work *work;
  Sorter sorter;
  Spool *arrays[MOST_ARRAYS];
  int order;
  Quad latest;
} Merger;

/* A piece without quads has its statements as arcs. */
static rdfcard_status sort_piece(Merger *merge, Piece piece, uint64_t terms) {
  Work *work = merge->work;
  Stream *reader = NULL;
  TRY(work_read(work, (WorkFile){"numbers", 0, 0}, 2, &reader));
  reader->unread.start = piece.first_number * sizeof(uint32_t);
  buffer_clear(&work->bytes);
  TRY_MEMORY(buffer_reserve(&work->bytes, terms * sizeof(uint32_t)));
  TRY(stream_copy(reader, terms * sizeof(uint32_t), work->bytes.bytes));
  stream_close(reader);
  const WorkFile file = {piece.quads ? "stated" : "piece", piece.task, piece.part};
  TRY(work_read(work, file, 2, &reader));
  if (!piece.quads) {
    reader->unread = (Range){8 * piece.terms, 8 * piece.terms + sizeof(Arc) * piece.triples};
  }
  while (stream_left(reader)) {
    Quad quad = {.at[GRAPH] = NONE};
    TRY(stream_copy(reader, piece.quads ? sizeof quad : sizeof(Arc), &quad));
    for (int position = 0; position < quad_width(quad); position++) {
      TRY(quad.at[position] < terms ? RDFCARD_OK
                                    : work_check(work, file, &(Decoder){.failed = true}));
      const uint32_t number =
          load_u32((const uint8_t *)work->bytes.bytes + sizeof number * quad.at[position]);
      quad.at[position] = (number & ~DATASET_TERM) +
                          (number & DATASET_TERM ? work->borders.items[work->step.shards] : 0);
    }
    const bool matters = quad.at[GRAPH] != NONE || work->step.dataset.kind == DEFAULT_UNION;
    TRY(matters ? sorter_add(&merge->sorter, quad_key(quad)) : RDFCARD_OK);
  }
  stream_close(reader);
  return RDFCARD_OK;
}

static rdfcard_status append(const Merger *merge, size_t array, const void *item, size_t size) {
  buffer_append(&merge->arrays[array]->pending, item, size);
  return spool_drain(merge->arrays[array]);
}

/* A triple without a name comes right after its quads. */
static rdfcard_status take_statement(void *context, Keyed key) {
  Merger *merge = context;
  DatasetCounts *counts = &merge->work->step.dataset;
  const Quad quad = quad_of_key(key);
  const bool is_named = quad.at[GRAPH] != NONE;
  if (!is_named && memcmp(&quad, &merge->latest, sizeof(Triple)) != 0) {
    return RDFCARD_OK;
  }
  merge->latest = quad;
  counts->digest += quad_hash(quad);
  ++*(is_named ? &counts->quads : &counts->unnamed);
  TRY(counts->quads > MOST_QUADS ? FAIL(merge->work->error, RDFCARD_ERR_LIMIT, TOO_MANY_QUADS)
                                 : RDFCARD_OK);
  return append(merge, is_named ? ARRAY_QUADS : ARRAY_UNNAMED, &quad, sizeof quad);
}

static rdfcard_status take_ordered(void *context, Keyed key) {
  Merger *merge = context;
  const uint32_t first = pair_high(key.key);
  if (merge->order == BY_GRAPH && first != merge->latest.at[GRAPH]) {
    merge->latest.at[GRAPH] = first;
    merge->work->step.dataset.names++;
    TRY(append(merge, ARRAY_GRAPH_NAMES, &first, sizeof first));
  }
  return append(merge, ARRAY_ORDERS, &(uint32_t){pair_low(key.value)}, sizeof(uint32_t));
}

static rdfcard_status sort_order(Merger *merge) {
  Stream *reader = NULL;
  TRY(work_read(merge->work, (WorkFile){"array", ARRAY_QUADS, 0}, 1, &reader));
  for (uint32_t number = 0; stream_left(reader); number++) {
    Quad quad;
    TRY(stream_copy(reader, sizeof quad, &quad));
    TRY(sorter_add(&merge->sorter, quad_order_key(merge->order, quad, number)));
  }
  stream_close(reader);
  merge->latest.at[GRAPH] = NONE;
  return sorter_drain(&merge->sorter, take_ordered, merge);
}

static rdfcard_status sort_all(Merger *merge) {
  Work *work = merge->work;
  Piece *pieces = ARENA_ARRAY(&work->memory, Piece, work->step.pieces);
  TRY_MEMORY(pieces);
  TRY(work_load_borders(work, "segments"));
  TRY(work_load_exactly(work, (WorkFile){"pieces", 0, 0}, pieces,
                        work->step.pieces * sizeof *pieces));
  for (const Piece *piece = pieces; piece < pieces + work->step.pieces; piece++) {
    TRY(piece->is_appendix
            ? RDFCARD_OK
            : sort_piece(merge, *piece, piece->terms + (piece->quads ? piece[1].terms : 0)));
  }
  buffer_free(&work->bytes);
  for (uint32_t array = ARRAY_QUADS; array < MOST_ARRAYS; array++) {
    TRY(work_write(work, (WorkFile){"array", array, 0}, &merge->arrays[array]));
  }
  work->step.dataset.quads = 0;
  TRY(sorter_drain(&merge->sorter, take_statement, merge));
  TRY(spool_commit(merge->arrays[ARRAY_QUADS]));
  for (merge->order = 1; merge->order < QUAD_ORDERS; merge->order++) {
    TRY(sort_order(merge));
  }
  for (uint32_t array = ARRAY_UNNAMED; array < MOST_ARRAYS; array++) {
    TRY(spool_commit(merge->arrays[array]));
  }
  return RDFCARD_OK;
}

rdfcard_status merge_quads(Work *work) {
  Merger merge = {work, {.work = work}, .latest = {{NONE, NONE, NONE, NONE}}};
  const rdfcard_status status = sort_all(&merge);
  VECTOR_FREE(merge.sorter.pending);
  return status;
}
