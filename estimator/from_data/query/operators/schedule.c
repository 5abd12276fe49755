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
  TURN_TRIPLES,
  TURN_OTHERS,
  TURN_TRIPLE_TERMS,
  TURN_SERVICES, /* what they bind is unknown */
  TURN_COUNT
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

static rdfcard_status add_stage(RowRun *run, Stage stage, Stage ***end) {
  TRY_MEMORY(**end = ARENA_COPY(run_arena(run), Stage, &stage, 1));
  *end = &(**end)->next;
  return RDFCARD_OK;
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

/* One with a constant node is the best start, and next one that gives a triple term to take apart.
 */
static int rank_as_start(const RowRun *run, Quad atom) {
  const Operator triple = {OP_TRIPLE, .triple = triple_of(atom)};
  return names_a_node(run, &triple) ? 2
                                    : query_term(run->query, atom.at[OBJECT]).bytes[0] == '_' ||
                                          query_term(run->query, atom.at[SUBJECT]).bytes[0] == '_';
}

/* Moves the atoms that are connected to the best start to the front, and gives their number. */
static uint32_t gather_part(const RowRun *run, Quad *atoms, uint32_t count) {
  for (uint32_t i = 1; i < count; i++) {
    if (rank_as_start(run, atoms[i]) > rank_as_start(run, atoms[0])) {
      SWAP(Quad, atoms[0], atoms[i]);
    }
  }
  uint32_t gathered = 1;
  for (uint32_t known = 0; known < gathered; known++) {
    for (uint32_t i = gathered; i < count; i++) {
      if (share_a_variable(run, atoms[known], atoms[i])) {
        SWAP(Quad, atoms[gathered], atoms[i]);
        gathered++;
      }
    }
  }
  return gathered;
}

/* Triple terms may be all that joins two parts of a pattern, so they are resolved before each. */
static rdfcard_status add_patterns(RowRun *run, const Operator *join, Quad *atoms, uint32_t count,
                                   Schedule *schedule, Stage ***end) {
  const bool has_terms = join_has_triple_terms(join);
  for (uint32_t done = 0; done < count;) {
    const uint32_t taken = has_terms ? gather_part(run, atoms + done, count - done) : count;
    Pattern *pattern = NULL;
    TRY(has_terms ? add_stage(run, (Stage){0}, end) : RDFCARD_OK);
    bool *is_taken = NULL;
    TRY(pattern_prepare(run, atoms + done, taken, has_terms ? &EMPTY_LIST : &join->filters,
                        &is_taken, &pattern));
    schedule->is_filter_taken = has_terms ? NULL : is_taken;
    TRY(add_stage(run, (Stage){.pattern = pattern}, end));
    done += taken;
  }
  return RDFCARD_OK;
}

static rdfcard_status add_stages(RowRun *run, const Operator *join, Schedule *schedule) {
  Stage **end = &schedule->first;
  bool is_anchored = false;
  const uint32_t count = list_atoms(run, join, NULL, &is_anchored);
  Quad *atoms = ARENA_ARRAY(run_arena(run), Quad, count);
  TRY_MEMORY(atoms);
  list_atoms(run, join, atoms, &is_anchored);
  for (Turn turn = TURN_TABLES; turn < TURN_COUNT; turn++) {
    FOR_OPERANDS (operand, join) {
      const bool is_graph = is_known_graph(run, operand);
      const Turn own = is_graph && graph_list_quads(operand, NULL)
                           ? TURN_OTHERS
                           : turn_of(run, operand, is_anchored);
      const bool is_naming = is_graph && run->query->select->has_dataset && turn == TURN_NAMES;
      if (is_naming || (own == turn && turn != TURN_TRIPLES && turn != TURN_TRIPLE_TERMS &&
                        !(is_graph && graph_is_plain(operand)))) {
        TRY(add_stage(run, (Stage){.operand = operand, .is_naming = is_naming}, &end));
      }
    }
    TRY(turn == TURN_TRIPLES ? add_patterns(run, join, atoms, count, schedule, &end) : RDFCARD_OK);
    TRY(turn == TURN_TRIPLE_TERMS && join_has_triple_terms(join) ? add_stage(run, (Stage){0}, &end)
                                                                 : RDFCARD_OK);
  }
  return RDFCARD_OK;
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

rdfcard_status schedule_find(RowRun *run, const Operator *join, const Schedule **schedule) {
  if (!run->schedules[join->number]) {
    Schedule *made = ARENA_ZEROED(run_arena(run), Schedule, 1);
    TRY_MEMORY(made);
    TRY(add_stages(run, join, made));
    TRY(find_hidden(run, join, made));
    run->schedules[join->number] = made;
  }
  *schedule = run->schedules[join->number];
  return RDFCARD_OK;
}
