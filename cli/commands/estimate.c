
#include "cli/inputs.h"
#include "cli/json.h"

#include <math.h>
#include <stdio.h>

static const Option OPTIONS[] = {
    {"variance", 0, NULL, "also compute the variance over all graphs with this summary"},
    {"exact", 0, NULL, "compute the expectation in fractions"},
    {"epsilon", 0, "Q", "bound the chance of a q-error of Q or more (default: 10)"},
    {"confidence", 0, "P", "give the q-error that holds with chance P (default: 0.9)"},
    {"explain", 0, NULL, "say how the number came about"},
    {"json", 0, NULL, "print JSON"},
    {0},
};

typedef struct {
  double epsilon;
  double confidence;
} Bounds;

static void print_json(const rdfcard_estimate *result, Bounds bounds) {
  Json json = {0};
  json_open(&json, NULL, '{');
  json_number(&json, "estimate", result->estimate);
  json_string(&json, "mode", rdfcard_mode_name(result->mode));
  json_boolean(&json, "approximate", result->approximate || result->variance_approximate);
  json_boolean(&json, "proved_empty", result->proved_empty);
  if (result->has_interval) {
    json_number(&json, "low", result->low);
    json_number(&json, "high", result->high);
    json_boolean(&json, "counted", result->counted);
  }
  json_number(&json, "at_most", result->at_most);
  if (result->has_variance) {
    json_boolean(&json, "estimate_approximate", result->approximate);
    json_number(&json, "expectation", result->expectation);
    json_number(&json, "variance", result->variance);
    json_boolean(&json, "variance_approximate", result->variance_approximate);
    json_number(&json, "epsilon", bounds.epsilon);
    json_number(&json, "probability_bound",
                rdfcard_bound_probability(result->expectation, result->variance, bounds.epsilon));
    json_number(&json, "confidence", bounds.confidence);
    json_number(&json, "qerror_bound",
                rdfcard_bound_qerror(result->expectation, result->variance, bounds.confidence));
  }
  if (result->exact_expectation) {
    json_string(&json, "exact_expectation", result->exact_expectation);
  }
  if (result->exact_variance) {
    json_string(&json, "exact_variance", result->exact_variance);
  }
  if (result->unknown_term) {
    json_string(&json, "unknown_term", result->unknown_term);
  }
  json_strings(&json, "guessed", result->guessed, result->guessed_count);
  if (result->explanation) {
    json_string(&json, "explanation", result->explanation);
  }
  json_close(&json, '}');
}

static void print_moment(const char *name, double value, const char *fraction, bool approximate) {
  printf("%-10s %.10g%s%s%s\n", name, value, fraction ? " = " : "", fraction ? fraction : "",
         approximate ? " (approximate: a work limit was reached)" : "");
}

static void print_text(const rdfcard_estimate *result, Bounds bounds) {
  print_moment("estimate", result->estimate, result->exact_expectation, result->approximate);
  if (result->has_interval && result->low < result->high) {
    printf("%-10s %.4g to %.4g, nine times out of ten\n", "interval", result->low, result->high);
  }
  if (!result->counted && isfinite(result->at_most)) {
    printf("%-10s %s\n", "at most", decimal_of(result->at_most).text);
  }
  printf("%-10s %s%s\n", "mode", rdfcard_mode_name(result->mode),
         result->proved_empty ? "; it proves that there is no answer"
         : result->counted    ? "; this is the true count"
                              : "");
  for (size_t i = 0; i < result->guessed_count; i++) {
    printf("%-10s %s\n", i ? "" : "guessed", result->guessed[i]);
  }
  if (result->has_variance) {
    if (result->mode != RDFCARD_MODE_EXPECTED) {
      print_moment("expected", result->expectation, NULL, false);
    }
    print_moment("variance", result->variance, result->exact_variance,
                 result->variance_approximate);
    printf("%-10s of all graphs with this summary, at most %.3g%% have a q-error of %g or more,\n"
           "%-10s and at least %g%% have one within %.4g\n",
           "bounds",
           100 * rdfcard_bound_probability(result->expectation, result->variance, bounds.epsilon),
           bounds.epsilon, "", 100 * bounds.confidence,
           rdfcard_bound_qerror(result->expectation, result->variance, bounds.confidence));
  }
}

static rdfcard_status run(Invocation *call, Inputs *inputs) {
  rdfcard_estimate_options options;
  Bounds bounds = {.epsilon = 10, .confidence = 0.9};
  TRY(operands_expect(call, 1, option_given(call, "query") ? 1 : 2, "SUMMARY and a query"));
  TRY(read_estimate_options(call, &options));
  TRY(option_real(call, "epsilon", 1, INFINITY, &bounds.epsilon));
  TRY(option_real(call, "confidence", 0, 1, &bounds.confidence));
  options.variance |= option_given(call, "epsilon") || option_given(call, "confidence");
  TRY(inputs_take_query(call, inputs, 1));
  TRY(inputs_open_estimator(call, inputs));
  rdfcard_estimate result = RDFCARD_INIT(rdfcard_estimate);
  TRY(rdfcard_estimator_run(inputs->estimator, inputs->workload.queries.items[0].query, &options,
                            &result, &call->error));
  TRY(inputs_note_unknown_terms(call, inputs, inputs->workload.queries.items[0].query));
  (option_given(call, "json") ? print_json : print_text)(&result, bounds);
  if (result.explanation && !option_given(call, "json")) {
    printf("\n%s", result.explanation);
  }
  return RDFCARD_OK;
}

const Command ESTIMATE_COMMAND = {
    .name = "estimate",
    .operands = "SUMMARY (QUERY.rq | -e TEXT)",
    .purpose = "Estimate the number of answers of a query.",
    .details =
        "The query is a SPARQL SELECT, ASK or CONSTRUCT. What had to be guessed at is named.",
    .options = {QUERY_OPTIONS, DIALECT_OPTIONS, ESTIMATE_OPTIONS, OPTIONS, DATA_OPTIONS},
    .run = run,
};
