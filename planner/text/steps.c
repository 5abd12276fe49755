#include "planner/text/steps.h"

#include "estimator/engine_reading.h"
#include "planner/text/spell.h"

typedef struct {
  const Pipeline *pipeline;
  rdfcard_step_fn hear;
  void *context;
  Speller speller;
  Buffer text;
  unsigned depth;
} Report;

static void list_group(Report *report, const Operator *join);

/* Takes the report's text. What is listed before close_line is inside it. */
static void open_line(Report *report, double rows, double cost) {
  const char *text = buffer_string(&report->text);
  if (!report->text.failed) {
    report->hear(report->context, text, report->depth, rows, cost);
  }
  report->text.length = 0;
  report->depth++;
}

static void close_line(Report *report) {
  report->depth--;
}

static void name_step(Report *report, const char *name, TermList terms) {
  buffer_append_text(&report->text, text_of(name));
  FOR_VARIABLES (term, terms) {
    buffer_append_char(&report->text, ' ');
    spell_query_term(&report->speller, *term, SUBJECT, &report->text);
  }
}

static void list_exists(Report *report, const Node *node) {
  if (node->pattern) {
    list_group(report, node->pattern);
  }
  FOR_CHILDREN (child, node) {
    list_exists(report, child);
  }
}

static void spell_step(Report *report, const Operator *op) {
  static const char *const names[] = {[OP_TRIPLE_TERM] = "a triple term",
                                      [OP_VALUES] = "VALUES",
                                      [OP_SUBQUERY] = "a subquery",
                                      [OP_JOIN] = "a group",
                                      [OP_UNION] = "UNION",
                                      [OP_GRAPH] = "GRAPH",
                                      [OP_SERVICE] = "SERVICE",
                                      [OP_LEFT_JOIN] = "OPTIONAL",
                                      [OP_MINUS] = "MINUS",
                                      [OP_EXTEND] = "BIND"};
  if (op->kind == OP_TRIPLE || op->kind == OP_PATH || op->path) {
    spell_statement(&report->speller, op, &report->text);
    return;
  }
  name_step(report, op->is_function ? "a property function of" : names[op->kind],
            op->kind == OP_GRAPH    ? (TermList){&op->term, 1}
            : op->kind == OP_EXTEND ? (TermList){&op->node->term, 1}
            : op->kind == OP_VALUES || op->kind == OP_SERVICE || op->kind == OP_TRIPLE_TERM
                ? op->possible
                : (TermList){0});
}

static void list_inside(Report *report, const Operator *op) {
  if (op->kind == OP_EXTEND) {
    list_exists(report, op->node);
  } else if (op->kind == OP_UNION) {
    FOR_OPERANDS (branch, op) {
      name_step(report, "a branch", (TermList){0});
      open_line(report, NAN, NAN);
      list_group(report, branch);
      close_line(report);
    }
  } else if (op->kind != OP_SERVICE) {
    list_group(report, op->kind == OP_JOIN ? op : op->select ? op->select->where : op->last);
  }
}

/* `step` is NULL for those that wait for no step. */
static void list_filters(Report *report, const Group *group, uint32_t place, const Step *step) {
  double rows = step ? step->unfiltered : NAN;
  for (const GroupFilter *filter = group->filters; filter < group->filters + group->filter_count;
       filter++) {
    if (filter->after == place) {
      rows *= filter->selectivity;
      name_step(report, filter->variables.count ? "FILTER on" : "FILTER", filter->variables);
      open_line(report, rows, step ? step->cost : NAN);
      list_exists(report, &filter->conjuncts);
      close_line(report);
    }
  }
}

static void list_group(Report *report, const Operator *join) {
  const Group *group = join ? report->pipeline->groups[join->number] : NULL;
  for (uint32_t rank = 0; group && rank < group->count; rank++) {
    const Step *step = &group->steps[group->order[rank]];
    const bool is_costed = !isnan(group->cost);
    spell_step(report, step->op);
    open_line(report, is_costed ? step->unfiltered : NAN, is_costed ? step->cost : NAN);
    if (!step->op->in_statement) {
      list_inside(report, step->op);
    }
    close_line(report);
    list_filters(report, group, group->order[rank], step);
  }
  if (group) {
    list_filters(report, group, NONE, NULL);
  }
}

rdfcard_status steps_list(const Pipeline *pipeline, rdfcard_step_fn hear, void *context) {
  Report report = {pipeline, hear, context, speller_of(pipeline->query), .depth = 0};
  list_group(&report, pipeline->query->select->where);
  const rdfcard_status status = buffer_status(&report.text);
  buffer_free(&report.text);
  return status;
}

static rdfcard_status plan_and_list(Pipeline *pipeline, const rdfcard_estimate_options *estimating,
                                    const rdfcard_plan_options *theirs, rdfcard_step_fn hear,
                                    void *context) {
  rdfcard_plan_options options;
  TRY(sized_read(&options, sizeof options, theirs, pipeline->error));
  TRY(choose_reading(pipeline->estimator->summary, NULL, &pipeline->query, pipeline->error));
  pipeline->mobility = text_mobility(NULL);
  pipeline->bound = options.bound_variables;
  TRY(pipeline_plan(pipeline, estimating));
  return steps_list(pipeline, hear, context);
}

rdfcard_status rdfcard_query_list_steps(rdfcard_estimator *estimator, const rdfcard_query *query,
                                        const rdfcard_estimate_options *estimate_options,
                                        const rdfcard_plan_options *plan_options,
                                        rdfcard_step_fn hear, void *context, rdfcard_error *error) {
  error_clear(error);
  if (!estimator || !query || !query->select || !hear) {
    return error_finish(error, RDFCARD_ERR_ARGUMENT);
  }
  Pipeline pipeline = {estimator, query, .wants_figures = true, .binds_equalities = true,
                       .error = error};
  const rdfcard_status status =
      plan_and_list(&pipeline, estimate_options, plan_options, hear, context);
  pipeline_free(&pipeline);
  return error_finish(error, status);
}
