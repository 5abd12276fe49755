#include "cli/inputs.h"
#include "cli/order_report.h"
#include "cli/plan_report.h"
#include "estimator/engine_reading.h"

#include <stdio.h>

static const Option OPTIONS[] = {
    {"cost", 0, "MODEL", "cout (default), nested-loop (default for --sparql) or hash"},
    {"left-deep", 0, NULL, "join one pattern at a time"},
    {"quantile", 0, "P", "plan with rows at this quantile, such as 0.9; 1 is their bound"},
    {"bound", 0, "VARIABLE", "it will have a value when the query runs; may be repeated"},
    {"step-limit", 0, "STEPS", "give up on a true count after so many (default: 100000000)"},
    {"sparql", 0, NULL, "print the query with its patterns in the best order"},
    {"json", 0, NULL, "print JSON"},
    {0},
};

typedef struct {
  Invocation *call;
  Inputs *inputs;
  const Query *query;
  rdfcard_estimate_options estimating;
  rdfcard_plan_options planning;
  uint64_t step_limit;
} Job;

static rdfcard_status read_cost_model(Invocation *call, rdfcard_cost_model *model) {
  static const char *const names[] = {"cout", "nested-loop", "hash"};
  const char *name = option_text(call, "cost");
  name = name ? name : names[option_given(call, "sparql")];
  for (*model = RDFCARD_COST_COUT; strcmp(name, names[*model]) != 0;) {
    if (++*model == COUNT_OF(names)) {
      return FAIL_USAGE(call, "unknown cost model \"%s\": choose cout, nested-loop or hash", name);
    }
  }
  return RDFCARD_OK;
}

static rdfcard_status read_bound(Job *job) {
  Invocation *call = job->call;
  uint64_t *bound =
      ARENA_ZEROED(&job->inputs->memory, uint64_t, RDFCARD_SET_WORDS(QUERY_MOST_VARIABLES));
  TRY_MEMORY(job->planning.bound_variables = bound);
  for (size_t i = 0; i < call->options.count; i++) {
    if (!strcmp(call->options.items[i].name, "bound")) {
      const char *name = call->options.items[i].value;
      name += *name == '?' || *name == '$';
      const size_t variable = rdfcard_query_find_variable(job->query, name, strlen(name));
      if (variable == SIZE_MAX) {
        return FAIL_USAGE(call, "the query has no variable ?%s", name);
      }
      RDFCARD_SET_ADD(bound, variable);
    }
  }
  return RDFCARD_OK;
}

static rdfcard_status print_query(const Job *job) {
  char *text = NULL;
  TRY(rdfcard_query_reorder(job->inputs->estimator, job->query, &job->estimating, &job->planning,
                            &text, &job->call->error));
  printf("%s%s", text, text[strlen(text) - 1] == '\n' ? "" : "\n");
  rdfcard_string_free(text);
  return RDFCARD_OK;
}

static rdfcard_status print_block(const Job *job, const Block *block, Json *json) {
  Planner *planner = NULL;
  rdfcard_plan plan;
  rdfcard_status status = block_plan(block, job->inputs->estimator, &job->estimating, job->planning,
                                     &planner, &plan, &job->call->error);
  const PlanReport report = {job->query,         block,          planner, &plan,
                             job->inputs->graph, job->step_limit};
  status = status != RDFCARD_OK ? status : plan_report_print(&report, json);
  rdfcard_planner_free(planner);
  return status;
}

/* The expected mode knows basic graph patterns only. */
static rdfcard_status print_order(const Job *job, Json *json) {
  rdfcard_estimate_options estimating = job->estimating;
  estimating.mode =
      estimating.mode == RDFCARD_MODE_EXPECTED ? RDFCARD_MODE_REFINED : estimating.mode;
  Pipeline pipeline = {job->inputs->estimator, job->query,
                       text_mobility(NULL),    job->planning.bound_variables,
                       .wants_figures = true,  .error = &job->call->error};
  rdfcard_status status = pipeline_plan(&pipeline, &estimating);
  status = status != RDFCARD_OK ? status : order_report_print(&pipeline, json);
  pipeline_free(&pipeline);
  return status;
}

static rdfcard_status print_json(const Job *job, const Blocks *blocks) {
  Json json = {0};
  json_open(&json, NULL, '{');
  json_open(&json, "plans", '[');
  for (size_t i = 0; i < blocks->list.count; i++) {
    TRY(print_block(job, &blocks->list.items[i], &json));
  }
  json_close(&json, ']');
  TRY(print_order(job, &json));
  json_close(&json, '}');
  return RDFCARD_OK;
}

static rdfcard_status print_plans(const Job *job, Blocks *blocks) {
  static const char *const for_trees[] = {"cost", "left-deep", "quantile", "data"};
  TRY(blocks_find(job->query, job->planning.bound_variables, NULL, blocks, &job->call->error));
  if (option_given(job->call, "json")) {
    return print_json(job, blocks);
  }
  const bool shows_order = query_complication(job->query);
  bool shows_trees = !shows_order;
  for (size_t i = 0; i < COUNT_OF(for_trees); i++) {
    shows_trees |= option_given(job->call, for_trees[i]);
  }
  TRY(shows_order ? print_order(job, NULL) : RDFCARD_OK);
  if (!shows_order && !blocks->list.count) {
    puts("The query has no triple patterns to order.");
  }
  for (size_t i = 0; shows_trees && i < blocks->list.count; i++) {
    printf("%s", i || shows_order ? "\n" : "");
    TRY(print_block(job, &blocks->list.items[i], NULL));
  }
  return RDFCARD_OK;
}

static rdfcard_status run(Invocation *call, Inputs *inputs) {
  Job job = {
      call, inputs,
      .planning = {.size = sizeof job.planning, .left_deep = option_given(call, "left-deep")},
      .step_limit = 100000000};
  TRY(operands_expect(call, 1, option_given(call, "query") ? 1 : 2, "SUMMARY and a query"));
  TRY(options_exclude(call, "sparql", "json"));
  TRY(read_estimate_options(call, &job.estimating));
  TRY(read_cost_model(call, &job.planning.cost_model));
  TRY(option_real_from(call, "quantile", 0, 1, &job.planning.quantile));
  TRY(option_integer(call, "step-limit", 1, UINT64_MAX, &job.step_limit));
  TRY(inputs_take_query(call, inputs, 1));
  job.query = inputs->workload.queries.items[0].query;
  TRY(read_bound(&job));
  TRY(inputs_open_estimator(call, inputs));
  TRY(inputs_note_unknown_terms(call, inputs, job.query));
  if (option_given(call, "sparql")) {
    return print_query(&job);
  }
  TRY(choose_reading(inputs->summary, NULL, &job.query, &call->error));
  Blocks blocks = {0};
  const rdfcard_status status = print_plans(&job, &blocks);
  blocks_free(&blocks);
  return status;
}

const Command PLAN_COMMAND = {
    .name = "plan",
    .operands = "SUMMARY (QUERY.rq | -e TEXT)",
    .purpose = "Find the best join order, and print it.",
    .details = "A basic graph pattern gets a tree. Any other query gets the order of all its "
               "operands, and with --cost, --left-deep, --quantile or --data also a tree for each "
               "such pattern in it. With --data, a tree has true counts beside the estimates.",
    .options = {QUERY_OPTIONS, DIALECT_OPTIONS, ESTIMATE_OPTIONS, OPTIONS, DATA_OPTIONS},
    .run = run,
};
