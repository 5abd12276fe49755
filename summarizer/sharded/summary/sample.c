/* The sample on which splits are chosen: the nodes whose priority reaches a threshold, each with
 * all its groups and some of their neighbours. */
#include "summarizer/sharded/summary/shards.h"
#include "summarizer/split/features.h"

enum {
  BIN_SHIFT = 19, /* the top bits of a positive float: 16 bins to an octave */
  BINS = 1 << (31 - BIN_SHIFT),
  LARGEST_SAMPLE = 128 << 20,
  BYTES_PER_NODE = 60, /* in the sample's graph and its division */
  BYTES_PER_GROUP = 16,
};

typedef struct {
  uint32_t term;
  NodeWeight weight;
  float priority;
  uint32_t groups[DIRECTIONS];
} NodeHead;

typedef struct {
  uint64_t nodes;
  uint64_t groups[DIRECTIONS];
  uint64_t neighbours[DIRECTIONS];
} SampleCounts;

/* Adds the node to `counts`. */
static rdfcard_status describe_node(const Work *work, const NodeWeigher *weigher, uint32_t node,
                                    NodeHead *head, SampleCounts *counts) {
  TRY(weigh_node(weigher, work->shard, node, &head->weight) ? RDFCARD_OK
                                                            : build_fail_graph(&work->job->build));
  head->term = work->shard->first_node + node;
  counts->nodes++;
  for (Direction direction = OUT; direction <= IN; direction++) {
    const Adjacency *side = &work->shard->sides[direction];
    for (uint64_t group = side->first_group[node]; group < side->first_group[node + 1]; group++) {
      counts->neighbours[direction] += MIN(group_neighbours(side, group).count, MOST_NEIGHBOURS);
    }
    head->groups[direction] = (uint32_t)(side->first_group[node + 1] - side->first_group[node]);
    counts->groups[direction] += head->groups[direction];
  }
  Random random = random_seeded(hash_combine(work->job->build.options.seed, head->term));
  head->priority = (float)(head->weight.mass / (1 - random_unit(&random)));
  return RDFCARD_OK;
}

/* Runs a pass over the nodes of the shard that is loaded. */
static rdfcard_status with_weigher(Work *work,
                                   rdfcard_status (*pass)(Work *, const NodeWeigher *)) {
  NodeWeigher weigher;
  rdfcard_status status = weigher_start(&weigher, &work->analysis.view, work->error);
  if (status == RDFCARD_OK) {
    status = pass(work, &weigher);
  }
  weigher_free(&weigher);
  return status;
}

static rdfcard_status count_priorities(Work *work, const NodeWeigher *weigher) {
  uint64_t *bytes = ARENA_ZEROED(&work->memory, uint64_t, BINS);
  TRY_MEMORY(bytes);
  for (uint32_t node = 0; node < work->shard->term_count; node++) {
    NodeHead head;
    SampleCounts counts = {0};
    uint32_t bits = 0;
    TRY(describe_node(work, weigher, node, &head, &counts));
    memcpy(&bits, &head.priority, sizeof bits);
    bytes[bits >> BIN_SHIFT] += BYTES_PER_NODE +
                                BYTES_PER_GROUP * (counts.groups[OUT] + counts.groups[IN]) +
                                sizeof(uint32_t) * (counts.neighbours[OUT] + counts.neighbours[IN]);
  }
  return work_save(work, (WorkFile){"census", 0, work->task}, bytes, BINS * sizeof *bytes);
}

/* Its tasks also verify the index between them. */
rdfcard_status take_census(Work *work) {
  TRY(load_shard(work, SHARD_ALL));
  TRY(container_verify_part(work->index.file, work->task, work->step.tasks, work->error));
  return with_weigher(work, count_priorities);
}

rdfcard_status choose_sample(Work *work) {
  uint64_t *sums = ARENA_ZEROED(&work->memory, uint64_t, 2 * (size_t)BINS);
  TRY_MEMORY(sums);
  work_sweep(work, "array", NONE);
  for (uint32_t shard = 0; shard < work->step.shards; shard++) {
    TRY(work_load_exactly(work, (WorkFile){"census", 0, shard}, sums + BINS, BINS * sizeof *sums));
    for (size_t bin = 0; bin < BINS; bin++) {
      sums[bin] += sums[BINS + bin];
    }
  }
  uint32_t bin = BINS;
  for (uint64_t left = MIN(work->step.shard_room / 2, LARGEST_SAMPLE);
       bin && sums[bin - 1] <= left;) {
    left -= sums[--bin];
  }
  bin <<= BIN_SHIFT;
  memcpy(&work->step.least_priority, &bin, sizeof bin);
  work_begin_pass(work, PASS_SAMPLE, work->step.shards);
  return RDFCARD_OK;
}

