#include "cli/console.h"
#include "cli/inputs.h"
#include "cli/json.h"

#include <inttypes.h>
#include <stdio.h>

static const Option OPTIONS[] = {
    {"answers", 'k', "N", "the most answers to show (default: 5)"},
    {"method", 0, "NAME", "backward (default) or summ; the answers are the same"},
    {"keywords", 0, "FILE.rck", "the search index of DATA, from rdfcard index"},
    {"summary", 0, "FILE.rcs",
     "estimate the answers of each query with it, rather than count them"},
    {"json", 0, NULL, "print JSON"},
    {0},
};

static const char *const METHODS[] = {
    [RDFCARD_SEARCH_BACKWARD] = "backward", [RDFCARD_SEARCH_SUMM] = "summ"};

/* That of an answer's query. */
typedef struct {
  bool is_known; /* not if the query is past the parser's limits */
  bool counted;
  double rows;
} Cardinality;

static rdfcard_status measure_query(Invocation *call, const Inputs *inputs, const Query *query,
                                    Cardinality *cardinality) {
  if (inputs->estimator) {
    rdfcard_estimate result = RDFCARD_INIT(rdfcard_estimate);
    TRY(rdfcard_estimator_run(inputs->estimator, query, NULL, &result, &call->error));
    *cardinality = (Cardinality){true, result.counted, result.estimate};
    return RDFCARD_OK;
  }
  char *digits = NULL;
  TRY(rdfcard_graph_count(inputs->graph, query, 0, &digits, &call->error));
  *cardinality = (Cardinality){true, true, strtod(digits, NULL)};
  rdfcard_string_free(digits);
  return RDFCARD_OK;
}

static rdfcard_status measure(Invocation *call, const Inputs *inputs, const char *sparql,
                              Cardinality *cardinality) {
  Query *query = NULL;
  rdfcard_error error;
  rdfcard_status status = rdfcard_query_parse(sparql, strlen(sparql), NULL, &query, &error);
  if (status != RDFCARD_OK && status != RDFCARD_ERR_MEMORY) {
    console_message("note: an answer's query has no estimate: %s", error.message);
    return RDFCARD_OK;
  }
  status = status != RDFCARD_OK ? status : measure_query(call, inputs, query, cardinality);
  rdfcard_query_free(query);
  return status;
}

static void print_indented(const char *lines) {
  for (size_t length = 0; *lines; lines += length + (lines[length] != '\0')) {
    length = strcspn(lines, "\n");
    printf("    %.*s\n", (int)length, lines);
  }
}

static void print_text(const rdfcard_search_result *result, const Cardinality *cardinalities) {
  for (size_t i = 0; i < result->answer_count; i++) {
    const Cardinality *cardinality = &cardinalities[i];
    printf("%s%zu. score %" PRIu64 "\n", i ? "\n" : "", i + 1, result->answers[i]->score);
    print_indented(result->answers[i]->tree);
    printf("\n");
    if (cardinality->is_known) {
      printf(cardinality->counted ? "    # %.15g %s\n" : "    # about %.3g %s\n", cardinality->rows,
             cardinality->rows == 1 ? "answer" : "answers");
    }
    print_indented(result->answers[i]->sparql);
  }
}

static void print_answer(Json *json, const rdfcard_search_answer *answer, Cardinality cardinality) {
  json_open(json, NULL, '{');
  json_string(json, "root", answer->root);
  json_integer(json, "score", answer->score);
  json_open(json, "matches", '[');
  for (size_t i = 0; i < answer->match_count; i++) {
    json_open(json, NULL, '{');
    json_string(json, "keyword", answer->matches[i]->keyword);
    json_string(json, "node", answer->matches[i]->node);
    json_string(json, "term", answer->matches[i]->term);
    json_integer(json, "distance", answer->matches[i]->distance);
    json_close(json, '}');
  }
  json_close(json, ']');
  json_open(json, "triples", '[');
  for (size_t i = 0; i < answer->triple_count; i++) {
    json_open(json, NULL, '[');
    json_string(json, NULL, answer->triples[i].subject);
    json_string(json, NULL, answer->triples[i].predicate);
    json_string(json, NULL, answer->triples[i].object);
    json_close(json, ']');
  }
  json_close(json, ']');
  json_string(json, "tree", answer->tree);
  json_string(json, "sparql", answer->sparql);
  if (cardinality.is_known) {
    json_number(json, "estimate", cardinality.rows);
    json_boolean(json, "counted", cardinality.counted);
  }
  json_close(json, '}');
}

