/* Finds which orders give the same solutions. Joins commute. An OPTIONAL, a MINUS or a BIND
 * commutes with a step if each variable that the two share is certain on the barrier's left. */
#include "planner/pipeline/group.h"

typedef struct {
  const Query *query;
  Mobility mobility;
  Arena *arena;
  Group *group;
  U32Vector terms;
  rdfcard_status status;
} Lister;

static bool collect(void *context, uint32_t term) {
  Lister *work = context;
  if (term != NONE && query_is_variable(work->query, term) && work->status == RDFCARD_OK) {
    work->status = VECTOR_PUSH(work->terms, term);
  }
  return false;
}

/* Gives the variables that were collected, ascending, and starts anew. */
static rdfcard_status take_terms(Lister *work, TermList *list) {
  TRY(work->status);
  uint32_t *items = ARENA_ARRAY(work->arena, uint32_t, work->terms.count);
  TRY_MEMORY(items);
  sort_u32(work->terms.items, work->terms.count);
  size_t count = 0;
  for (size_t i = 0; i < work->terms.count; i++) {
    items[count] = work->terms.items[i];
    count += !count || items[count - 1] != items[count];
  }
  work->terms.count = 0;
  *list = (TermList){items, count};
  return RDFCARD_OK;
}

static const Operator *left_barrier(const Operator *op) {
  const Operator *first = operator_is_barrier(op) ? op : op->first;
  return first && operator_is_barrier(first) ? first : NULL;
}

static rdfcard_status make_barrier_step(Lister *work, const Operator *barrier, Step *step) {
  *step = (Step){.op = barrier, .certain = {&barrier->term, 0}};
  barrier_visit_terms(barrier, collect, work);
  TRY(take_terms(work, &step->mentioned));
  FOR_VARIABLES (variable, step->mentioned) {
    collect(work, variables_have(barrier->first->certain, *variable) ? *variable : NONE);
  }
  return take_terms(work, &step->needs);
}

/* From the last to the first, or without `end` only to count them. */
static rdfcard_status list_steps(Lister *work, const Operator *join, Step *end) {
  for (const Operator *level = join; level;) {
    const Operator *barrier = left_barrier(level);
    uint32_t count = 0;
    for (const Operator *op = level == barrier ? NULL
                              : barrier        ? barrier->next
                                               : level->first;
         op; op = op->next) {
      count++;
    }
    work->group->count += end ? 0 : count + (barrier != NULL);
    if (end) {
      end -= count;
      const Operator *op = barrier ? barrier->next : level->first;
      for (uint32_t i = 0; i < count; i++, op = op->next) {
        end[i] = (Step){op, op->mentioned, op->certain, .needs = {&op->term, 0}};
      }
      TRY(barrier ? make_barrier_step(work, barrier, --end) : RDFCARD_OK);
    }
    level = barrier ? barrier->first : NULL;
  }
  return RDFCARD_OK;
}

const Operator *step_core(const Step *step) {
  const Operator *op = step->op;
  while (op->kind == OP_JOIN && op->first && op->first == op->last && !op->filters.first &&
         !operator_is_barrier(op->first)) {
    op = op->first;
  }
  return op;
}

const Triple *step_triple(const Step *step) {
  const Operator *op = step_core(step);
  if (op->kind == OP_GRAPH && graph_is_plain(op) && op->first->first == op->first->last) {
    op = op->first->first;
  }
  return op->kind == OP_TRIPLE ? &op->triple : NULL;
}

typedef enum {
  FREE,
  /* Engines let a path of no steps match any term that they are given, even one that is no node. */
  ORDER_SENSITIVE,
  PINNED
} Freedom;

static bool is_volatile(const Node *node) {
  bool is = node->kind == NODE_CALL && function_is_volatile(node->function);
  FOR_CHILDREN (child, node) {
    is = is || is_volatile(child);
  }
  return is;
}

