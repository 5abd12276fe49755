/* Queries that are more than a basic graph pattern. The last link of the tree leads from the joint
 * to the tip, and is what most constructs act on. */
#include "evaluation/generators/spelling.h"
#include "rdf/literal.h"

enum {
  MOST_TIPS = 6 /* in a list of values */
};

typedef struct {
  Walker *walker;
  const Subgraph *found;
  Buffer *text;
  uint32_t joint;
  uint32_t tip;
  uint32_t predicate;
  Direction direction; /* from the joint */
  uint32_t hierarchy;  /* a predicate, or NONE */
} Draft;

static uint32_t roll(const Draft *draft, uint32_t sides) {
  return walker_between(draft->walker, 0, sides - 1);
}

/* Jena counts a row twice if IN has its value twice. */
static void spell_other_tips(const Draft *draft, const char *separator) {
  const Graph *graph = draft->walker->graph;
  const TermList tips = graph_members(graph, draft->predicate, reverse(draft->direction));
  uint32_t listed[MOST_TIPS] = {draft->found->nodes[draft->tip]};
  uint32_t count = 1;
  spell_term(graph, listed[0], draft->text);
  for (uint32_t more = roll(draft, MOST_TIPS); more; more--) {
    const uint32_t other = walker_pick(draft->walker, tips);
    bool is_new = can_be_named(graph, other);
    for (uint32_t i = 0; i < count; i++) {
      is_new &= listed[i] != other;
    }
    if (is_new) {
      listed[count++] = other;
      buffer_printf(draft->text, "%s", separator);
      spell_term(graph, other, draft->text);
    }
  }
}

/* A graph that has a link of the tree, or any if it has none. */
static uint32_t choose_graph(const Draft *draft, uint32_t link) {
  const Dataset *dataset = &draft->walker->graph->dataset;
  const uint32_t *at = draft->found->links[link].at;
  const uint32_t *nodes = draft->found->nodes;
  const QuadRange own =
      dataset_match(dataset, (Quad){{nodes[at[SUBJECT]], at[PREDICATE], nodes[at[OBJECT]], NONE}});
  return own.count ? quad_at(dataset, own, roll(draft, own.count))->at[GRAPH]
                   : dataset->names[roll(draft, dataset->name_count)];
}

static void spell_graph_name(const Draft *draft, uint32_t name) {
  const Graph *graph = draft->walker->graph;
  buffer_append_text(draft->text,
                     can_be_named(graph, name) ? dataset_term(graph, name) : TEXT("<urn:unnamed>"));
}

static void spell_graph(const Draft *draft, char code) {
  const Graph *graph = draft->walker->graph;
  const uint32_t name = choose_graph(draft, code == 'h' ? 0 : draft->found->link_count - 1);
  const TermList predicates =
      name < graph->term_count ? graph_predicates_of(graph, name, OUT) : (TermList){0};
  if (code == 'f') {
    /* Jena refuses a name that comes twice. */
    const uint32_t other = choose_graph(draft, 0);
    buffer_printf(draft->text, "FROM NAMED ");
    spell_graph_name(draft, name);
    if (other != name && can_be_named(graph, other)) {
      buffer_printf(draft->text, " FROM NAMED ");
      spell_graph_name(draft, other);
    }
  } else if (code == 'm' && predicates.count) {
    const uint32_t predicate = walker_pick(draft->walker, predicates);
    const uint32_t object =
        walker_pick(draft->walker, graph_neighbours(graph, name, predicate, OUT));
    buffer_printf(draft->text, " ?g");
    spell_term(graph, predicate, draft->text);
    buffer_printf(draft->text, " ");
    buffer_append_text(draft->text, can_be_named(graph, object) && roll(draft, 2)
                                        ? graph_term(graph, object)
                                        : TEXT("?about"));
  } else if (code != 'm') {
    spell_graph_name(draft, name);
  }
}

static Text tip_text(const Draft *draft) {
  const Text term = graph_term(draft->walker->graph, draft->found->nodes[draft->tip]);
  return text_slice(
      term, 1, term.length - 1 - (term_is_literal(term) ? term_literal_suffix(term).length : 0));
}

static bool is_in_word(char letter) {
  return (letter >= '0' && letter <= '9') || ((letter | 32) >= 'a' && (letter | 32) <= 'z');
}

