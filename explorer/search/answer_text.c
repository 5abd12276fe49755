/* Writes an answer's tree for a person, and as SPARQL. */
#include "base/unicode.h"
#include "explorer/search/answer_tree.h"
#include "explorer/short_names.h"

enum {
  LONGEST_SHOWN = 100,
  DEEPEST_INDENT = 40 /* else the text of a long path would grow with its square */
};

typedef struct {
  const AnswerTree *tree;
  const Graph *graph;
  ShortNames names;
  Buffer *out;
} Writer;

static rdfcard_status append_term(Writer *writer, uint32_t term) {
  return short_name_append(&writer->names, graph_term(writer->graph, term), writer->out);
}

static rdfcard_status append_predicate(Writer *writer, uint32_t predicate) {
  if (text_equal(graph_term(writer->graph, predicate), RDF_TERM("type"))) {
    buffer_append_char(writer->out, 'a');
    return RDFCARD_OK;
  }
  return append_term(writer, predicate);
}

static rdfcard_status draw_branch(Writer *writer, const Search *search, const Branch *branch) {
  Buffer *out = writer->out;
  if (branch->parent != NONE) {
    buffer_append_text(out, branch->direction == IN ? TEXT("^") : TEXT(""));
    TRY(append_predicate(writer, branch->predicate));
    buffer_append_char(out, ' ');
  }
  const size_t start = out->length;
  TRY(append_term(writer, branch->term));
  if (branch->is_leaf && out->length - start > LONGEST_SHOWN) {
    out->length =
        start + utf8_valid_length(text_slice(buffer_text(out), start, start + LONGEST_SHOWN));
    buffer_append_text(out, TEXT("…"));
  }
  for (uint32_t keyword = 0; keyword < search->keyword_count; keyword++) {
    if ((branch->keywords | branch->predicate_keywords) >> keyword & 1) {
      buffer_printf(out, "  [%s]", search->keywords[keyword].text);
    }
  }
  buffer_append_char(out, '\n');
  return buffer_status(out);
}

typedef struct {
  uint32_t first_child;
  uint32_t next_sibling;
} Kin;

static void adopt(const AnswerTree *tree, bool leaves, Kin *kin) {
  for (uint32_t i = (uint32_t)tree->branches.count; i-- > 1;) {
    if (tree->branches.items[i].is_leaf == leaves) {
      Kin *parent = &kin[tree->branches.items[i].parent];
      kin[i].next_sibling = parent->first_child;
      parent->first_child = i;
    }
  }
}

/* Depth first, and without recursion, as a path may be as long as an RDF list. */
static rdfcard_status draw(Writer *writer, const Search *search, Kin *kin) {
  const Branch *branches = writer->tree->branches.items;
  bool goes_on[DEEPEST_INDENT] = {false};
  memset(kin, 0xFF, writer->tree->branches.count * sizeof *kin);
  adopt(writer->tree, false, kin);
  adopt(writer->tree, true, kin);
  for (uint32_t at = 0, depth = 0; at != NONE;) {
    const uint32_t level = MIN(depth, DEEPEST_INDENT - 1);
    goes_on[level] = kin[at].next_sibling != NONE;
    for (uint32_t i = 1; i < level; i++) {
      buffer_append_text(writer->out, goes_on[i] ? TEXT("│  ") : TEXT("   "));
    }
    buffer_append_text(writer->out, !depth ? TEXT("") : goes_on[level] ? TEXT("├─ ") : TEXT("└─ "));
    TRY(draw_branch(writer, search, &branches[at]));
    if (kin[at].first_child != NONE) {
      at = kin[at].first_child;
      depth++;
      continue;
    }
    for (; at && kin[at].next_sibling == NONE; depth--) {
      at = branches[at].parent;
    }
    at = kin[at].next_sibling;
  }
  return RDFCARD_OK;
}

rdfcard_status answer_tree_draw(const AnswerTree *tree, const Search *search, Buffer *out) {
  Writer writer = {tree, search->view.graph, .out = out};
  Kin *kin = NEW_ARRAY(Kin, tree->branches.count);
  TRY_MEMORY(kin);
  const rdfcard_status status = draw(&writer, search, kin);
  free(kin);
  short_names_free(&writer.names);
  return status;
}

/* What shows a keyword stays, and all else becomes a variable. */
static rdfcard_status append_node(Writer *writer, uint32_t place) {
  const Branch *branch = &writer->tree->branches.items[place];
  if (branch->keywords) {
    return append_term(writer, branch->term);
  }
  if (place) {
    buffer_printf(writer->out, "?n%u", place);
  } else {
    buffer_append_text(writer->out, TEXT("?root"));
  }
  return RDFCARD_OK;
}

static rdfcard_status append_patterns(Writer *writer) {
  const AnswerTree *tree = writer->tree;
  Buffer *out = writer->out;
  if (tree->branches.count == 1) {
    const bool is_subject = graph_degree(writer->graph, tree->branches.items[0].term, OUT);
    buffer_append_text(out, is_subject ? TEXT("  ") : TEXT("  ?s ?p "));
    TRY(append_node(writer, 0));
    buffer_append_text(out, is_subject ? TEXT(" ?p ?o .\n") : TEXT(" .\n"));
  }
  for (uint32_t place = 1; place < tree->branches.count; place++) {
    const Branch *branch = &tree->branches.items[place];
    buffer_append_text(out, TEXT("  "));
    TRY(append_node(writer, branch->direction == OUT ? branch->parent : place));
    buffer_append_char(out, ' ');
    TRY(append_predicate(writer, branch->predicate));
    buffer_append_char(out, ' ');
    TRY(append_node(writer, branch->direction == OUT ? place : branch->parent));
    buffer_append_text(out, TEXT(" .\n"));
  }
  return buffer_status(out);
}

rdfcard_status answer_tree_to_sparql(const AnswerTree *tree, const Graph *graph, Buffer *out) {
  Buffer patterns = {0};
  Writer writer = {tree, graph, .out = &patterns};
  const rdfcard_status status = append_patterns(&writer);
  short_names_declare(&writer.names, out);
  buffer_append_text(out, TEXT("SELECT * {\n"));
  buffer_append_text(out, buffer_text(&patterns));
  buffer_append_text(out, TEXT("}\n"));
  buffer_free(&patterns);
  short_names_free(&writer.names);
  return status != RDFCARD_OK ? status : buffer_status(out);
}
