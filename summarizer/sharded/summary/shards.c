#include "summarizer/sharded/summary/shards.h"

#include "rdf/term.h"

enum {
  BYTES_PER_EDGE = 320, /* of an open summary graph, with its tallies */
  BYTES_PER_NAME = 32,  /* of a class or a predicate in a Schema */
  SHARDS_IN_ROOM = 4,   /* the rest is for what a pass makes of the shard */
};

static rdfcard_status open_index(Work *work) {
  const Job *job = work->job;
  const char *path = work_index_path(work);
  TRY_MEMORY(path);
  TRY(index_file_open(&work->index, path, work->error));
  work->analysis.build = &job->build;
  return view_open(&work->analysis.view, &work->index, work->step.shard_room / 4);
}

/* The furthest end for a shard that keeps within `bytes`, or else that after its first node. */
static rdfcard_status find_end(Work *work, uint32_t start, uint64_t bytes, uint32_t *end,
                               uint64_t *size) {
  uint64_t before = 0;
  TRY(index_file_measure(&work->index, start, &before, work->error));
  *end = start + 1;
  for (uint32_t too_far = work->index.header->term_count + 1; too_far - *end > 1;) {
    const uint32_t middle = *end + (too_far - *end) / 2;
    TRY(index_file_measure(&work->index, middle, size, work->error));
    *(*size - before <= bytes ? end : &too_far) = middle;
  }
  TRY(index_file_measure(&work->index, *end, size, work->error));
  *size -= before;
  return *size < work->index.file->size
             ? RDFCARD_OK
             : FAIL_CORRUPT(work->error, work->index.file, "its arrays are inconsistent");
}

rdfcard_status plan_shards(Work *work) {
  TRY(open_index(work));
  const Graph *graph = work->index.header;
  const GraphView *view = &work->analysis.view;
  const Range classes = view_members(view, view_find_term(view, RDF_TERM("type")), IN);
  const uint64_t fixed = sizeof(uint32_t) * (uint64_t)graph->term_count +
                         BYTES_PER_NAME * (range_length(classes) + graph->predicate_count) +
                         BYTES_PER_EDGE * MIN(work->job->build.options.edges, graph->triple_count);
  TRY(view_status(view, work->error));

  if (fixed > work->job->room / 4 * 3) {
    return work_fail_memory(work, fixed / 3 * 4,
                            "the summary and the buckets of all terms must fit in memory");
  }
  const uint64_t room = work->step.shard_room = work->job->room - fixed;
  work->step.digest = graph->digest;
  work->borders.count = 0;
  TRY(VECTOR_PUSH(work->borders, 0));
  for (uint32_t end = 0; end < graph->term_count;) {
    uint64_t size = 0;
    TRY(find_end(work, end, MIN(room, work->job->part_room) / SHARDS_IN_ROOM, &end, &size));
    if (size > room / 4 * 3) {
      return work_fail_memory(work, fixed + size / 3 * 4,
                              "the triples of each single term must fit in memory");
    }
    TRY(VECTOR_PUSH(work->borders, end));
  }
  TRY(graph->term_count ? RDFCARD_OK : VECTOR_PUSH(work->borders, 0));
  TRY(work_save_borders(work, "shards"));
  work_begin_pass(work, PASS_CENSUS, work->step.shards);
  return RDFCARD_OK;
}

rdfcard_status open_shards(Work *work) {
  TRY(open_index(work));
  if (work->index.header->digest != work->step.digest) {
    return FAIL_AT(work->error, RDFCARD_ERR_CORRUPT, (Place){.name = work->index.file->name},
                   "the index was replaced while it was being summarized");
  }
  return work_load_borders(work, "shards");
}

rdfcard_status load_shard(Work *work, ShardParts parts) {
  TRY(open_shards(work));
  return index_file_load(&work->index, work_nodes(work, work->task), parts, &work->shard,
                         work->error);
}

rdfcard_status load_buckets(Work *work) {
  TRY_MEMORY(work->bucket_of = NEW_ARRAY(uint32_t, work->index.header->term_count));
  work->analysis.bucket_of = work->bucket_of;
  for (uint32_t shard = 0; shard < work->step.shards; shard++) {
    const Range nodes = work_nodes(work, shard);
    TRY(work_load_exactly(work, (WorkFile){"buckets", work->step.round, shard},
                          work->bucket_of + nodes.start, range_length(nodes) * sizeof(uint32_t)));
  }
  return RDFCARD_OK;
}

rdfcard_status save_buckets(Work *work) {
  for (uint32_t shard = 0; shard < work->step.shards; shard++) {
    const Range nodes = work_nodes(work, shard);
    TRY(work_save(work, (WorkFile){"buckets", work->step.round, shard},
                  work->bucket_of + nodes.start, range_length(nodes) * sizeof(uint32_t)));
  }
  return RDFCARD_OK;
}
