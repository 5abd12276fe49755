/* Runs estimators by name over a workload, and prints each estimate with its time. A query that an
 * estimator does not take has no row. */
#include "evaluation/evaluation.h"
#include "experiments/baselines/characteristic_sets.h"
#include "experiments/baselines/wander_join.h"
#include "experiments/bench.h"

#include <stdio.h>

enum {
  PASSES = 3,
  OPENINGS = 21
};

typedef struct {
  Bench *bench;
  double setting; /* what follows the name and a colon, or 0 */
  CharacteristicSets sets;
  WanderIndex walks;
  PlainQuery plain;
  Arena arena;
} Contest;

/* Sets NaN, or gives UNSUPPORTED, for a query that it does not take. */
typedef rdfcard_status (*Contender)(Contest *contest, const Query *query, double *estimate);

static rdfcard_status run_mode(Contest *contest, const Query *query, rdfcard_mode mode,
                               double *estimate) {
  const rdfcard_estimate_options options = {
      .size = sizeof options, .mode = mode, .work_limit = (uint64_t)contest->setting};
  rdfcard_estimate result = RDFCARD_INIT(rdfcard_estimate);
  TRY(rdfcard_estimator_run(contest->bench->estimator, query, &options, &result,
                            &contest->bench->error));
  *estimate = result.estimate;
  return RDFCARD_OK;
}

static rdfcard_status expected(Contest *contest, const Query *query, double *estimate) {
  return run_mode(contest, query, RDFCARD_MODE_EXPECTED, estimate);
}

static rdfcard_status refined(Contest *contest, const Query *query, double *estimate) {
  return run_mode(contest, query, RDFCARD_MODE_REFINED, estimate);
}

static rdfcard_status sampled(Contest *contest, const Query *query, double *estimate) {
  return run_mode(contest, query, RDFCARD_MODE_SAMPLED, estimate);
}

static bool may_share_an_edge(const Conjunction *query, Triple a, Triple b) {
  bool may = true;
  for (int position = 0; position < POSITIONS; position++) {
    may &= !is_constant(query, a.at[position]) || !is_constant(query, b.at[position]) ||
           query->constants[a.at[position]].bucket == query->constants[b.at[position]].bucket;
  }
  return may;
}

/* Only for self-joins, as it is the expectation for other queries. */
static rdfcard_status formula_one(Contest *contest, const Query *query, double *estimate) {
  Conjunction bound;
  Moment mean = {.value = NAN};
  bool has_self_join = false;
  arena_reset(&contest->arena, SIZE_MAX);
  TRY(conjunction_bind(contest->bench->summary, query, &contest->arena, &bound,
                       &contest->bench->error));
  for (uint32_t i = 0; i < bound.atom_count; i++) {
    for (uint32_t j = 0; j < i; j++) {
      has_self_join |= may_share_an_edge(&bound, bound.atoms[i], bound.atoms[j]);
    }
  }
  const rdfcard_status status =
      has_self_join && !query_complication(query) && conjunction_find_unknown(&bound) == NONE
          ? expected_unmerged(&contest->bench->estimator->expansion, &bound, DEFAULT_WORK_LIMIT,
                              &mean)
          : RDFCARD_OK;
  *estimate = mean.value;
  return status == RDFCARD_ERR_LIMIT ? RDFCARD_ERR_UNSUPPORTED : status;
}

static rdfcard_status independence(Contest *contest, const Query *query, double *estimate) {
  const Graph *graph = contest->bench->graph;
  *estimate = plain_query_bind(graph, query, &contest->plain)
                  ? estimate_by_independence(graph, NULL, &contest->plain)
                  : NAN;
  return RDFCARD_OK;
}

static rdfcard_status by_sets(Contest *contest, const Query *query, double *estimate) {
  const Graph *graph = contest->bench->graph;
  *estimate = plain_query_bind(graph, query, &contest->plain)
                  ? estimate_by_independence(graph, &contest->sets, &contest->plain)
                  : NAN;
  return RDFCARD_OK;
}

static rdfcard_status by_walks(Contest *contest, const Query *query, double *estimate) {
  *estimate =
      plain_query_bind(contest->bench->graph, query, &contest->plain)
          ? wander_join(&contest->walks, &contest->plain, (uint64_t)MAX(contest->setting, 1), 0)
          : NAN;
  return RDFCARD_OK;
}

static rdfcard_status by_timed_walks(Contest *contest, const Query *query, double *estimate) {
  const double end = clock_micros() + contest->setting;
  *estimate = plain_query_bind(contest->bench->graph, query, &contest->plain)
                  ? wander_join(&contest->walks, &contest->plain, 1, end)
                  : NAN;
  return RDFCARD_OK;
}

static const struct {
  const char *name;
  Contender run;
} CONTENDERS[] = {{"expected", expected},         {"refined", refined},
                  {"sampled", sampled},           {"formula-1", formula_one},
                  {"independence", independence}, {"characteristic-sets", by_sets},
                  {"wanderjoin", by_walks},       {"wanderjoin-micros", by_timed_walks}};

