/* Leads a job from pass to pass. */
#include "summarizer/sharded/passes.h"

#include <inttypes.h>
#include <unistd.h>

static rdfcard_status start_job(Work *work) {
  if (work->job->has_index) {
    return start_summary(work);
  }
  work->step.dataset.kind = work->job->projected ? DEFAULT_PROJECTION
                            : work->job->load.default_graph == RDFCARD_DEFAULT_GRAPH_UNNAMED
                                ? DEFAULT_UNNAMED
                                : DEFAULT_UNION;
  work_begin_pass(work, PASS_READ, MAX((uint32_t)work->job->batches.count, 2) - 1);
  return RDFCARD_OK;
}

static void sweep_pieces(Work *work) {
  work_sweep(work, "piece", NONE);
  work_sweep(work, "stated", NONE);
  work_sweep(work, "numbers", NONE);
}

/* An advance may be repeated, so what it reads is left for the next one to remove. */
static rdfcard_status start_merging(Work *work) {
  work_sweep(work, "terms", NONE);
  if (work->step.dataset.quads) {
    TRY(merge_quads(work));
  } else {
    sweep_pieces(work);
  }
  work_begin_pass(work, PASS_MERGE, DIRECTIONS * work->step.shards);
  return RDFCARD_OK;
}

static rdfcard_status finish_index(Work *work) {
  sweep_pieces(work);
  work_sweep(work, "arcs", NONE);
  if (!work->job->wants_summary) {
    work_begin_pass(work, PASS_DONE, 0);
    return assemble_index(work, work->job->output);
  }
  TRY(assemble_index(work, work_path(work, (WorkFile){"index", 0, 0})));
  return start_summary(work);
}

static rdfcard_status start_counting(Work *work) {
  work_sweep(work, "buckets", work->step.round);
  work_begin_pass(work, PASS_EDGES, work->step.shards);
  return RDFCARD_OK;
}

static const struct {
  const char *phase;
  rdfcard_status (*task)(Work *work);
  rdfcard_status (*advance)(Work *work);
} PASSES[PASS_DONE] = {
    [PASS_NONE] = {"starting", NULL, start_job},
    [PASS_READ] = {"reading", read_into_pieces, merge_dictionaries},
    [PASS_RENUMBER] = {"numbering terms", renumber_piece, start_merging},
    [PASS_MERGE] = {"merging", merge_arcs, finish_index},
    [PASS_PROJECTION] = {"summarizing named graphs", run_projection_task, advance_projection},
    [PASS_CENSUS] = {"weighing nodes", take_census, choose_sample},
    [PASS_SAMPLE] = {"sampling", draw_sample, start_buckets},
    [PASS_EDGES] = {"counting edges", count_shard_edges, judge_buckets},
    [PASS_MOVE] = {"splitting", move_nodes, start_counting},
    [PASS_DEGREES] = {"gathering degrees", tally_degrees, settle_degrees},
    [PASS_PAIRS] = {"pairing degrees", tally_pairs, settle_pairs},
    [PASS_PROFILES] = {"coding profiles", code_profiles, settle_profiles},
};

static WorkFile step_file(uint32_t step) {
  return (WorkFile){"step", step, 0};
}

static rdfcard_status load_step(Work *work, uint32_t step) {
  TRY(work_load_exactly(work, step_file(step), &work->step, sizeof work->step));
  return work_check(
      work, step_file(step),
      &(Decoder){.failed = work->step.pass == PASS_NONE || work->step.pass > PASS_DONE});
}

static rdfcard_status finish_work(Work *work, rdfcard_status status) {
  work_free(work);
  memory_give_back();
  return status;
}

static rdfcard_status advance(Work *work, uint32_t step) {
  const char *path = work_path(work, step_file(step));
  TRY_MEMORY(path);
  if (!access(path, F_OK)) {
    return load_step(work, step);
  }
  TRY(step ? load_step(work, step - 1) : RDFCARD_OK);
  TRY(work->step.pass < PASS_DONE ? PASSES[work->step.pass].advance(work) : RDFCARD_OK);
  return work_save(work, step_file(step), &work->step, sizeof work->step);
}

rdfcard_status job_advance(const Job *job, uint32_t step, uint32_t *tasks) {
  Work work = {.job = job, .error = job->build.error};
  const rdfcard_status status = advance(&work, step);
  *tasks = work.step.tasks;
  return finish_work(&work, status);
}

static rdfcard_status run_task(Work *work, uint32_t step) {
  TRY(load_step(work, step));
  if (work->task >= work->step.tasks || work->step.pass >= PASS_DONE) {
    return FAIL(work->error, RDFCARD_ERR_ARGUMENT, "step %" PRIu32 " has %" PRIu32 " tasks", step,
                work->step.tasks);
  }
  TRY(build_report(&work->job->build, PASSES[work->step.pass].phase, work->step.tasks - work->task,
                   "parts to go"));
  return PASSES[work->step.pass].task(work);
}

rdfcard_status job_run_task(const Job *job, uint32_t step, uint32_t task) {
  Work work = {.job = job, .error = job->build.error, .task = task};
  return finish_work(&work, run_task(&work, step));
}