static void print_json(const rdfcard_search_result *result, const Cardinality *cardinalities) {
  Json json = {0};
  json_open(&json, NULL, '{');
  json_string(&json, "method", METHODS[result->method]);
  json_open(&json, "unmatched", '[');
  for (size_t i = 0; i < result->unmatched_count; i++) {
    json_string(&json, NULL, result->unmatched[i]);
  }
  json_close(&json, ']');
  json_open(&json, "answers", '[');
  for (size_t i = 0; i < result->answer_count; i++) {
    print_answer(&json, result->answers[i], cardinalities[i]);
  }
  json_close(&json, ']');
  json_close(&json, '}');
}

static rdfcard_status report(Invocation *call, Inputs *inputs,
                             const rdfcard_search_result *result) {
  Cardinality *cardinalities = ARENA_ZEROED(&inputs->memory, Cardinality, result->answer_count);
  TRY_MEMORY(cardinalities);
  for (size_t i = 0; i < result->answer_count; i++) {
    TRY(measure(call, inputs, result->answers[i]->sparql, &cardinalities[i]));
  }
  for (size_t i = 0; i < result->unmatched_count; i++) {
    console_message("note: nothing in the graph matches \"%s\"", result->unmatched[i]);
  }
  if (!result->unmatched_count && !result->answer_count) {
    console_message("note: each keyword matches, but nothing connects them all");
  }
  (option_given(call, "json") ? print_json : print_text)(result, cardinalities);
  return RDFCARD_OK;
}

static rdfcard_status read_options(Invocation *call, rdfcard_search_options *options) {
  const char *method = option_text(call, "method");
  uint64_t answers = 0;
  TRY(option_integer(call, "answers", 1, UINT32_MAX, &answers));
  *options = (rdfcard_search_options){sizeof *options, .answers = (uint32_t)answers};
  for (unsigned i = RDFCARD_SEARCH_BACKWARD; method && i < COUNT_OF(METHODS); i++) {
    options->method = strcmp(method, METHODS[i]) != 0 ? options->method : (rdfcard_search_method)i;
  }
  return method && !options->method
             ? FAIL_USAGE(call, "unknown method \"%s\": choose backward or summ", method)
             : RDFCARD_OK;
}

static rdfcard_status run(Invocation *call, Inputs *inputs) {
  const char *saved = option_text(call, "keywords");
  const char *summary = option_text(call, "summary");
  rdfcard_search_options options;
  TRY(operands_expect(call, 2, SIZE_MAX, "DATA and a keyword"));
  TRY(read_options(call, &options));
  TRY(saved ? rdfcard_search_index_open(saved, &inputs->search_index, &call->error) : RDFCARD_OK);
  TRY(summary ? rdfcard_summary_open(summary, &inputs->summary, &call->error) : RDFCARD_OK);
  TRY(inputs_load_graph(call, (Paths){call->operands.items, 1}, inputs));
  TRY(summary ? inputs_start_estimator(call, inputs) : RDFCARD_OK);
  if (!saved) {
    const rdfcard_search_index_options building = {
        sizeof building, .words_only = options.method != RDFCARD_SEARCH_SUMM};
    TRY(rdfcard_search_index_build(inputs->graph, &building, &inputs->search_index, &call->error));
  }
  rdfcard_searcher *searcher = NULL;
  rdfcard_search_result result = RDFCARD_INIT(rdfcard_search_result);
  TRY(rdfcard_searcher_new(inputs->search_index, inputs->graph, &searcher, &call->error));
  rdfcard_status status =
      rdfcard_searcher_run(searcher, call->operands.items + 1, call->operands.count - 1, &options,
                           &result, &call->error);
  status = status != RDFCARD_OK ? status : report(call, inputs, &result);
  rdfcard_searcher_free(searcher);
  return status;
}

const Command SEARCH_COMMAND = {
    .name = "search",
    .operands = "DATA KEYWORD...",
    .purpose = "Find what connects some words, and a query for it.",
    .details =
        "Keywords match words in literals and in the local names of IRIs, whatever their case\n"
        "and accents. Quote a phrase. The score is the number of links to the keywords.",
    .options = {OPTIONS, DATA_OPTIONS},
    .run = run,
};