/* A query's time is the median of several passes over the workload, each with a new estimator. */
static rdfcard_status run_passes(Contest *contest, const char *name, Contender run,
                                 double (*micros)[PASSES]) {
  const Workload *workload = &contest->bench->workload;
  for (size_t pass = 0; pass < PASSES; pass++) {
    TRY(bench_renew_estimator(contest->bench));
    for (size_t i = 0; i < workload->queries.count; i++) {
      double estimate = NAN;
      const double start = clock_micros();
      const rdfcard_status status = run(contest, workload->queries.items[i].query, &estimate);
      micros[i][pass] = clock_micros() - start;
      TRY(status == RDFCARD_ERR_UNSUPPORTED ? RDFCARD_OK : status);
      if (pass + 1 == PASSES && status == RDFCARD_OK && !isnan(estimate)) {
        sort_doubles(micros[i], PASSES);
        printf("%s\t%zu\t%.17g\t%.2f\n", name, i, estimate, micros[i][PASSES / 2]);
      }
    }
  }
  return RDFCARD_OK;
}

/* The estimate's place is taken by Chebyshev's bound for each q-error. */
static rdfcard_status print_bounds(Bench *bench) {
  const rdfcard_estimate_options options = {.size = sizeof options,
                                            .mode = RDFCARD_MODE_EXPECTED,
                                            .variance = true,
                                            .variance_work_limit = DEFAULT_WORK_LIMIT};
  for (size_t i = 0; i < bench->workload.queries.count; i++) {
    const Query *query = bench->workload.queries.items[i].query;
    rdfcard_estimate result = RDFCARD_INIT(rdfcard_estimate);
    TRY(query_complication(query)
            ? RDFCARD_OK
            : rdfcard_estimator_run(bench->estimator, query, &options, &result, &bench->error));
    for (int qerror = 10; qerror <= 1000 && result.estimate >= 1 && !result.variance_approximate &&
                          !result.approximate;
         qerror *= 10) {
      printf("bound:%d\t%zu\t%.17g\t0\n", qerror, i,
             rdfcard_bound_probability(result.estimate, result.variance, qerror));
    }
  }
  return RDFCARD_OK;
}

static rdfcard_status print_opening(Bench *bench) {
  double micros[OPENINGS];
  for (size_t i = 0; i < OPENINGS; i++) {
    Summary *summary = NULL;
    const double start = clock_micros();
    TRY(rdfcard_summary_open(bench->summary_path, &summary, &bench->error));
    micros[i] = clock_micros() - start;
    rdfcard_summary_close(summary);
  }
  sort_doubles(micros, OPENINGS);
  printf("opening\t0\t0\t%.2f\n", micros[OPENINGS / 2]);
  return RDFCARD_OK;
}

static rdfcard_status run_by_name(Contest *contest, const char *name, double (*micros)[PASSES]) {
  const Text whole = text_of(name);
  const size_t colon = text_find(whole, ':');
  contest->setting = colon < whole.length ? fmin(fmax(strtod(name + colon + 1, NULL), 0), 1e15) : 0;
  for (size_t i = 0; i < COUNT_OF(CONTENDERS); i++) {
    const Contender run = CONTENDERS[i].run;
    if (text_equal(text_slice(whole, 0, colon), text_of(CONTENDERS[i].name))) {
      TRY(run == by_sets && !contest->sets.nodes.count
              ? characteristic_sets_build(contest->bench->graph, &contest->sets)
              : RDFCARD_OK);
      TRY((run == by_walks || run == by_timed_walks) && !contest->walks.graph
              ? wander_index_build(contest->bench->graph, &contest->walks)
              : RDFCARD_OK);
      return run_passes(contest, name, run, micros);
    }
  }
  return !strcmp(name, "bounds")    ? print_bounds(contest->bench)
         : !strcmp(name, "opening") ? print_opening(contest->bench)
                                    : RDFCARD_ERR_ARGUMENT;
}

static rdfcard_status run(Bench *bench, char **names) {
  Contest contest = {.bench = bench};
  double(*micros)[PASSES] = memory_array(bench->workload.queries.count, sizeof *micros);
  rdfcard_status status = micros ? RDFCARD_OK : RDFCARD_ERR_MEMORY;
  puts("estimator\tnumber\testimate\tmicros");
  for (; *names && status == RDFCARD_OK; names++) {
    status = run_by_name(&contest, *names, micros);
  }
  free(micros);
  characteristic_sets_free(&contest.sets);
  wander_index_free(&contest.walks);
  arena_free(&contest.arena);
  return status;
}

int main(int count, char **arguments) {
  return bench_main(count, arguments,
                    "NAME...\nNames: expected, refined, sampled[:STEPS], formula-1, independence, "
                    "characteristic-sets,\n"
                    "wanderjoin:WALKS, wanderjoin-micros:TIME, bounds, opening",
                    run);
}
