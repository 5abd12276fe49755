/* Edits a query's text: the elements that are ordered together all go where the first one was. The
 * rest stays as written. */
#include "estimator/engine_reading.h"
#include "planner/pipeline/pipeline.h"
#include "planner/text/blocks.h"
#include "planner/text/spell.h"

/* A stretch of the text, and the elements that take its place. */
typedef struct {
  uint32_t start;
  uint32_t end;
  const Operator **elements;
  uint32_t count;
  bool is_star;
} Edit;

typedef struct {
  const Query *query;
  Estimator *estimator;
  const rdfcard_estimate_options *estimating;
  rdfcard_plan_options planning;
  rdfcard_error *error;
  Speller speller;
  Pipeline pipeline;
  Blocks blocks;
  Arena memory;
  VECTOR(Edit) edits;
  Buffer result;
} Editor;

/* The space before a statement goes with it, unless that would join a comment to what follows. */
static uint32_t start_of_removal(Text text, const Operator *previous, const Operator *element) {
  for (uint32_t at = previous->clause_end; at < element->clause_start; at++) {
    if (!strchr(" \t\r\n", text.bytes[at])) {
      return element->clause_start;
    }
  }
  return previous->clause_end;
}

/* An engine may tell apart two spellings of a literal, and only one of them is kept. */
static bool can_be_written(const Query *query, const Operator *element) {
  bool can = element->clause_end && !element->is_quoting &&
             (!element->in_statement || element->kind == OP_TRIPLE || element->path);
  for (int position = 0; position < POSITIONS && element->in_statement; position++) {
    const uint32_t term =
        element->path ? element->ends[position == OBJECT] : element->triple.at[position];
    can = can &&
          (query_term(query, term).bytes[0] != '"' || !query->spellings.items[term].has_others);
  }
  return can;
}

static bool share_a_clause(const Operator *a, const Operator *b) {
  return a->clause_start == b->clause_start;
}

/* Whole clauses at either end that stay are left alone. */
static rdfcard_status edit_stretch(Editor *editor, const Operator *const *written,
                                   const uint32_t *order, uint32_t first, uint32_t count) {
  uint32_t end = count;
  for (; first < end && order[first] == first; first++) {
  }
  for (; first < end && order[end - 1] == end - 1; end--) {
  }
  if (first == end) {
    return RDFCARD_OK;
  }
  /* A statement before another kind of clause may end without a dot. */
  for (; first && written[first - 1]->in_statement &&
         (share_a_clause(written[first - 1], written[first]) || !written[first]->in_statement);
       first--) {
  }
  for (; end < count && share_a_clause(written[end - 1], written[end]); end++) {
  }
  const Operator **elements = ARENA_ARRAY(&editor->memory, const Operator *, end - first);
  TRY_MEMORY(elements);
  for (uint32_t i = first; i < end; i++) {
    if (!can_be_written(editor->query, elements[i - first] = written[order[i]])) {
      return RDFCARD_OK;
    }
  }
  TRY(VECTOR_PUSH(editor->edits, (Edit){written[first]->clause_start, written[first]->clause_end,
                                        elements, end - first, false}));
  for (uint32_t i = first + 1; i < end; i++) {
    TRY(share_a_clause(written[i - 1], written[i])
            ? RDFCARD_OK
            : VECTOR_PUSH(
                  editor->edits,
                  (Edit){.start = start_of_removal(editor->query->text, written[i - 1], written[i]),
                         .end = written[i]->clause_end}));
  }
  return RDFCARD_OK;
}

/* `written` has the elements as they stand. Stretches that nothing enters or leaves are edited
 * apart, so that an element which cannot be written holds up only its own. */
static rdfcard_status edit_elements(Editor *editor, const Operator *const *written, uint32_t count,
                                    const uint32_t *order) {
  for (uint32_t first = 0, end = 1, reach = 0; end <= count; end++) {
    reach = MAX(reach, order[end - 1] + 1);
    if (end == count || (reach == end && !share_a_clause(written[end - 1], written[end]) &&
                         (written[end]->in_statement || !written[end - 1]->in_statement))) {
      TRY(edit_stretch(editor, written, order, first, end));
      first = end;
    }
  }
  return RDFCARD_OK;
}

static rdfcard_status reorder_groups(Editor *editor, const bool *stays) {
  Pipeline *pipeline = &editor->pipeline;
  *pipeline = (Pipeline){editor->estimator,        editor->query,
                         text_mobility(stays),     editor->planning.bound_variables,
                         .binds_equalities = true, .error = editor->error};
  TRY(pipeline_plan(pipeline, editor->estimating));
  for (uint32_t node = 0; node < editor->query->node_count; node++) {
    const Group *group = pipeline->groups[node];
    if (group && group->is_changed) {
      const Operator *written[PLANNER_MOST_PATTERNS];
      for (uint32_t i = 0; i < group->count; i++) {
        written[i] = group->steps[i].op;
      }
      TRY(edit_elements(editor, written, group->count, group->order));
    }
  }
  return RDFCARD_OK;
}

