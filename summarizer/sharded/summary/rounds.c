/* Chooses buckets in rounds. Each finds splits on the sample, with the neighbours' buckets as they
 * were before it; one pass then applies them to all nodes, and another counts the edges. */
#include "summarizer/sharded/summary/shards.h"

enum {
  LEAST_SPLITS = 16, /* of a round, which else doubles the buckets that can be split */
  MOST_ROUNDS = 64,
  NODES_PER_TASK = 1 << 13,
  FULL_PERCENT = 97 /* of the budget; what is left of it is not worth a round */
};

rdfcard_status start_buckets(Work *work) {
  Step *step = &work->step;
  Schema schema;
  TRY(work->index.file ? RDFCARD_OK : open_shards(work));
  const Graph *graph = work->index.header;
  if (step->pass == PASS_SAMPLE) {
    step->quotas = quotas_at_first(graph->predicate_count, work->job->build.options.edges);
  }
  TRY_MEMORY(work->bucket_of = NEW_ARRAY(uint32_t, graph->term_count));
  Buckets buckets = {work->bucket_of, 0};
  const rdfcard_status status = schema_rank(&work->analysis.view, &schema, work->error);
  if (status == RDFCARD_OK) {
    step->predicate_buckets = assign_first_buckets(&schema, step->quotas, &buckets);
  }
  schema_free(&schema);
  TRY(status);
  step->bucket_count = buckets.count;
  step->round++;
  work_begin_pass(work, PASS_EDGES, step->shards);
  return save_buckets(work);
}

rdfcard_status count_shard_edges(Work *work) {
  TRY(load_shard(work, SHARD_OUT));
  TRY(load_buckets(work));
  const size_t most = work->step.first_buckets ? SIZE_MAX : work->job->build.options.edges;
  TRY(quotient_edges(work->shard, (Buckets){work->bucket_of, work->step.bucket_count}, most,
                     &work->edges));
  for (const Edge *edge = work->edges.items; edge < work->edges.items + work->edges.count; edge++) {
    buffer_append(&work->bytes, edge->at, sizeof edge->at);
    put_varint(&work->bytes, edge->weight);
  }
  return work_save_bytes(work, (WorkFile){"edges", work->step.round, work->task});
}

static rdfcard_status add_up_edges(Work *work) {
  const size_t most = work->step.first_buckets ? SIZE_MAX : work->job->build.options.edges;
  for (uint32_t shard = 0; shard < work->step.shards && work->edges.count <= most; shard++) {
    const WorkFile file = {"edges", work->step.round, shard};
    Decoder in;
    TRY(work_load(work, file, &in));
    while (in.rest.length && !in.failed) {
      Edge edge;
      take_bytes(&in, edge.at, sizeof edge.at);
      edge.weight = take_varint(&in);
      TRY(VECTOR_PUSH(work->edges, edge));
    }
    TRY(work_check(work, file, &in));
    TRY(edges_combine(&work->edges));
  }
  return RDFCARD_OK;
}

/* The file has each cell's parent. Then come the rules of the last of them, which the round made.
 */
static rdfcard_status load_cells(Work *work, Division *division, Decoder *in) {
  const bool is_first = work->step.bucket_count == work->step.first_buckets;
  *in = (Decoder){0};
  TRY(is_first ? RDFCARD_OK : work_load(work, (WorkFile){"cells", work->step.round, 0}, in));
  for (uint32_t bucket = 0; bucket < work->step.bucket_count; bucket++) {
    TRY(VECTOR_PUSH(division->cells,
                    (Cell){.parent = is_first ? NONE : (uint32_t)take_varint(in)}));
  }
  return RDFCARD_OK;
}

static rdfcard_status save_cells(Work *work, const Division *division, const RuleVector *rules) {
  Buffer *out = &work->bytes;
  buffer_clear(out);
  for (size_t bucket = 0; bucket < division->cells.count; bucket++) {
    put_varint(out, division->cells.items[bucket].parent);
  }
  put_varint(out, rules->count);
  for (size_t i = 0; i < rules->count; i++) {
    rule_save(&rules->items[i], out);
  }
  work->step.bucket_count = (uint32_t)division->cells.count;
  work_begin_pass(work, PASS_MOVE, work->step.shards);
  return work_save_bytes(work, (WorkFile){"cells", ++work->step.round, 0});
}

/* Undoes the splits that went over the budget, and drops empty buckets. */
static rdfcard_status finish_buckets(Work *work, const Division *division) {
  const uint32_t count = work->step.bucket_count;
  uint32_t *ancestors = ARENA_ARRAY(&work->memory, uint32_t, count);
  uint32_t *numbers = ARENA_NONES(&work->memory, count);
  TRY_MEMORY(ancestors && numbers);
  TRY(division_fit_budget(division, &work->edges, work->job->build.options.edges, ancestors));
  work->step.bucket_count = 0;
  for (uint32_t term = 0; term < work->index.header->term_count; term++) {
    uint32_t *number = &numbers[ancestors[work->bucket_of[term]]];
    work->bucket_of[term] = *number = *number == NONE ? work->step.bucket_count++ : *number;
  }
  for (uint32_t bucket = 0; bucket < count; bucket++) {
    ancestors[bucket] = numbers[ancestors[bucket]];
  }
  TRY(edges_rename(&work->edges, ancestors));
  work->step.round++;
  TRY(save_buckets(work));
  return start_statistics(work);
}

