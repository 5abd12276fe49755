#include "estimator/from_data/query/operators/schedule.h"

#include "rdf/term.h"

static bool names_a_node(const RowRun *run, const Operator *op) {
  bool names = op->kind == OP_VALUES;
  if (op->kind == OP_TRIPLE || op->kind == OP_PATH) {
    const uint32_t predicate = op->triple.at[PREDICATE];
    const bool is_class =
        predicate != NONE && text_equal(query_term(run->query, predicate), RDF_TERM("type"));
    return run->column_of[op->triple.at[SUBJECT]] == NONE ||
           (run->column_of[op->triple.at[OBJECT]] == NONE && !is_class);
  }
  FOR_OPERANDS (operand, op) {
    names |= (!operator_is_barrier(op) || operand == op->first) && names_a_node(run, operand);
  }
  return names;
}

typedef enum {
  TURN_TABLES,   /* they cannot use what is bound before them; a barrier is the first of them */
  TURN_NAMES,    /* of graphs, from FROM NAMED */
  TURN_ANCHORED, /* at a constant, where the triples are not */
  TURN_OTHERS,   /* among the triples, or after them */
  TURN_TRIPLES,
  TURN_TRIPLE_TERMS,
  TURN_SERVICES, /* what they bind is unknown */
} Turn;

static Turn turn_of(const RowRun *run, const Operator *op, bool triples_are_anchored) {
  if (operator_is_barrier(op) || op->kind == OP_VALUES || op->kind == OP_SUBQUERY ||
      (op->kind == OP_JOIN && op->first && op->first->kind == OP_SUBQUERY)) {
    return TURN_TABLES;
  }
  if (op->kind == OP_TRIPLE_TERM) {
    return TURN_TRIPLE_TERMS;
  }
  if (op->kind == OP_TRIPLE || op->kind == OP_SERVICE) {
    return op->kind == OP_TRIPLE ? TURN_TRIPLES : TURN_SERVICES;
  }
  return !triples_are_anchored && names_a_node(run, op) ? TURN_ANCHORED : TURN_OTHERS;
}

/* A schedule as it grows. */
typedef struct {
  RowRun *run;
  const Operator *join;
  Schedule *schedule;
  Stage **end;
  bool *is_bound;          /* by column */
  const Operator **others; /* of TURN_OTHERS; NULL for one that has its stage */
  size_t other_count;
} Scheduler;

static rdfcard_status add_stage(Scheduler *work, Stage stage) {
  stage.bound = stage.operand && !stage.is_naming ? stage.operand->certain : stage.bound;
  TRY_MEMORY(*work->end = ARENA_COPY(run_arena(work->run), Stage, &stage, 1));
  work->end = &(*work->end)->next;
  FOR_VARIABLES (term, stage.bound) {
    if (*term != NONE && work->run->column_of[*term] != NONE) {
      work->is_bound[work->run->column_of[*term]] = true;
    }
  }
  return RDFCARD_OK;
}

static bool meets_bound(const Scheduler *work, TermList terms) {
  bool meets = false;
  FOR_VARIABLES (term, terms) {
    meets |= work->run->column_of[*term] != NONE && work->is_bound[work->run->column_of[*term]];
  }
  return meets;
}

static bool is_known_graph(const RowRun *run, const Operator *op) {
  return op->kind == OP_GRAPH && source_knows_graphs(run->sampler->reader.source);
}

/* The quads of a GRAPH are joined with the triples around it. That finds its graphs, and all that
 * is left of it then runs in each. */
static uint32_t list_atoms(const RowRun *run, const Operator *join, Quad *atoms,
                           bool *is_anchored) {
  uint32_t count = 0;
  FOR_OPERANDS (operand, join) {
    const uint32_t own = is_known_graph(run, operand)
                             ? graph_list_quads(operand, atoms ? atoms + count : NULL)
                             : operand->kind == OP_TRIPLE;
    if (atoms && operand->kind == OP_TRIPLE) {
      atoms[count] = quad_of(operand->triple, NONE);
    }
    *is_anchored |= own && names_a_node(run, operand);
    count += own;
  }
  return count;
}