/* Letters and digits need no escape, in a string or in a regular expression. */
static void spell_word(const Draft *draft, bool is_first) {
  const Text text = tip_text(draft);
  size_t end =
      is_first || !text.length ? 0 : text.length - 1 - roll(draft, (uint32_t)MIN(text.length, 20));
  for (; end && is_in_word(text.bytes[end - 1]); end--) {
  }
  for (; !is_first && end < text.length && !is_in_word(text.bytes[end]); end++) {
  }
  for (uint32_t left = 3 + roll(draft, 6); left && end < text.length && is_in_word(text.bytes[end]);
       left--) {
    buffer_append_char(draft->text, text.bytes[end++]);
  }
}

/* Terms are in the order of their texts, which for dates is that of their values. */
static void spell_later_tip(const Draft *draft) {
  const Graph *graph = draft->walker->graph;
  const TermList tips = graph_members(graph, draft->predicate, reverse(draft->direction));
  const size_t own = lower_bound_u32(tips.items, tips.count, draft->found->nodes[draft->tip]);
  const size_t ahead = 1U << roll(draft, 8); /* MIN would roll twice */
  const uint32_t later = tips.items[MIN(own + ahead, tips.count - 1)];
  spell_term(graph, can_be_named(graph, later) ? later : tips.items[own], draft->text);
}

/* A predicate that leads on from the tip twice, or NONE. */
static uint32_t find_hierarchy(const Draft *draft) {
  const Graph *graph = draft->walker->graph;
  const uint32_t tip = draft->found->nodes[draft->tip];
  const TermList predicates = graph_predicates_of(graph, tip, OUT);
  for (size_t i = 0; i < predicates.count; i++) {
    const TermList parents = graph_neighbours(graph, tip, predicates.items[i], OUT);
    if (parents.count <= 2 &&
        graph_neighbours(graph, parents.items[0], predicates.items[i], OUT).count) {
      return predicates.items[i];
    }
  }
  return NONE;
}

static void spell_ancestor(const Draft *draft) {
  const Graph *graph = draft->walker->graph;
  uint32_t node = draft->found->nodes[draft->tip];
  for (uint32_t left = 1 + roll(draft, 8); left; left--) {
    const TermList parents = graph_neighbours(graph, node, draft->hierarchy, OUT);
    const uint32_t parent = parents.count ? walker_pick(draft->walker, parents) : node;
    node = can_be_named(graph, parent) ? parent : node;
  }
  spell_term(graph, node, draft->text);
}

static void spell_about_tip(const Draft *draft, char code) {
  if (code == 'w' || code == 'b') {
    spell_word(draft, code == 'b');
  } else if (code == 's') {
    buffer_printf(draft->text, "\"%.*s\"", (int)tip_text(draft).length, tip_text(draft).bytes);
  } else if (code == 'd') {
    spell_later_tip(draft);
  } else if (code == 'a') {
    spell_ancestor(draft);
  } else {
    spell_term(draft->walker->graph,
               code == 'u' ? draft->hierarchy : draft->found->nodes[draft->tip], draft->text);
  }
}

/* $g and $h are graphs of the last link and the first, $f names both in FROM NAMED, and $m is a
 * triple about the first of those as ?g. $r is the rest of the tree, $l its last link, $j and $t
 * the ends of that, $p the link as a path, $q another path from the joint, and $n a number. $c is
 * the tip's term, $v and $i that and others, $d one soon after it, $s its text, $w a word of that
 * and $b its beginning. $u is the predicate of a hierarchy that has the tip, and $a a term above it
 * there. */
static void spell(const Draft *draft, const char *form) {
  const Graph *graph = draft->walker->graph;
  const Subgraph *found = draft->found;
  const TermList others = graph_predicates_of(graph, found->nodes[draft->joint], draft->direction);
  for (; *form; form++) {
    const char code = (char)(*form == '$' ? *++form : 0);
    if (code == 'r' || code == 'l') {
      spell_links(graph, found, code == 'r' ? 0 : found->link_count - 1,
                  found->link_count - (code == 'r'), draft->text);
    } else if (code == 'j' || code == 't') {
      spell_node(graph, found, code == 'j' ? draft->joint : draft->tip, draft->text);
    } else if (code == 'p' || code == 'q') {
      buffer_printf(draft->text, draft->direction == IN ? " ^" : " ");
      buffer_append_text(
          draft->text,
          graph_term(graph, code == 'p' ? draft->predicate : walker_pick(draft->walker, others)));
    } else if (code && strchr("cdswbua", code)) {
      spell_about_tip(draft, code);
    } else if (code == 'v' || code == 'i') {
      spell_other_tips(draft, code == 'v' ? "" : ",");
    } else if (code && strchr("fghm", code)) {
      spell_graph(draft, code);
    } else if (code == 'n') {
      buffer_printf(draft->text, "%u", 1 + (1U << roll(draft, 14)));
    } else {
      buffer_append_char(draft->text, *form);
    }
  }
}

