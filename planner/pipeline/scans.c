#include "planner/pipeline/scans.h"

#include "planner/query_builder.h"

enum {
  COST_OF_SCAN = 100, /* of calling the engine */
  MOST_SCANNED = 10000
};

static const double NOTABLE_LOG_RATIO = 0.3;

static bool is_scanned(const Step *step) {
  return step->op->kind == OP_TRIPLE && step->element != NONE && step->certain.count == 1;
}

static rdfcard_status add_row(Arena *arena, Node *table, uint32_t term) {
  Node *nodes =
      ARENA_COPY(arena, Node, ((Node[]){EMPTY_LIST, {.kind = NODE_TERM, .term = term}}), 2);
  TRY_MEMORY(nodes);
  node_append(&nodes[0], &nodes[1]);
  node_append(table, &nodes[0]);
  return RDFCARD_OK;
}

/* Leaves the table NULL unless the summary knows every value. */
static rdfcard_status list_values(Pipeline *pipeline, uint32_t variable, const rdfcard_term *values,
                                  size_t count, Buffer *spelling, const Node **listed) {
  Node *table = ARENA_COPY(&pipeline->memory, Node, &EMPTY_LIST, 1);
  TRY_MEMORY(table);
  TRY(add_row(&pipeline->memory, table, variable));
  for (size_t i = 0; i < count; i++) {
    TermEntry entry = {NONE, NONE};
    uint32_t term = NONE;
    buffer_clear(spelling);
    TRY(spell_engine_term(&values[i], spelling, pipeline->error));
    TRY(term_table_find(&pipeline->work.model->summary->terms, buffer_text(spelling), &entry,
                        pipeline->error));
    if (values[i].kind == RDFCARD_TERM_VARIABLE || entry.bucket == NONE) {
      return RDFCARD_OK;
    }
    TRY(estimation_add_constant(&pipeline->work, buffer_text(spelling), &term));
    TRY(add_row(&pipeline->memory, table, term));
  }
  *listed = table;
  return RDFCARD_OK;
}

static rdfcard_status scan_step(Sizer *sizer, uint32_t place, size_t limit) {
  Pipeline *pipeline = sizer->pipeline;
  const Step *step = &sizer->group->steps[place];
  StepFacts *facts = &sizer->facts[place];
  rdfcard_term values[MOST_LISTED] = {{0}};
  const size_t count = pipeline->scan(pipeline->context, step->element, limit, values, sizer->room);
  if (count == SIZE_MAX) {
    return RDFCARD_OK;
  }
  const double rows = count < limit ? MAX((double)count, 0.01) : MAX((double)limit, facts->alone);
  facts->factor *= rows / facts->alone;
  facts->alone = rows;
  if (!count || count > sizer->room) {
    return RDFCARD_OK;
  }
  Buffer spelling = {0};
  const rdfcard_status status =
      list_values(pipeline, step->certain.items[0], values, count, &spelling, &facts->values);
  buffer_free(&spelling);
  facts->factor = facts->values ? 1 : facts->factor;
  sizer->room /= facts->values ? count : 1;
  return status;
}

rdfcard_status sizer_scan_constants(Sizer *sizer, double allowance, bool *is_changed) {
  const Group *group = sizer->group;
  double count = 0;
  for (uint32_t i = 0; i < group->count; i++) {
    count += is_scanned(&group->steps[i]);
  }
  if (!sizer->pipeline->scan || count == 0 || allowance / count < COST_OF_SCAN) {
    return RDFCARD_OK;
  }
  for (uint32_t i = 0; i < group->count; i++) {
    const StepFacts *facts = &sizer->facts[i];
    const double before = facts->alone;
    if (is_scanned(&group->steps[i])) {
      TRY(scan_step(sizer, i, (size_t)MIN(allowance / count / 2, MOST_SCANNED)));
      *is_changed |= facts->values || fabs(log(facts->alone / before)) > NOTABLE_LOG_RATIO;
    }
  }
  if (*is_changed) {
    sizer_forget(sizer);
  }
  return RDFCARD_OK;
}