static bool may_have_no_steps(const Node *path) {
  bool may = path->kind == NODE_ANY_NUMBER || path->kind == NODE_AT_MOST_ONE;
  FOR_CHILDREN (part, path) {
    may = may || may_have_no_steps(part);
  }
  return may;
}

/* With a constant at one end, or a variable that a triple of `around` has, that cannot show. */
static bool is_order_sensitive(const Lister *work, const Operator *path, const Group *around) {
  bool is = may_have_no_steps(path->node);
  for (Direction direction = OUT; direction <= IN; direction++) {
    const uint32_t end = path->triple.at[start_position(direction)];
    is &= query_is_variable(work->query, end);
    for (uint32_t i = 0; around && i < around->count; i++) {
      const Operator *op = around->steps[i].op;
      is &=
          op->kind != OP_TRIPLE || (op->triple.at[SUBJECT] != end && op->triple.at[OBJECT] != end);
    }
  }
  return is;
}

/* A service or an unknown predicate may need what comes before it, and people rely on the order of
 * a sorted subquery. */
static Freedom freedom_of(const Lister *work, const Operator *op, bool skips_left,
                          const Group *around) {
  const bool *stays = work->mobility.stays;
  if (op->kind == OP_SERVICE || op->kind == OP_TRIPLE_TERM || op->is_quoting ||
      (op->kind == OP_TRIPLE && stays && stays[op->triple.at[PREDICATE]]) ||
      (op->select && op->select->order.first) || (op->kind == OP_EXTEND && is_volatile(op->node)) ||
      is_volatile(&op->filters)) {
    return PINNED;
  }
  Freedom freedom =
      op->kind == OP_PATH && is_order_sensitive(work, op, around) ? ORDER_SENSITIVE : FREE;
  around = op->kind == OP_GRAPH || op->select ? NULL : around;
  for (const Operator *inner = op->select ? op->select->where : op->first; inner;
       inner = op->select ? NULL : inner->next) {
    const Freedom own =
        skips_left && inner == op->first ? FREE : freedom_of(work, inner, false, around);
    freedom = MAX(freedom, own);
  }
  return freedom;
}

static bool shares_uncertain(const Step *barrier, const Step *other) {
  bool shares = false;
  FOR_VARIABLES (variable, barrier->mentioned) {
    shares |= operator_is_barrier(barrier->op) && !variables_have(barrier->needs, *variable) &&
              variables_have(other->mentioned, *variable);
  }
  return shares;
}

static bool must_keep_order(const Step *a, Freedom of_a, const Step *b, Freedom of_b) {
  if (of_a == PINNED || of_b == PINNED) {
    return true;
  }
  return variables_meet(a->mentioned, b->mentioned) &&
         (shares_uncertain(a, b) || shares_uncertain(b, a) || of_a == ORDER_SENSITIVE ||
          of_b == ORDER_SENSITIVE);
}

/* The lists in such a statement may be the arguments of a property function. */
static bool is_in_statement_that_stays(const Lister *work, const Operator *op) {
  bool is = false;
  for (uint32_t i = 0; work->mobility.stays && op->in_statement && i < work->group->count; i++) {
    const Operator *other = work->group->steps[i].op;
    is |= other->kind == OP_TRIPLE && other->clause_start == op->clause_start &&
          work->mobility.stays[other->triple.at[PREDICATE]];
  }
  return is;
}

static void find_precedence(const Lister *work) {
  Group *group = work->group;
  Freedom freedoms[PLANNER_MOST_PATTERNS];
  bool is_leading = true;
  for (uint32_t i = 0; i < MIN(group->count, PLANNER_MOST_PATTERNS); i++) {
    Step *step = &group->steps[i];
    const bool is_barrier = operator_is_barrier(step->op);
    is_leading &= is_barrier;
    /* The closing VALUES of a query lies outside the braces. Hints speak of the written order. */
    const bool has_place = step->op->clause_end || !work->mobility.is_for_text;
    freedoms[i] = is_leading || !has_place || work->query->has_hints ||
                          is_in_statement_that_stays(work, step->op) ||
                          (work->mobility.moves_only_triples && step->op->kind != OP_TRIPLE)
                      ? PINNED
                  : !isnan(step->growth) ? FREE
                                         : freedom_of(work, step->op, is_barrier, group);
    for (uint32_t j = 0; j < i; j++) {
      step->after |=
          must_keep_order(&group->steps[j], freedoms[j], step, freedoms[i]) ? set_of(j) : 0;
    }
  }
}

