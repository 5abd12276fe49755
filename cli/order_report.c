#include "cli/order_report.h"

#include "planner/text/steps.h"

#include <stdio.h>

typedef struct {
  Json *json;
  unsigned open_steps;
} Nesting;

static void print_figure(double value) {
  if (isnan(value)) {
    printf("%12s ", "-");
  } else {
    printf("%12.6g ", value);
  }
}

static void print_line(void *context, const char *text, unsigned depth, double rows, double cost) {
  (void)context;
  print_figure(rows);
  print_figure(cost);
  printf(" %*s%s\n", 2 * (int)depth, "", text);
}

static void close_steps(Nesting *nesting, unsigned depth) {
  for (; nesting->open_steps > depth; nesting->open_steps--) {
    json_close(nesting->json, ']');
    json_close(nesting->json, '}');
  }
}

static void open_step(void *context, const char *text, unsigned depth, double rows, double cost) {
  Nesting *nesting = context;
  close_steps(nesting, depth);
  json_open(nesting->json, NULL, '{');
  json_string(nesting->json, "step", text);
  json_number(nesting->json, "rows", rows);
  json_number(nesting->json, "cost", cost);
  json_open(nesting->json, "steps", '[');
  nesting->open_steps++;
}

rdfcard_status order_report_print(const Pipeline *pipeline, Json *json) {
  if (!json) {
    printf("%12s %12s  order for nested loops%s\n", "rows", "cost",
           pipeline->is_changed ? "" : ", as written");
    return steps_list(pipeline, print_line, NULL);
  }
  Nesting nesting = {json, 0};
  json_open(json, "steps", '[');
  const rdfcard_status status = steps_list(pipeline, open_step, &nesting);
  close_steps(&nesting, 0);
  json_close(json, ']');
  return status;
}