static rdfcard_status write_groups(const Adjacency *side, uint32_t node, Spool *out) {
  for (uint64_t group = side->first_group[node]; group < side->first_group[node + 1]; group++) {
    const TermList ends = group_neighbours(side, group);
    const size_t kept = MIN(ends.count, MOST_NEIGHBOURS);
    put_u32(&out->pending, side->predicates[group]);
    put_u32(&out->pending, (uint32_t)ends.count);
    for (size_t i = 0; i < kept; i++) {
      put_u32(&out->pending, ends.items[i * ends.count / kept]);
    }
    TRY(spool_drain(out));
  }
  return RDFCARD_OK;
}

static rdfcard_status write_sample(Work *work, const NodeWeigher *weigher) {
  Spool *out = NULL;
  SampleCounts counts = {0};
  TRY(work_write(work, (WorkFile){"sample", 0, work->task}, &out));
  for (uint32_t node = 0; node < work->shard->term_count; node++) {
    NodeHead head;
    SampleCounts with_it = counts;
    TRY(describe_node(work, weigher, node, &head, &with_it));
    if (head.priority >= work->step.least_priority) {
      counts = with_it;
      buffer_append(&out->pending, &head, sizeof head);
      TRY(write_groups(&work->shard->sides[OUT], node, out));
      TRY(write_groups(&work->shard->sides[IN], node, out));
    }
  }
  TRY(spool_commit(out));
  return work_save(work, (WorkFile){"sample", 1, work->task}, &counts, sizeof counts);
}

rdfcard_status draw_sample(Work *work) {
  TRY(load_shard(work, SHARD_SIDES));
  return with_weigher(work, write_sample);
}

static rdfcard_status allocate_sample(Work *work, Division *division) {
  SampleCounts all = {0};
  for (uint32_t shard = 0; shard < work->step.shards; shard++) {
    SampleCounts counts;
    TRY(work_load_exactly(work, (WorkFile){"sample", 1, shard}, &counts, sizeof counts));
    all.nodes += counts.nodes;
    for (Direction direction = OUT; direction <= IN; direction++) {
      all.groups[direction] += counts.groups[direction];
      all.neighbours[direction] += counts.neighbours[direction];
    }
  }
  TRY_MEMORY(division->graph = work->shard = NEW_ZEROED(Graph, 1));
  TRY_MEMORY(division->bucket_of = ARENA_ARRAY(&work->memory, uint32_t, all.nodes));
  TRY(division_allocate(division, (uint32_t)all.nodes));
  for (Direction direction = OUT; direction <= IN; direction++) {
    Adjacency *side = &work->shard->sides[direction];
    TRY_MEMORY(side->first_group = NEW_ZEROED(uint64_t, all.nodes + 1));
    TRY_MEMORY(side->predicates = NEW_ARRAY(uint32_t, all.groups[direction]));
    TRY_MEMORY(side->first_neighbour = NEW_ZEROED(uint64_t, all.groups[direction] + 1));
    TRY_MEMORY(side->neighbours = NEW_ARRAY(uint32_t, all.neighbours[direction]));
    TRY_MEMORY(division->degrees[direction] = NEW_ARRAY(uint32_t, all.groups[direction]));
  }
  return RDFCARD_OK;
}

static rdfcard_status read_node(Work *work, Stream *in, Division *division) {
  NodeHead head;
  TRY(stream_copy(in, sizeof head, &head));
  const uint32_t node = work->shard->term_count++;
  division->bucket_of[node] = work->bucket_of[head.term];
  division->weights[node] = head.weight;
  division->priorities[node] = head.priority;
  for (Direction direction = OUT; direction <= IN; direction++) {
    Adjacency *side = &work->shard->sides[direction];
    side->first_group[node + 1] = side->group_count += head.groups[direction];
    for (uint64_t group = side->first_group[node]; group < side->group_count; group++) {
      uint32_t *degree = &division->degrees[direction][group];
      TRY(stream_copy(in, sizeof(uint32_t), &side->predicates[group]));
      TRY(stream_copy(in, sizeof *degree, degree));
      const size_t kept = MIN(*degree, MOST_NEIGHBOURS);
      TRY(stream_copy(in, kept * sizeof(uint32_t),
                      side->neighbours + side->first_neighbour[group]));
      side->first_neighbour[group + 1] = side->first_neighbour[group] + kept;
    }
  }
  return RDFCARD_OK;
}

rdfcard_status load_sample(Work *work, Division *division) {
  TRY(allocate_sample(work, division));
  for (uint32_t shard = 0; shard < work->step.shards; shard++) {
    Stream *in = NULL;
    TRY(work_read(work, (WorkFile){"sample", 0, shard}, 1, &in));
    while (stream_left(in)) {
      TRY(read_node(work, in, division));
    }
    stream_close(in);
  }
  division->target_of = work->bucket_of;
  division->predicate_cells = work->step.predicate_buckets;
  division->least_priority = work->step.least_priority;
  TRY(division_resume(division, &work->analysis.view));
  return view_status(&work->analysis.view, work->error);
}
