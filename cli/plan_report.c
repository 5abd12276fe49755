#include "cli/plan_report.h"

#include "evaluation/plan_quality.h"

#include <stdio.h>

typedef struct {
  const PlanReport *report;
  Json *json;
  PatternSet patterns[2 * PLANNER_MOST_PATTERNS]; /* by step */
  Buffer text;
} Tree;

static bool is_join(const Tree *tree, size_t step) {
  return tree->report->plan->steps[step] == RDFCARD_JOIN;
}

/* The right operand ends just before its join. */
static size_t left_of(const Tree *tree, size_t step) {
  return step - 2 * (size_t)set_size(tree->patterns[step - 1]);
}

/* The term of the whole query for a variable of the block; NONE for a constant. */
static uint32_t variable_at(const PlanReport *report, uint32_t pattern, int position) {
  const Query *own = report->block->query;
  return query_is_variable(own, own->patterns.items[pattern].at[position])
             ? report->block->triples[pattern]->triple.at[position]
             : NONE;
}

static bool has_variable(const PlanReport *report, PatternSet patterns, uint32_t variable) {
  bool has = false;
  for (; patterns; patterns &= patterns - 1) {
    for (int position = 0; position < POSITIONS; position++) {
      has |= variable_at(report, set_first(patterns), position) == variable;
    }
  }
  return has;
}

static void spell_term(Tree *tree, uint32_t term, int position) {
  const Query *query = tree->report->query;
  Text spelling = query_spelling(query, term, position);
  for (size_t i = 0; i < spelling.length; i++) {
    if ((uint8_t)spelling.bytes[i] < ' ') {
      spelling = query_term(query, term);
      break;
    }
  }
  buffer_append_text(&tree->text, tree->text.length ? TEXT(" ") : TEXT(""));
  buffer_append_text(&tree->text, spelling);
}

/* Lists the variables of both sets, or with `only_bound` those of them that are bound. */
static void spell_variables(Tree *tree, PatternSet a, PatternSet b, bool only_bound) {
  const PlanReport *report = tree->report;
  const Query *own = report->block->query;
  buffer_clear(&tree->text);
  for (uint32_t term = 0, number = 0; term < query_term_count(own); term++) {
    if (query_is_variable(own, term)) {
      const uint32_t variable = interner_find(&report->query->terms, query_term(own, term));
      if ((!only_bound || RDFCARD_SET_HAS(report->block->bound, number)) &&
          has_variable(report, a, variable) && has_variable(report, b, variable)) {
        spell_term(tree, variable, SUBJECT);
      }
      number++;
    }
  }
}

static void spell_step(Tree *tree, size_t step) {
  if (is_join(tree, step)) {
    spell_variables(tree, tree->patterns[left_of(tree, step)], tree->patterns[step - 1], false);
    return;
  }
  buffer_clear(&tree->text);
  for (int position = 0; position < POSITIONS; position++) {
    spell_term(tree,
               tree->report->block->triples[tree->report->plan->steps[step]]->triple.at[position],
               position);
  }
}

/* Leaves it NULL if it depends on a bound variable, or takes too long. */
static rdfcard_status count_step(Tree *tree, size_t step, char **count) {
  const PlanReport *report = tree->report;
  spell_variables(tree, tree->patterns[step], tree->patterns[step], true);
  const rdfcard_status status =
      report->graph && !tree->text.length
          ? count_patterns(report->graph, report->block->query, tree->patterns[step],
                           report->step_limit, count, NULL)
          : RDFCARD_OK;
  return status == RDFCARD_ERR_LIMIT ? RDFCARD_OK : status;
}

static void print_line(Tree *tree, size_t step, const char *count, int depth) {
  const rdfcard_plan *plan = tree->report->plan;
  printf("%12.6g ", plan->rows[step]);
  if (tree->report->graph) {
    printf("%12s ", count ? count : "-");
  }
  const char *operation = tree->text.length ? "join on " : "cross product";
  printf("%12.6g  %*s%s%s\n", plan->costs[step], 2 * depth, "",
         is_join(tree, step) ? operation : "", buffer_string(&tree->text));
}

static void print_members(Tree *tree, size_t step, const char *count, double at_most) {
  const rdfcard_plan *plan = tree->report->plan;
  json_string(tree->json, is_join(tree, step) ? "join" : "pattern", buffer_string(&tree->text));
  json_number(tree->json, "rows", plan->rows[step]);
  json_number(tree->json, "at_most", at_most);
  json_number(tree->json, "cost", plan->costs[step]);
  if (count) {
    json_digits(tree->json, "count", count);
  }
}

static rdfcard_status print_step(Tree *tree, size_t step, const char *key, int depth) {
  char *count = NULL;
  double at_most = 0;
  TRY(tree->json ? planner_at_most(tree->report->planner, tree->patterns[step],
                                   tree->report->block->bound, &at_most)
                 : RDFCARD_OK);
  TRY(count_step(tree, step, &count));
  spell_step(tree, step);
  if (tree->json) {
    json_open(tree->json, key, '{');
    print_members(tree, step, count, at_most);
  } else {
    print_line(tree, step, count, depth);
  }
  rdfcard_string_free(count);
  TRY(buffer_status(&tree->text));
  if (is_join(tree, step)) {
    TRY(print_step(tree, left_of(tree, step), "left", depth + 1));
    TRY(print_step(tree, step - 1, "right", depth + 1));
  }
  if (tree->json) {
    json_close(tree->json, '}');
  }
  return RDFCARD_OK;
}

static rdfcard_status print_json(Tree *tree) {
  const rdfcard_plan *plan = tree->report->plan;
  json_open(tree->json, NULL, '{');
  json_string(tree->json, "bound", buffer_string(&tree->text));
  json_boolean(tree->json, "greedy", plan->greedy);
  json_boolean(tree->json, "proved_empty", plan->proved_empty);
  json_open(tree->json, "order", '[');
  for (size_t i = 0; i < plan->pattern_count; i++) {
    json_integer(tree->json, NULL, plan->order[i]);
  }
  json_close(tree->json, ']');
  TRY(print_step(tree, plan->step_count - 1, "tree", 0));
  json_close(tree->json, '}');
  return RDFCARD_OK;
}

static rdfcard_status print_text(Tree *tree) {
  const rdfcard_plan *plan = tree->report->plan;
  printf("%12s %s%12s  plan%s%s%s%s\n", "rows", tree->report->graph ? "   true rows " : "", "cost",
         tree->text.length ? " for one value of " : "", buffer_string(&tree->text),
         plan->greedy ? ", found greedily" : "", plan->proved_empty ? ", proved empty" : "");
  return print_step(tree, plan->step_count - 1, NULL, 0);
}

rdfcard_status plan_report_print(const PlanReport *report, Json *json) {
  const rdfcard_plan *plan = report->plan;
  Tree tree = {.report = report, .json = json};
  for (size_t step = 0; step < plan->step_count; step++) {
    tree.patterns[step] = step && is_join(&tree, step)
                              ? tree.patterns[left_of(&tree, step)] | tree.patterns[step - 1]
                              : set_of(plan->steps[step] % PLANNER_MOST_PATTERNS);
  }
  spell_variables(&tree, tree.patterns[plan->step_count - 1], tree.patterns[plan->step_count - 1],
                  true);
  const rdfcard_status status = json ? print_json(&tree) : print_text(&tree);
  buffer_free(&tree.text);
  return status;
}