typedef enum {
  TIP_ANY,
  TIP_NAMED,
  TIP_ORDERED, /* a number or a date */
  TIP_TAGGED,
  TIP_STRING,
  TIP_IN_HIERARCHY
} TipKind;

enum {
  FORMS = 3
};

static const struct {
  const char *name;
  TipKind tip;
  const char *forms[FORMS];
} CONSTRUCTS[CONSTRUCT_COUNT] = {
    {"optional",
     TIP_ANY,
     {"SELECT * {$r OPTIONAL {$l } }", "SELECT * {$r OPTIONAL {$l } OPTIONAL {$j$q ?other } }",
      "SELECT * {$r OPTIONAL {$l } FILTER(!BOUND($t)) }"}},
    {"union",
     TIP_ANY,
     {"SELECT * {$r {$l } UNION {$j$q$t } }", "SELECT * { {$r$l } UNION {$j$q ?other } }"}},
    {"values", TIP_NAMED, {"SELECT * { VALUES$t {$v }$r$l }", "SELECT * {$r$l } VALUES$t {$v }"}},
    {"bind",
     TIP_NAMED,
     {"SELECT * { BIND($c AS$t)$r$l }", "SELECT * {$r BIND($j AS ?same) ?same$p$t }"}},
    {"minus", TIP_NAMED, {"SELECT * {$r MINUS {$l } }", "SELECT * {$r MINUS {$j$p$c } }"}},
    {"exists",
     TIP_ANY,
     {"SELECT * {$r FILTER EXISTS {$l } }", "SELECT * {$r FILTER NOT EXISTS {$l } }"}},
    {"subquery",
     TIP_ANY,
     {"SELECT * {$r { SELECT DISTINCT$j {$l } } }",
      "SELECT * {$r { SELECT$j (COUNT($t) AS ?n) {$l } GROUP BY$j } }",
      "SELECT * {$r { SELECT$j {$l } } }"}},
    {"distinct",
     TIP_ANY,
     {"SELECT DISTINCT$t {$r$l }", "SELECT DISTINCT$j {$r$l }", "SELECT DISTINCT ?v0$t {$r$l }"}},
    {"group",
     TIP_ANY,
     {"SELECT$j (COUNT(*) AS ?n) {$r$l } GROUP BY$j",
      "SELECT$t (COUNT(*) AS ?n) {$r$l } GROUP BY$t",
      "SELECT$t {$r$l } GROUP BY$t HAVING(COUNT(*) > 2)"}},
    {"limit",
     TIP_ANY,
     {"SELECT * {$r$l } LIMIT $n", "SELECT * {$r$l } ORDER BY$t LIMIT $n OFFSET $n"}},
    {"path",
     TIP_ANY,
     {"SELECT * {$r$j ($p|$q)$t }", "SELECT * {$r$j ($p)+$t }", "SELECT * {$r$j ($p)*$t }"}},
    {"equality",
     TIP_NAMED,
     {"SELECT * {$r$l FILTER($t =$c) }", "SELECT * {$r$l FILTER($t IN ($i)) }",
      "SELECT * {$r$l$j$p ?other FILTER($t != ?other) }"}},
    {"range",
     TIP_ORDERED,
     {"SELECT * {$r$l FILTER($t <=$c) }", "SELECT * {$r$l FILTER($t >$c) }",
      "SELECT * {$r$l FILTER($t >=$c &&$t NOT IN ($i)) }"}},
    {"language",
     TIP_TAGGED,
     {"SELECT * {$r$l FILTER(LANG($t) = LANG($c)) }",
      "SELECT * {$r$l FILTER LANGMATCHES(LANG($t), 'en') }"}},
    {"regex",
     TIP_NAMED,
     {"SELECT * {$r$l FILTER REGEX(STR($t), '[1-3]0?$$') }",
      "SELECT * {$r$l FILTER CONTAINS(STR($t), '$w') }", "SELECT * {$r$l FILTER(STR($t) = $s) }"}},
    {"text",
     TIP_STRING,
     {"SELECT * {$r$l FILTER REGEX($t, '$w', 'i') }", "SELECT * {$l FILTER STRSTARTS($t, '$b') }",
      "SELECT * {$r$l FILTER(!CONTAINS(LCASE($t), LCASE('$w'))) }"}},
    {"narrow",
     TIP_ORDERED,
     {"SELECT * {$l FILTER($t >=$c &&$t <=$d) }", "SELECT * {$r$l FILTER($t >=$c &&$t <$d) }"}},
    {"hierarchy",
     TIP_IN_HIERARCHY,
     {"SELECT * {$j$p/$u*$a }", "SELECT * {$r$l$t$u*$a }",
      "SELECT DISTINCT ?below { ?below$u+$a }"}},
    {"predicate",
     TIP_NAMED,
     {"SELECT * {$r$j ?p ?o FILTER isLiteral(?o) }", "SELECT * {$c ?p ?o . ?s ?p ?o }",
      "SELECT DISTINCT ?p {$r$j ?p ?o FILTER(!STRENDS(STR(?p), 'type')) }"}},
    {"keys",
     TIP_NAMED,
     {"SELECT DISTINCT ?key {$r$l BIND(SUBSTR(STR($t), STRLEN(STR($t))) AS ?key) }",
      "SELECT DISTINCT$j { {$r$l } UNION {$r$j$q ?other } }",
      "SELECT DISTINCT ?other {$j$p$c .$j$q ?other }"}},
    {"aggregate",
     TIP_ORDERED,
     {"SELECT * { { SELECT (MAX($t) AS ?top) {$l } }$l FILTER($t = ?top) }",
      "SELECT$j {$r$l } GROUP BY$j HAVING(MAX($t) >$c)",
      "SELECT * { { SELECT$j (MIN($t) AS ?least) {$l } GROUP BY$j }$j$p ?least }"}},
    {"forms",
     TIP_NAMED,
     {"ASK {$r$j$p$c }", "CONSTRUCT {$j a ?v0 } {$r$l }", "CONSTRUCT {$l } {$r$l }"}},
    {"graph",
     TIP_ANY,
     {"SELECT * { GRAPH ?g {$r$l } }", "SELECT * {$r GRAPH ?g {$l } }",
      "SELECT DISTINCT ?g { GRAPH ?g {$r OPTIONAL {$l } } }"}},
    {"graph-name",
     TIP_ANY,
     {"SELECT * { GRAPH $g {$r$l } }", "SELECT * {$r GRAPH $g {$l } }",
      "SELECT * { GRAPH $h {$r } GRAPH $g {$l } }"}},
    {"graph-join",
     TIP_ANY,
     {"SELECT * { GRAPH ?g {$r$l }$m }", "SELECT * { GRAPH ?h {$r } GRAPH ?g {$l }$m }",
      "SELECT * { GRAPH ?g {$l }$m }"}},
    {"from",
     TIP_ANY,
     {"SELECT * FROM $g {$r$l }", "SELECT * FROM $g FROM $h {$r$l }",
      "SELECT * FROM $h $f {$r GRAPH ?g {$l } }"}},
};