static rdfcard_status reorder_blocks(Editor *editor, const bool *stays) {
  TRY(blocks_find(editor->query, editor->planning.bound_variables, stays, &editor->blocks,
                  editor->error));
  for (size_t i = 0; i < editor->blocks.list.count; i++) {
    const Block *block = &editor->blocks.list.items[i];
    Planner *planner = NULL;
    rdfcard_plan plan;
    if (block->count > 1 && block->count <= PLANNER_MOST_PATTERNS) {
      rdfcard_status status = block_plan(block, editor->estimator, editor->estimating,
                                         editor->planning, &planner, &plan, editor->error);
      status = status != RDFCARD_OK
                   ? status
                   : edit_elements(editor, block->triples, block->count, plan.order);
      rdfcard_planner_free(planner);
      TRY(status);
    }
  }
  return RDFCARD_OK;
}

/* The columns of SELECT * follow the text, so they are spelt out in their old order. */
static void write_star(Editor *editor) {
  const Query *query = editor->query;
  const size_t from = editor->result.length;
  for (uint32_t term = 0; term < query_term_count(query); term++) {
    if (query_is_variable(query, term) && list_names(&query->select->projection, term)) {
      buffer_append_text(&editor->result, editor->result.length > from ? TEXT(" ") : TEXT(""));
      buffer_append_text(&editor->result, query_term(query, term));
    }
  }
  buffer_append_text(&editor->result,
                     editor->result.length == from                                   ? TEXT("*")
                     : strchr(" \t\r\n", query->text.bytes[query->select->star + 1]) ? TEXT("")
                                                                                     : TEXT(" "));
}

static void write_separator(Editor *editor, uint32_t start) {
  const Text text = editor->query->text;
  uint32_t line = start;
  while (line && (text.bytes[line - 1] == ' ' || text.bytes[line - 1] == '\t')) {
    line--;
  }
  const bool starts_line = line && text.bytes[line - 1] == '\n';
  buffer_append_text(&editor->result, starts_line ? text_slice(text, line - 1, start) : TEXT(" "));
}

/* Copies a stretch with the edits inside it. That of a clause leaves out the edit that has moved
 * it.
 */
static void write_text(Editor *editor, uint32_t start, uint32_t end, bool is_clause) {
  const Text text = editor->query->text;
  uint32_t done = start;
  for (size_t i = 0; i < editor->edits.count && editor->edits.items[i].start < end; i++) {
    const Edit *edit = &editor->edits.items[i];
    if (edit->start < done || (is_clause && edit->start == start)) {
      continue;
    }
    buffer_append_text(&editor->result, text_slice(text, done, edit->start));
    done = edit->end;
    if (edit->is_star) {
      write_star(editor);
    }
    for (uint32_t j = 0; j < edit->count; j++) {
      const Operator *element = edit->elements[j];
      if (j) {
        write_separator(editor, edit->start);
      }
      if (element->in_statement) {
        spell_statement(&editor->speller, element, &editor->result);
        buffer_append_text(&editor->result, TEXT(" ."));
      } else {
        write_text(editor, element->clause_start, element->clause_end, true);
      }
    }
  }
  buffer_append_text(&editor->result, text_slice(text, done, end));
}

static int compare_edits(const void *first, const void *second) {
  const uint32_t a = ((const Edit *)first)->start;
  const uint32_t b = ((const Edit *)second)->start;
  return (a > b) - (a < b);
}

/* A predicate that the graph lacks may be a property function, which needs its arguments bound. */
static rdfcard_status find_unknown_predicates(Editor *editor, bool *stays) {
  const Query *query = editor->query;
  for (size_t i = 0; i < query->patterns.count; i++) {
    const uint32_t predicate = query->patterns.items[i].at[PREDICATE];
    bool is_known = query_is_variable(query, predicate);
    TRY(is_known ? RDFCARD_OK
                 : summary_has_predicate(editor->estimator->summary, query_term(query, predicate),
                                         &is_known, editor->error));
    stays[predicate] = !is_known;
  }
  return RDFCARD_OK;
}

static rdfcard_status find_edits(Editor *editor) {
  const rdfcard_plan_options *planning = &editor->planning;
  rdfcard_estimate_options estimating;
  bool *stays = ARENA_ZEROED(&editor->memory, bool, query_term_count(editor->query));
  TRY_MEMORY(stays);
  TRY(find_unknown_predicates(editor, stays));
  TRY(estimator_read_options(editor->estimator, editor->estimating, &estimating, editor->error));
  const bool is_pipeline = planning->cost_model == RDFCARD_COST_NESTED_LOOP && !planning->cost &&
                           !planning->methods && planning->quantile == 0 && !planning->exhaustive &&
                           estimating.mode != RDFCARD_MODE_EXPECTED;
  return is_pipeline ? reorder_groups(editor, stays) : reorder_blocks(editor, stays);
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
  editor->speller = speller_of(query);
  /* Hints speak of the order as written. */
  TRY(query->has_hints ? RDFCARD_OK : find_edits(editor));
  const uint32_t star = query->select->star;
  TRY(editor->edits.count && star
          ? VECTOR_PUSH(editor->edits, (Edit){star, star + 1, .is_star = true})
          : RDFCARD_OK);
  if (editor->edits.count) {
    qsort(editor->edits.items, editor->edits.count, sizeof(Edit), compare_edits);
  }
  write_text(editor, 0, (uint32_t)query->text.length, false);
  buffer_append_char(&editor->result, '\0');
  return buffer_status(&editor->result);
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
  pipeline_free(&editor.pipeline);
  blocks_free(&editor.blocks);
  arena_free(&editor.memory);
  VECTOR_FREE(editor.edits);
  if (status == RDFCARD_OK) {
    *text = editor.result.bytes;
  } else {
    buffer_free(&editor.result);
  }
  return error_finish(error, status);
}
