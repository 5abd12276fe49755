#include "planner/text/spell.h"

Speller speller_of(const Query *query) {
  Speller speller = {query, 0};
  for (uint32_t term = 0; term < query_term_count(query); term++) {
    const Text text = query_term(query, term);
    if (text.bytes[0] == '_' && text.bytes[2] != '-') {
      speller.longest_label = MAX(speller.longest_label, text.length - 2);
    }
  }
  return speller;
}

/* A node without a name gets a label that is longer than any of the query's own. */
void spell_query_term(const Speller *speller, uint32_t term, int position, Buffer *out) {
  const Text spelling = query_spelling(speller->query, term, position);
  if (text_starts_with(spelling, TEXT("_:-"))) {
    buffer_printf(out, "_:b%0*u", (int)speller->longest_label, term);
  } else {
    buffer_append_text(out, spelling);
  }
}

static void spell_path(const Speller *speller, const Node *path, bool is_inner, Buffer *out) {
  if (path->kind == NODE_LINK) {
    spell_query_term(speller, path->term, PREDICATE, out);
    return;
  }
  const bool is_negated = path->kind == NODE_NEGATED;
  buffer_printf(out, "%s%s", is_inner ? "(" : "",
                is_negated                   ? "!("
                : path->kind == NODE_INVERSE ? "^"
                                             : "");
  FOR_CHILDREN (part, path) {
    spell_path(speller, part, true, out);
    buffer_printf(out, "%s", !part->next ? "" : path->kind == NODE_SEQUENCE ? "/" : "|");
  }
  buffer_printf(out, "%s%s",
                is_negated                       ? ")"
                : path->kind == NODE_ANY_NUMBER  ? "*"
                : path->kind == NODE_ONE_OR_MORE ? "+"
                : path->kind == NODE_AT_MOST_ONE ? "?"
                                                 : "",
                is_inner ? ")" : "");
}

void spell_statement(const Speller *speller, const Operator *op, Buffer *out) {
  spell_query_term(speller, op->path ? op->ends[OUT] : op->triple.at[SUBJECT], SUBJECT, out);
  buffer_append_char(out, ' ');
  if (op->path) {
    spell_path(speller, op->path, false, out);
  } else {
    spell_query_term(speller, op->triple.at[PREDICATE], PREDICATE, out);
  }
  buffer_append_char(out, ' ');
  spell_query_term(speller, op->path ? op->ends[IN] : op->triple.at[OBJECT], OBJECT, out);
}