static bool share_a_variable(const RowRun *run, Quad a, Quad b) {
  bool share = false;
  for (int position = 0; position < quad_width(a); position++) {
    share |= run->column_of[a.at[position]] != NONE &&
             variables_have((TermList){b.at, QUAD_POSITIONS}, a.at[position]);
  }
  return share;
}

/* The best start has a node that is bound, the next best a constant one, and the next gives a
 * triple term to take apart. */
static int rank_as_start(const Scheduler *work, Quad atom) {
  const Operator triple = {OP_TRIPLE, .triple = triple_of(atom)};
  const uint32_t nodes[] = {atom.at[SUBJECT], atom.at[OBJECT]};
  return 3 * meets_bound(work, (TermList){nodes, 2}) +
         (names_a_node(work->run, &triple)
              ? 2
              : query_term(work->run->query, nodes[0]).bytes[0] == '_' ||
                    query_term(work->run->query, nodes[1]).bytes[0] == '_');
}

/* Moves the atoms that are connected to the best start to the front, and gives their number. */
static uint32_t gather_part(const Scheduler *work, Quad *atoms, uint32_t count) {
  for (uint32_t i = 1; i < count; i++) {
    if (rank_as_start(work, atoms[i]) > rank_as_start(work, atoms[0])) {
      SWAP(Quad, atoms[0], atoms[i]);
    }
  }
  uint32_t gathered = 1;
  for (uint32_t known = 0; known < gathered; known++) {
    for (uint32_t i = gathered; i < count; i++) {
      if (share_a_variable(work->run, atoms[known], atoms[i])) {
        SWAP(Quad, atoms[gathered], atoms[i]);
        gathered++;
      }
    }
  }
  return gathered;
}

/* With `only_joined`, those that go on from what is bound, as far as that leads. */
static rdfcard_status add_others(Scheduler *work, bool only_joined) {
  for (size_t i = 0, idle = 0; idle < work->other_count; i = (i + 1) % work->other_count) {
    const Operator *other = work->others[i];
    const bool is_due =
        other && (!only_joined || (other->kind != OP_GRAPH && meets_bound(work, other->possible)));
    TRY(run_spend(work->run, other ? 1 + other->possible.count : 1));
    TRY(is_due ? add_stage(work, (Stage){.operand = other}) : RDFCARD_OK);
    work->others[i] = is_due ? NULL : other;
    idle = is_due ? 0 : idle + 1;
  }
  return RDFCARD_OK;
}

static rdfcard_status add_pattern(Scheduler *work, const Quad *atoms, uint32_t count,
                                  bool has_terms) {
  const Node *filters = has_terms ? &EMPTY_LIST : &work->join->filters;
  Stage stage = {.bound = {atoms->at, has_terms ? 0 : (size_t)count * QUAD_POSITIONS}};
  bool *is_taken = NULL;
  TRY(pattern_prepare(work->run, atoms, count, filters, &is_taken, &stage.pattern));
  size_t place = 0;
  for (const Node *filter = filters->first; filter; filter = filter->next, place++) {
    work->schedule->is_filter_taken[place] |= is_taken[place];
  }
  return add_stage(work, stage);
}

/* A path, a union or a triple term may be all that joins two parts of a pattern, which would be a
 * cross product if they came first. */
static rdfcard_status add_patterns(Scheduler *work, Quad *atoms, uint32_t count) {
  const bool has_terms = join_has_triple_terms(work->join);
  for (uint32_t done = 0; done < count;) {
    const uint32_t taken =
        has_terms || work->other_count ? gather_part(work, atoms + done, count - done) : count;
    TRY(run_spend(work->run, 10 * (uint64_t)count * (has_terms || work->other_count)));
    TRY(has_terms ? add_stage(work, (Stage){0}) : RDFCARD_OK);
    TRY(add_pattern(work, atoms + done, taken, has_terms));
    done += taken;
    TRY(done < count && !has_terms ? add_others(work, true) : RDFCARD_OK);
  }
  return RDFCARD_OK;
}

