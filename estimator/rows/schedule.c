#include "estimator/rows/schedule.h"

#include "rdf/term.h"

typedef struct {
  RowRun *run;
  const Node *group;
  Schedule *schedule;
  Stage **end;
  bool *is_seen; /* by column */
  const Node *element;
  uint64_t visits;
} Scheduler;

static bool names_a_node(const RowRun *run, const Node *node) {
  bool names = node->kind == NODE_VALUES;
  if (node->kind == NODE_TRIPLE || node->kind == NODE_CLOSURE) {
    const uint32_t predicate = node->triple.at[PREDICATE];
    const bool is_class =
        predicate != NONE && text_equal(query_term(run->query, predicate), RDF_TERM("type"));
    return run->column_of[node->triple.at[SUBJECT]] == NONE ||
           (run->column_of[node->triple.at[OBJECT]] == NONE && !is_class);
  }
  FOR_CHILDREN (child, node) {
    names |= !node_is_barrier(child) && child->kind != NODE_FILTER && names_a_node(run, child);
  }
  return names;
}

typedef enum {
  TURN_TABLES,   /* they cannot use what is bound before them */
  TURN_ANCHORED, /* at a constant, where the triples are not */
  TURN_TRIPLES,
  TURN_OTHERS,
  TURN_SERVICES, /* what they bind is unknown */
  TURN_COUNT
} Turn;

static Turn turn_of(const RowRun *run, const Node *element, bool triples_are_anchored) {
  const Node *inner = element->kind == NODE_GROUP && element->first ? element->first : element;
  if (element->kind == NODE_VALUES || inner->kind == NODE_SELECT) {
    return TURN_TABLES;
  }
  if (element->kind == NODE_TRIPLE || element->kind == NODE_SERVICE) {
    return element->kind == NODE_TRIPLE ? TURN_TRIPLES : TURN_SERVICES;
  }
  return !triples_are_anchored && names_a_node(run, element) ? TURN_ANCHORED : TURN_OTHERS;
}

static rdfcard_status add_stage(Scheduler *work, const Node *element, Pattern *pattern) {
  TRY_MEMORY(*work->end = ARENA_ARRAY(run_arena(work->run), Stage, 1));
  **work->end = (Stage){element, pattern, NULL};
  work->end = &(*work->end)->next;
  return RDFCARD_OK;
}

static rdfcard_status add_joins(Scheduler *work, const Node *first, const Node *end) {
  uint32_t count = 0;
  bool is_anchored = false;
  for (const Node *element = first; element != end; element = element->next) {
    count += element->kind == NODE_TRIPLE;
    is_anchored |= element->kind == NODE_TRIPLE && names_a_node(work->run, element);
  }
  Triple *triples = ARENA_ARRAY(run_arena(work->run), Triple, count);
  TRY_MEMORY(triples);
  for (Turn turn = TURN_TABLES; turn < TURN_COUNT; turn++) {
    count = 0;
    for (const Node *element = first; element != end; element = element->next) {
      if (element->kind == NODE_FILTER || turn_of(work->run, element, is_anchored) != turn) {
        continue;
      }
      if (turn == TURN_TRIPLES) {
        triples[count++] = element->triple;
      } else {
        TRY(add_stage(work, element, NULL));
      }
    }
    Pattern *pattern = NULL;
    TRY(count ? pattern_prepare(work->run, triples, count, &pattern) : RDFCARD_OK);
    TRY(count ? add_stage(work, NULL, pattern) : RDFCARD_OK);
  }
  return RDFCARD_OK;
}

static bool decide_column(void *context, uint32_t term) {
  Scheduler *work = context;
  const uint32_t column = work->run->column_of[term];
  work->visits++;
  if (column != NONE && !work->is_seen[column]) {
    work->is_seen[column] = true;
    if (!node_binds(work->element, true, term)) {
      work->schedule->hidden[work->schedule->hidden_count++] = column;
    }
  }
  return false;
}

/* A variable may be seen if the first element that has it always binds it. */
static rdfcard_status find_hidden(Scheduler *work) {
  RowRun *run = work->run;
  TRY_MEMORY(work->is_seen = ARENA_ZEROED(run_arena(run), bool, run->width));
  TRY_MEMORY(work->schedule->hidden = ARENA_ARRAY(run_arena(run), uint32_t, run->width));
  for (int takes_filters = 0; takes_filters < 2; takes_filters++) {
    FOR_CHILDREN (element, work->group) {
      work->element = element;
      if ((element->kind == NODE_FILTER) == takes_filters) {
        node_visit_terms(element, decide_column, work);
      }
    }
  }
  return run_spend(run, 20 * work->visits + 5 * (uint64_t)run->width);
}

rdfcard_status schedule_find(RowRun *run, const Node *group, const Schedule **schedule) {
  *schedule = run->schedules[group->number];
  if (*schedule) {
    return RDFCARD_OK;
  }
  Schedule *made = ARENA_ZEROED(run_arena(run), Schedule, 1);
  TRY_MEMORY(made);
  Scheduler work = {.run = run, .group = group, .schedule = made, .end = &made->first};
  const Node *first = group->first;
  FOR_CHILDREN (element, group) {
    if (node_is_barrier(element)) {
      TRY(add_joins(&work, first, element));
      TRY(add_stage(&work, element, NULL));
      first = element->next;
    }
  }
  TRY(add_joins(&work, first, NULL));
  TRY(find_hidden(&work));
  *schedule = run->schedules[group->number] = made;
  return RDFCARD_OK;
}
