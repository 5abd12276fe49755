#include "cli/order_report.h"

#include "planner/text/spell.h"

#include <stdio.h>

typedef struct {
  const Pipeline *pipeline;
  Json *json;
  Speller speller;
  Buffer text;
  int depth;
} Report;

static void print_group(Report *report, const Operator *join);

static void print_figure(Report *report, const char *key, double value) {
  if (report->json) {
    json_number(report->json, key, value);
  } else if (isnan(value)) {
    printf("%12s ", "-");
  } else {
    printf("%12.6g ", value);
  }
}

/* Takes the report's text. What is printed before close_line is inside it. */
static void open_line(Report *report, double rows, double cost) {
  if (report->json) {
    json_open(report->json, NULL, '{');
    json_string(report->json, "step", buffer_string(&report->text));
  }
  print_figure(report, "rows", rows);
  print_figure(report, "cost", cost);
  if (report->json) {
    json_open(report->json, "steps", '[');
  } else {
    printf(" %*s%s\n", 2 * report->depth, "", buffer_string(&report->text));
  }
  report->text.length = 0;
  report->depth++;
}

static void close_line(Report *report) {
  report->depth--;
  if (report->json) {
    json_close(report->json, ']');
    json_close(report->json, '}');
  }
}

static void name_step(Report *report, const char *name, TermList terms) {
  buffer_append_text(&report->text, text_of(name));
  FOR_VARIABLES (term, terms) {
    buffer_append_char(&report->text, ' ');
    spell_query_term(&report->speller, *term, SUBJECT, &report->text);
  }
}

static void print_exists(Report *report, const Node *node) {
  if (node->pattern) {
    print_group(report, node->pattern);
  }
  FOR_CHILDREN (child, node) {
    print_exists(report, child);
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

static void print_inside(Report *report, const Operator *op) {
  if (op->kind == OP_EXTEND) {
    print_exists(report, op->node);
  } else if (op->kind == OP_UNION) {
    FOR_OPERANDS (branch, op) {
      name_step(report, "a branch", (TermList){0});
      open_line(report, NAN, NAN);
      print_group(report, branch);
      close_line(report);
    }
  } else if (op->kind != OP_SERVICE) {
    print_group(report, op->kind == OP_JOIN ? op : op->select ? op->select->where : op->last);
  }
}

/* `step` is NULL for those that wait for no step. */
static void print_filters(Report *report, const Group *group, uint32_t place, const Step *step) {
  double rows = step ? step->unfiltered : NAN;
  for (const GroupFilter *filter = group->filters; filter < group->filters + group->filter_count;
       filter++) {
    if (filter->after == place) {
      rows *= filter->selectivity;
      name_step(report, filter->variables.count ? "FILTER on" : "FILTER", filter->variables);
      open_line(report, rows, step ? step->cost : NAN);
      print_exists(report, &filter->conjuncts);
      close_line(report);
    }
  }
}

static void print_group(Report *report, const Operator *join) {
  const Group *group = join ? report->pipeline->groups[join->number] : NULL;
  for (uint32_t rank = 0; group && rank < group->count; rank++) {
    const Step *step = &group->steps[group->order[rank]];
    const bool is_costed = !isnan(group->cost);
    spell_step(report, step->op);
    open_line(report, is_costed ? step->unfiltered : NAN, is_costed ? step->cost : NAN);
    if (!step->op->in_statement) {
      print_inside(report, step->op);
    }
    close_line(report);
    print_filters(report, group, group->order[rank], step);
  }
  if (group) {
    print_filters(report, group, NONE, NULL);
  }
}

rdfcard_status order_report_print(const Pipeline *pipeline, Json *json) {
  Report report = {pipeline, json, speller_of(pipeline->query), .depth = 0};
  if (json) {
    json_open(json, "steps", '[');
  } else {
    printf("%12s %12s  order for nested loops%s\n", "rows", "cost",
           pipeline->is_changed ? "" : ", as written");
  }
  print_group(&report, pipeline->query->select->where);
  if (json) {
    json_close(json, ']');
  }
  const rdfcard_status status = buffer_status(&report.text);
  buffer_free(&report.text);
  return status;
}