static rdfcard_status refine(Work *work, Division *division, RuleVector *rules) {
  const Step *step = &work->step;
  const uint64_t budget = work->job->build.options.edges;
  const size_t made = step->bucket_count - step->first_buckets;
  const size_t most_cells = MIN(step->bucket_count + MAX(made, LEAST_SPLITS),
                                split_most_buckets(step->first_buckets, budget));
  TRY(load_buckets(work));
  TRY(load_cells(work, division, &(Decoder){0}));
  if (100 * work->edges.count < FULL_PERCENT * budget && step->round < MOST_ROUNDS) {
    TRY(load_sample(work, division));
    TRY(split_sample(&work->job->build, division, most_cells, work->edges.count, rules));
  }
  if (rules->count) {
    return save_cells(work, division, rules);
  }
  rdfcard_graph_close(work->shard);
  work->shard = NULL;
  return finish_buckets(work, division);
}

rdfcard_status judge_buckets(Work *work) {
  Step *step = &work->step;
  work_sweep(work, "edges", step->round);
  work_sweep(work, "cells", step->round);
  work_sweep(work, "buckets", step->round);
  TRY(open_shards(work));
  TRY(add_up_edges(work));
  if (!step->first_buckets) {
    if (!quotas_settle(&step->quotas, work->edges.count, work->job->build.options.edges)) {
      return start_buckets(work);
    }
    step->first_buckets = step->bucket_count;
  }
  Division division = {0};
  RuleVector rules = {0};
  const rdfcard_status status = refine(work, &division, &rules);
  division_free(&division);
  rules_free(&rules);
  return status;
}

typedef struct {
  Work *work;
  Division division; /* only its cells */
  RuleVector rules;
  uint32_t first_made;   /* the bucket that the first rule makes */
  uint32_t *first_child; /* by bucket: the first that this round split off it, or NONE */
  uint32_t *next_sibling;
  uint32_t *moved; /* by node */
} Mover;

static rdfcard_status move_part(void *context, size_t task, unsigned worker) {
  const Mover *mover = context;
  const Graph *shard = mover->work->shard;
  const uint32_t *before = mover->work->bucket_of;
  const uint32_t end = (uint32_t)MIN((task + 1) * NODES_PER_TASK, shard->term_count);
  (void)worker;
  for (uint32_t node = (uint32_t)(task * NODES_PER_TASK); node < end; node++) {
    uint32_t bucket = before[shard->first_node + node];
    for (uint32_t child = mover->first_child[bucket]; child != NONE;) {
      const bool moves =
          rule_moves(&mover->rules.items[child - mover->first_made], shard, NULL, node, before);
      bucket = moves ? child : bucket;
      child = moves ? mover->first_child[child] : mover->next_sibling[child];
    }
    mover->moved[node] = bucket;
  }
  return RDFCARD_OK;
}

static rdfcard_status move_shard(Mover *mover) {
  Work *work = mover->work;
  const uint32_t count = work->step.bucket_count;
  Decoder in;
  TRY(load_shard(work, SHARD_SIDES));
  TRY(load_cells(work, &mover->division, &in));
  mover->first_made = count - (uint32_t)take_below(&in, (uint64_t)count + 1);
  TRY_MEMORY(mover->first_child = ARENA_NONES(&work->memory, count));
  TRY_MEMORY(mover->next_sibling = ARENA_NONES(&work->memory, count));
  TRY_MEMORY(mover->moved = ARENA_ARRAY(&work->memory, uint32_t, work->shard->term_count));
  for (uint32_t child = mover->first_made; child < count; child++) {
    TRY(VECTOR_PUSH(mover->rules, (SplitRule){0}));
    TRY(rule_load(&mover->rules.items[mover->rules.count - 1], &in));
  }
  TRY(work_check(work, (WorkFile){"cells", work->step.round, 0}, &in));
  for (uint32_t child = count; child-- > mover->first_made;) {
    const uint32_t parent = mover->division.cells.items[child].parent;
    mover->next_sibling[child] = mover->first_child[parent];
    mover->first_child[parent] = child;
  }
  work->step.round--;
  TRY(load_buckets(work));
  TRY(parallel_for(work->job->build.options.threads,
                   task_count(work->shard->term_count, NODES_PER_TASK), move_part, mover));
  return work_save(work, (WorkFile){"buckets", work->step.round + 1, work->task}, mover->moved,
                   work->shard->term_count * sizeof *mover->moved);
}

rdfcard_status move_nodes(Work *work) {
  Mover mover = {.work = work};
  const rdfcard_status status = move_shard(&mover);
  division_free(&mover.division);
  rules_free(&mover.rules);
  return status;
}
