#include "estimator/from_data/query/operators/path_automaton.h"

/* Sets of moves are arrays of bool, with one place more: for the start, or for the end. */
typedef struct {
  Automaton *made;
  Guard *guard;
  Arena *arena;
  size_t width;
  bool *follows; /* a row for each move and the start: what may come next */
} Builder;

typedef struct {
  bool *first;
  bool *last;
  bool may_be_empty;
} Fragment;

static bool is_move(const Node *path) {
  return path->kind == NODE_LINK || path->kind == NODE_NEGATED;
}

static size_t count_moves(const Node *path) {
  size_t count = 0;
  FOR_CHILDREN (part, path) {
    count += count_moves(part);
  }
  return is_move(path) ? 1 : count;
}

static void add_all(const Builder *work, bool *to, const bool *from) {
  for (size_t i = 0; i < work->width; i++) {
    to[i] |= from[i];
  }
}

static void let_follow(const Builder *work, const bool *earlier, const bool *later) {
  for (size_t i = 0; i < work->width; i++) {
    if (earlier[i]) {
      add_all(work, work->follows + i * work->width, later);
    }
  }
}

static Fragment in_sequence(const Builder *work, Fragment a, Fragment b) {
  let_follow(work, a.last, b.first);
  if (a.may_be_empty) {
    add_all(work, a.first, b.first);
  }
  if (b.may_be_empty) {
    add_all(work, b.last, a.last);
  }
  return (Fragment){a.first, b.last, a.may_be_empty && b.may_be_empty};
}

static rdfcard_status one_move(const Builder *work, size_t move, Fragment *fragment) {
  *fragment = (Fragment){ARENA_ZEROED(work->arena, bool, work->width),
                         ARENA_ZEROED(work->arena, bool, work->width), false};
  TRY_MEMORY(fragment->first && fragment->last);
  fragment->first[move] = fragment->last[move] = true;
  return RDFCARD_OK;
}

static rdfcard_status add_path(const Builder *work, const Node *path, Direction direction,
                               Fragment *whole) {
  TRY(guard_check(work->guard));
  if (is_move(path)) {
    work->made->moves[work->made->move_count] = (Move){path, direction, 0};
    return one_move(work, work->made->move_count++, whole);
  }
  TRY(add_path(work, path->first, path->kind == NODE_INVERSE ? reverse(direction) : direction,
               whole));
  for (const Node *part = path->first; part != path->last;) {
    Fragment next;
    part = part->next;
    TRY(add_path(work, part, direction, &next));
    if (path->kind == NODE_SEQUENCE) {
      *whole = direction == OUT ? in_sequence(work, *whole, next) : in_sequence(work, next, *whole);
    } else {
      add_all(work, whole->first, next.first);
      add_all(work, whole->last, next.last);
      whole->may_be_empty |= next.may_be_empty;
    }
  }
  if (path->kind == NODE_ANY_NUMBER || path->kind == NODE_ONE_OR_MORE) {
    let_follow(work, whole->last, whole->first);
  }
  whole->may_be_empty |= path->kind == NODE_ANY_NUMBER || path->kind == NODE_AT_MOST_ONE;
  return RDFCARD_OK;
}

/* Moves after which the same may follow lead to one state. */
static rdfcard_status add_state(const Builder *work, const bool *row, Interner *rows,
                                uint32_t *state) {
  Automaton *made = work->made;
  TRY(interner_add(rows, (Text){(const char *)row, work->width}, state));
  if (*state < made->state_count) {
    return RDFCARD_OK;
  }
  uint32_t *moves = ARENA_ARRAY(work->arena, uint32_t, work->width);
  TRY_MEMORY(moves);
  size_t count = 0;
  for (uint32_t move = 0; move < made->move_count; move++) {
    moves[count] = move;
    count += row[move];
  }
  made->moves_from[*state] = (TermList){moves, count};
  made->accepts[made->state_count++] = row[made->move_count];
  return RDFCARD_OK;
}

rdfcard_status automaton_build(const Node *path, Direction direction, Guard *guard, Arena *arena,
                               Automaton **automaton) {
  const size_t moves = count_moves(path);
  Automaton *made = ARENA_ZEROED(arena, Automaton, 1);
  const Builder work = {made, guard, arena, moves + 1,
                        ARENA_ZEROED(arena, bool, (moves + 1) * (moves + 1))};
  TRY_MEMORY(made && work.follows && (made->moves = ARENA_ARRAY(arena, Move, moves)) &&
             (made->moves_from = ARENA_ARRAY(arena, TermList, moves + 1)) &&
             (made->accepts = ARENA_ARRAY(arena, bool, moves + 1)));
  Fragment start;
  Fragment whole;
  Fragment end;
  TRY(one_move(&work, moves, &start));
  TRY(add_path(&work, path, direction, &whole));
  TRY(one_move(&work, moves, &end));
  in_sequence(&work, in_sequence(&work, start, whole), end);
  Interner rows = {0};
  rdfcard_status status =
      add_state(&work, work.follows + moves * work.width, &rows, &(uint32_t){0});
  for (size_t move = 0; move < moves && status == RDFCARD_OK; move++) {
    status = add_state(&work, work.follows + move * work.width, &rows, &made->moves[move].target);
  }
  interner_free(&rows);
  *automaton = status == RDFCARD_OK ? made : NULL;
  return status;
}