const char *construct_name(uint32_t construct) {
  return CONSTRUCTS[construct].name;
}

static bool suits(const Draft *draft, TipKind kind) {
  const Text tip = graph_term(draft->walker->graph, draft->found->nodes[draft->tip]);
  const Text suffix = term_is_literal(tip) ? term_literal_suffix(tip) : TEXT("");
  if (kind == TIP_ORDERED && text_starts_with(suffix, TEXT("^^<"))) {
    const LiteralType type = literal_type(text_slice(suffix, 3, suffix.length - 1));
    return type_is_numeric(type) || type_is_moment(type);
  }
  return kind == TIP_ANY || (kind == TIP_NAMED && tip.bytes[0] != '_' && !term_is_triple(tip)) ||
         (kind == TIP_TAGGED && text_starts_with(suffix, TEXT("@"))) ||
         (kind == TIP_STRING && term_is_literal(tip) && !text_starts_with(suffix, TEXT("^"))) ||
         (kind == TIP_IN_HIERARCHY && term_is_iri(tip) && draft->hierarchy != NONE);
}

bool spell_construct(Walker *walker, const Subgraph *found, uint32_t construct, Buffer *text) {
  const Triple last = found->links[found->link_count - 1];
  const Direction direction = last.at[SUBJECT] < last.at[OBJECT] ? OUT : IN;
  Draft draft = {walker,
                 found,
                 text,
                 last.at[start_position(direction)],
                 last.at[start_position(reverse(direction))],
                 last.at[PREDICATE],
                 direction,
                 NONE};
  draft.hierarchy = find_hierarchy(&draft);
  const char *form = CONSTRUCTS[construct].forms[roll(&draft, FORMS)];
  if (!form || found->is_constant[0] || found->is_constant[draft.tip] ||
      !suits(&draft, CONSTRUCTS[construct].tip)) {
    return false;
  }
  spell(&draft, form);
  return true;
}