static rdfcard_status add_operands(Scheduler *work, Turn turn, bool is_anchored, bool has_atoms) {
  const RowRun *run = work->run;
  FOR_OPERANDS (operand, work->join) {
    const bool is_graph = is_known_graph(run, operand);
    const Turn own = is_graph && graph_list_quads(operand, NULL)
                         ? TURN_OTHERS
                         : turn_of(run, operand, is_anchored);
    /* A second anchor before the triples would be a cross product with the first. */
    is_anchored |= own == TURN_ANCHORED && has_atoms;
    if (is_graph && run->query->select->has_dataset && turn == TURN_NAMES) {
      TRY(add_stage(work, (Stage){.operand = operand, .is_naming = true}));
    } else if (own == turn && turn == TURN_OTHERS && !(is_graph && graph_is_plain(operand))) {
      work->others[work->other_count++] = operand;
    } else if (own == turn && turn != TURN_OTHERS) {
      TRY(add_stage(work, (Stage){.operand = operand}));
    }
  }
  return RDFCARD_OK;
}

static rdfcard_status add_stages(RowRun *run, const Operator *join, Schedule *schedule) {
  bool is_anchored = false;
  size_t operands = 0;
  FOR_OPERANDS (operand, join) {
    operands++;
  }
  const uint32_t count = list_atoms(run, join, NULL, &is_anchored);
  Quad *atoms = ARENA_ARRAY(run_arena(run), Quad, count);
  Scheduler work = {run,
                    join,
                    schedule,
                    &schedule->first,
                    ARENA_ZEROED(run_arena(run), bool, run->width),
                    ARENA_ARRAY(run_arena(run), const Operator *, operands),
                    0};
  TRY_MEMORY(atoms && work.is_bound && work.others);
  list_atoms(run, join, atoms, &is_anchored);
  for (Turn turn = TURN_TABLES; turn <= TURN_OTHERS; turn++) {
    TRY(add_operands(&work, turn, is_anchored, count));
  }
  TRY(add_patterns(&work, atoms, count));
  TRY(add_others(&work, false));
  TRY(join_has_triple_terms(join) ? add_stage(&work, (Stage){0}) : RDFCARD_OK);
  return add_operands(&work, TURN_SERVICES, is_anchored, count);
}

static void hide_unseen(const RowRun *run, TermList variables, bool *is_seen, Schedule *schedule) {
  FOR_VARIABLES (variable, variables) {
    const uint32_t column = run->column_of[*variable];
    if (!is_seen[column]) {
      schedule->hidden[schedule->hidden_count++] = column;
    }
    is_seen[column] = true;
  }
}

/* A variable may be seen if the first operand that has it always binds it. */
static rdfcard_status find_hidden(RowRun *run, const Operator *join, Schedule *schedule) {
  bool *is_seen = ARENA_ZEROED(run_arena(run), bool, run->width);
  TRY_MEMORY(is_seen &&
             (schedule->hidden = ARENA_ARRAY(run_arena(run), uint32_t, join->mentioned.count)));
  FOR_OPERANDS (operand, join) {
    FOR_VARIABLES (variable, operand->certain) {
      is_seen[run->column_of[*variable]] = true;
    }
    hide_unseen(run, operand->mentioned, is_seen, schedule);
  }
  hide_unseen(run, join->mentioned, is_seen, schedule);
  return run_spend(run, 20 * join->mentioned.count + 5 * (uint64_t)run->width);
}

static rdfcard_status make_schedule(RowRun *run, const Operator *join, Schedule *made) {
  size_t filters = 0;
  FOR_CHILDREN (filter, &join->filters) {
    filters++;
  }
  TRY_MEMORY(made->is_filter_taken = ARENA_ZEROED(run_arena(run), bool, filters));
  TRY(add_stages(run, join, made));
  TRY(find_hidden(run, join, made));
  TRY(sieves_list(run, join, (TermList){made->hidden, made->hidden_count}, &made->sieves));
  run->schedules[join->number] = made;
  return schedule_place_filters(run, join, made);
}

rdfcard_status schedule_find(RowRun *run, const Operator *join, const Schedule **schedule) {
  if (!run->schedules[join->number]) {
    Schedule *made = ARENA_ZEROED(run_arena(run), Schedule, 1);
    TRY_MEMORY(made);
    TRY(make_schedule(run, join, made));
  }
  *schedule = run->schedules[join->number];
  return RDFCARD_OK;
}
