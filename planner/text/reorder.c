/* Edits a query's text: a block's triples all go where its first one was. The rest stays as
 * written. */
#include "estimator/engine_reading.h"
#include "planner/text/blocks.h"

typedef struct {
  uint32_t start;
  uint32_t end;
  size_t from; /* what goes there, in the editor's `written` */
  size_t to;
} Edit;

typedef struct {
  const Query *query;
  Estimator *estimator;
  const rdfcard_estimate_options *estimating;
  rdfcard_plan_options planning;
  rdfcard_error *error;
  Blocks blocks;
  VECTOR(Edit) edits;
  Buffer written;
  Buffer result;
  size_t longest_label;
} Editor;

/* A node without a name gets a label that is longer than any of the query's own. */
static void write_term(Editor *editor, uint32_t term, int position) {
  const Text spelling = query_spelling(editor->query, term, position);
  if (text_starts_with(spelling, TEXT("_:-"))) {
    buffer_printf(&editor->written, "_:b%0*u ", (int)editor->longest_label, term);
    return;
  }
  buffer_append_text(&editor->written, spelling);
  buffer_append_char(&editor->written, ' ');
}

static void write_separator(Editor *editor, uint32_t start) {
  const Text text = editor->query->text;
  uint32_t line = start;
  while (line && (text.bytes[line - 1] == ' ' || text.bytes[line - 1] == '\t')) {
    line--;
  }
  const bool starts_line = line && text.bytes[line - 1] == '\n';
  buffer_append_text(&editor->written, starts_line ? text_slice(text, line - 1, start) : TEXT(" "));
}

/* The space before a statement goes with it, unless that would join a comment to what follows. */
static uint32_t start_of_removal(Text text, const Operator *previous, const Operator *statement) {
  for (uint32_t at = previous->end; at < statement->start; at++) {
    if (!strchr(" \t\r\n", text.bytes[at])) {
      return statement->start;
    }
  }
  return previous->end;
}

static rdfcard_status edit_block(Editor *editor, const Block *block, const uint32_t *order) {
  const Operator *first = block->triples[0];
  const size_t from = editor->written.length;
  for (uint32_t i = 0; i < block->count; i++) {
    if (i) {
      write_separator(editor, first->start);
    }
    for (int position = 0; position < POSITIONS; position++) {
      write_term(editor, block->triples[order[i]]->triple.at[position], position);
    }
    buffer_append_char(&editor->written, '.');
  }
  TRY(VECTOR_PUSH(editor->edits, (Edit){first->start, first->end, from, editor->written.length}));
  for (uint32_t i = 1; i < block->count; i++) {
    const Operator *previous = block->triples[i - 1];
    const Operator *next = block->triples[i];
    TRY(next->start == previous->start
            ? RDFCARD_OK
            : VECTOR_PUSH(editor->edits,
                          (Edit){.start = start_of_removal(editor->query->text, previous, next),
                                 .end = next->end}));
  }
  return RDFCARD_OK;
}

static bool can_be_rewritten(const Query *query, const Block *block) {
  bool can = block->count > 1 && block->count <= PLANNER_MOST_PATTERNS;
  for (uint32_t i = 0; i < block->count * POSITIONS; i++) {
    const uint32_t term = block->triples[i / POSITIONS]->triple.at[i % POSITIONS];
    can &= query_term(query, term).bytes[0] != '"' || !query->spellings.items[term].has_others;
  }
  return can;
}

static rdfcard_status reorder_block(Editor *editor, const Block *block) {
  Planner *planner = NULL;
  rdfcard_plan plan;
  rdfcard_status status = block_plan(block, editor->estimator, editor->estimating, editor->planning,
                                     &planner, &plan, editor->error);
  bool is_moved = false;
  for (uint32_t i = 0; status == RDFCARD_OK && i < block->count; i++) {
    is_moved |= plan.order[i] != i;
  }
  status = is_moved ? edit_block(editor, block, plan.order) : status;
  rdfcard_planner_free(planner);
  return status;
}

/* The columns of SELECT * follow the text, so they are spelt out in their old order. */
static rdfcard_status edit_star(Editor *editor) {
  const Query *query = editor->query;
  const size_t from = editor->written.length;
  bool *is_projected = ARENA_ZEROED(&editor->blocks.memory, bool, query_term_count(query));
  TRY_MEMORY(is_projected);
  FOR_CHILDREN (item, &query->select->projection) {
    is_projected[item->term] = true;
  }
  for (uint32_t term = 0; term < query_term_count(query); term++) {
    if (is_projected[term]) {
      buffer_append_text(&editor->written, editor->written.length > from ? TEXT(" ") : TEXT(""));
      buffer_append_text(&editor->written, query_term(query, term));
    }
  }
  const uint32_t star = query->select->star;
  buffer_append_text(&editor->written, editor->written.length == from ? TEXT("*")
                                       : strchr(" \t\r\n", query->text.bytes[star + 1])
                                           ? TEXT("")
                                           : TEXT(" "));
  return VECTOR_PUSH(editor->edits, (Edit){star, star + 1, from, editor->written.length});
}