static rdfcard_status add_filter(Lister *work, const Node *conjunct) {
  Group *group = work->group;
  TermList variables;
  node_visit_terms(conjunct, collect, work);
  TRY(take_terms(work, &variables));
  GroupFilter *filter = group->filters;
  while (
      filter < group->filters + group->filter_count &&
      (filter->variables.count != variables.count ||
       memcmp(filter->variables.items, variables.items, variables.count * sizeof(uint32_t)) != 0)) {
    filter++;
  }
  if (filter == group->filters + group->filter_count) {
    *filter = (GroupFilter){EMPTY_LIST, variables, NONE, 1, 0};
    group->filter_count++;
  }
  Node *copy = ARENA_COPY(work->arena, Node, conjunct, 1);
  TRY_MEMORY(copy);
  copy->next = NULL;
  node_append(&filter->conjuncts, copy);
  return RDFCARD_OK;
}

/* The builder has written the two rows of an opaque operand as tables. */
static rdfcard_status identify_element(Lister *work, Step *step) {
  const Query *built = work->mobility.built;
  const TermList starts = built ? built->element_starts : (TermList){0};
  const size_t element = lower_bound_u32(starts.items, starts.count, step->op->clause_start);
  const bool is_found = element < starts.count && starts.items[element] == step->op->clause_start;
  step->element = is_found ? (uint32_t)element : NONE;
  step->growth = is_found ? built->element_rows[element] : NAN;
  if (isnan(step->growth)) {
    return RDFCARD_OK;
  }
  const Operator *tables = step->op->first;
  FOR_VARIABLES (variable, tables->first->possible) {
    bool is_supplied = false;
    for (const Step *earlier = work->group->steps; earlier < step; earlier++) {
      is_supplied |= variables_have(earlier->certain, *variable);
    }
    collect(work, is_supplied ? *variable : NONE);
    step->growth = is_supplied ? step->growth : NAN;
  }
  step->certain = tables->last->possible;
  return take_terms(work, &step->needs);
}

static rdfcard_status list_all(Lister *work, const Node *filters) {
  Group *group = work->group;
  size_t conjuncts = 0;
  FOR_CHILDREN (conjunct, filters) {
    conjuncts++;
  }
  TRY(list_steps(work, group->join, NULL));
  TRY_MEMORY((group->steps = ARENA_ARRAY(work->arena, Step, group->count)) &&
             (group->order = ARENA_ARRAY(work->arena, uint32_t, group->count)) &&
             (group->filters = ARENA_ARRAY(work->arena, GroupFilter, conjuncts)));
  TRY(list_steps(work, group->join, group->steps + group->count));
  for (uint32_t i = 0; i < group->count; i++) {
    group->order[i] = i;
    TRY(identify_element(work, &group->steps[i]));
  }
  FOR_CHILDREN (conjunct, filters) {
    TRY(add_filter(work, conjunct));
  }
  find_precedence(work);
  return RDFCARD_OK;
}

rdfcard_status group_list_steps(const Query *query, const Operator *join, const Node *filters,
                                Mobility mobility, Arena *arena, Group *group) {
  Lister work = {query, mobility, arena, group, {0}, RDFCARD_OK};
  *group = (Group){.join = join};
  const rdfcard_status status = list_all(&work, filters);
  VECTOR_FREE(work.terms);
  return status;
}

bool node_has_exists(const Node *node) {
  bool has = node->pattern;
  FOR_CHILDREN (child, node) {
    has = has || node_has_exists(child);
  }
  return has;
}