static int compare_edits(const void *first, const void *second) {
  const uint32_t a = ((const Edit *)first)->start;
  const uint32_t b = ((const Edit *)second)->start;
  return (a > b) - (a < b);
}

static rdfcard_status apply_edits(Editor *editor) {
  const Text text = editor->query->text;
  size_t done = 0;
  TRY(buffer_status(&editor->written));
  if (editor->edits.count) {
    qsort(editor->edits.items, editor->edits.count, sizeof(Edit), compare_edits);
  }
  for (size_t i = 0; i < editor->edits.count; i++) {
    const Edit edit = editor->edits.items[i];
    buffer_append_text(&editor->result, text_slice(text, done, edit.start));
    buffer_append_text(&editor->result,
                       text_slice(buffer_text(&editor->written), edit.from, edit.to));
    done = edit.end;
  }
  buffer_append_text(&editor->result, text_slice(text, done, text.length));
  buffer_append_char(&editor->result, '\0');
  return buffer_status(&editor->result);
}

/* A predicate that the graph lacks may be a property function, which needs its arguments bound. */
static rdfcard_status find_movable_blocks(Editor *editor) {
  const Query *query = editor->query;
  bool *stays = ARENA_ZEROED(&editor->blocks.memory, bool, query_term_count(query));
  TRY_MEMORY(stays);
  for (size_t i = 0; i < query->patterns.count; i++) {
    const uint32_t predicate = query->patterns.items[i].at[PREDICATE];
    bool is_known = query_is_variable(query, predicate);
    TRY(is_known ? RDFCARD_OK
                 : summary_has_predicate(editor->estimator->summary, query_term(query, predicate),
                                         &is_known, editor->error));
    stays[predicate] = !is_known;
  }
  /* Hints speak of the order as written. */
  return query->has_hints ? RDFCARD_OK
                          : blocks_find(query, editor->planning.bound_variables, stays,
                                        &editor->blocks, editor->error);
}

static rdfcard_status edit_query(Editor *editor, const rdfcard_plan_options *options) {
  TRY(choose_reading(editor->estimator->summary, NULL, &editor->query, editor->error));
  const Query *query = editor->query;
  if (text_find(query->text, '\0') < query->text.length) {
    return FAIL(editor->error, RDFCARD_ERR_UNSUPPORTED,
                "the query has a NUL byte, so it cannot be given back as a string");
  }
  TRY(sized_read(&editor->planning, sizeof editor->planning, options, editor->error));
  editor->planning.cost_model = options ? editor->planning.cost_model : RDFCARD_COST_NESTED_LOOP;
  editor->planning.left_deep = true;
  for (uint32_t term = 0; term < query_term_count(query); term++) {
    const Text text = query_term(query, term);
    if (text.bytes[0] == '_' && text.bytes[2] != '-') {
      editor->longest_label = MAX(editor->longest_label, text.length - 2);
    }
  }
  TRY(find_movable_blocks(editor));
  for (size_t i = 0; i < editor->blocks.list.count; i++) {
    const Block *block = &editor->blocks.list.items[i];
    TRY(can_be_rewritten(query, block) ? reorder_block(editor, block) : RDFCARD_OK);
  }
  TRY(editor->edits.count && query->select->star ? edit_star(editor) : RDFCARD_OK);
  return apply_edits(editor);
}

rdfcard_status rdfcard_query_reorder(rdfcard_estimator *estimator, const rdfcard_query *query,
                                     const rdfcard_estimate_options *estimate_options,
                                     const rdfcard_plan_options *plan_options, char **text,
                                     rdfcard_error *error) {
  error_clear(error);
  CLEAR_RESULT(text);
  if (!estimator || !query || !query->select || !text) {
    return error_finish(error, RDFCARD_ERR_ARGUMENT);
  }
  Editor editor = {
      .query = query, .estimator = estimator, .estimating = estimate_options, .error = error};
  const rdfcard_status status = edit_query(&editor, plan_options);
  blocks_free(&editor.blocks);
  VECTOR_FREE(editor.edits);
  buffer_free(&editor.written);
  if (status == RDFCARD_OK) {
    *text = editor.result.bytes;
  } else {
    buffer_free(&editor.result);
  }
  return error_finish(error, status);
}
