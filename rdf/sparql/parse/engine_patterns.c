/* Property functions and query hints look like triple patterns, but no triple matches them. */
#include "rdf/sparql/parse/parser.h"
#include "rdf/term.h"

typedef enum {
  PLAIN,
  FUNCTION,
  HINT
} Meaning;

static const char *const FUNCTIONS[] = {
    /* Jena */
    "http://jena.apache.org/ARQ/list#", "http://jena.apache.org/ARQ/property#",
    "http://jena.apache.org/text#", "http://jena.apache.org/spatial#",
    "http://jena.hpl.hp.com/ARQ/list#", "http://jena.hpl.hp.com/ARQ/property#",
    "java:", (RDFS_NAMESPACE "member"),
    /* Virtuoso */
    "bif:", "http://www.openlinksw.com/schemas/bif#",
    /* Blazegraph */
    "http://www.bigdata.com/rdf/search#", "http://www.bigdata.com/rdf/fts#",
    "http://www.bigdata.com/rdf/geospatial#",
    /* RDF4J, GraphDB, Stardog, AllegroGraph, QLever and SPIN */
    "http://www.openrdf.org/contrib/lucenesail#", "http://www.ontotext.com/connectors/",
    "http://www.ontotext.com/owlim/", "http://www.ontotext.com/fts",
    "tag:stardog:api:", "http://franz.com/ns/allegrograph/",
    "http://qlever.cs.uni-freiburg.de/builtin-functions/", "http://spinrdf.org/spif#",
    /* GeoSPARQL's three families of relations */
    "http://www.opengis.net/ont/geosparql#sf", "http://www.opengis.net/ont/geosparql#eh",
    "http://www.opengis.net/ont/geosparql#rcc8"};

static const char *const HINTS[] = {"http://www.bigdata.com/queryHints#",
                                    "http://aws.amazon.com/neptune/vocab/v01/QueryHints#"};

static bool starts_with_any(Text iri, const char *const *starts, size_t count) {
  for (size_t i = 0; i < count; i++) {
    if (text_starts_with(iri, text_of(starts[i]))) {
      return true;
    }
  }
  return false;
}

static Meaning meaning_of(const Parser *parser, uint32_t predicate) {
  const rdfcard_parse_options *options = parser->options;
  const Text term = query_term(parser->query, predicate);
  const Text iri = text_slice(term, 1, term.length);
  if (term.bytes[0] != '<') {
    return PLAIN;
  }
  if (starts_with_any(iri, HINTS, COUNT_OF(HINTS)) ||
      starts_with_any(iri, options->hints, options->hint_count)) {
    return HINT;
  }
  return starts_with_any(iri, FUNCTIONS, COUNT_OF(FUNCTIONS)) ||
                 starts_with_any(iri, options->property_functions, options->property_function_count)
             ? FUNCTION
             : PLAIN;
}

typedef struct {
  const Parser *parser;
  uint32_t found;
} LinkFinder;

static bool is_engine_link(void *context, uint32_t term) {
  LinkFinder *finder = context;
  finder->found = meaning_of(finder->parser, term) == PLAIN ? NONE : term;
  return finder->found != NONE;
}

/* Or NONE. */
static uint32_t find_engine_predicate(const Parser *parser, const Node *element) {
  LinkFinder finder = {parser, NONE};
  if (element->kind == NODE_TRIPLE) {
    is_engine_link(&finder, element->triple.at[PREDICATE]);
  } else if (element->kind == NODE_CLOSURE) {
    node_visit_terms(element->first, is_engine_link, &finder);
  }
  return finder.found;
}

static void forget_pattern(Query *query, Triple triple) {
  TripleVector *patterns = &query->patterns;
  for (size_t i = patterns->count; i-- > 0;) {
    if (triple_equal(patterns->items[i], triple)) {
      memmove(&patterns->items[i], &patterns->items[i + 1],
              (--patterns->count - i) * sizeof triple);
      return;
    }
  }
}

static void forget_patterns(Query *query, const Node *node) {
  if (node->kind == NODE_TRIPLE) {
    forget_pattern(query, node->triple);
  }
  FOR_CHILDREN (child, node) {
    forget_patterns(query, child);
  }
}

/* An empty group stays in the element's place, and in its stretch of the text. */
static rdfcard_status move_element(Parser *parser, Node *element, Node *to) {
  Node *moved = NULL;
  TRY(parser_new(parser, NODE_GROUP, NONE, &moved));
  SWAP(Node, *element, *moved);
  SWAP(Node *, element->next, moved->next);
  element->start = moved->start;
  element->end = moved->end;
  forget_patterns(parser->query, moved);
  return parser_append(parser, to, moved);
}

static bool continues_list(const Query *query, const Node *element, const Node *call) {
  if (element->kind != NODE_TRIPLE) {
    return false;
  }
  const Text predicate = query_term(query, element->triple.at[PREDICATE]);
  return query_term(query, element->triple.at[SUBJECT]).bytes[0] == '_' &&
         (text_equal(predicate, RDF_TERM("first")) || text_equal(predicate, RDF_TERM("rest"))) &&
         node_mentions(call, element->triple.at[SUBJECT]);
}

/* A list at either end holds arguments, and is not in the graph. Its cells come in their order. */
static rdfcard_status take_out(Parser *parser, Node *group, Node *element, Meaning meaning) {
  Node *call = NULL;
  TRY(parser_new(parser, NODE_GROUP, NONE, &call));
  TRY(move_element(parser, element, call));
  for (Node *other = group->first; other; other = other->next) {
    TRY(continues_list(parser->query, other, call) ? move_element(parser, other, call)
                                                   : RDFCARD_OK);
  }
  parser->query->has_hints |= meaning == HINT;
  if (meaning == FUNCTION) {
    element->kind = NODE_SERVICE;
    element->is_marked = true;
    TRY(parser_append(parser, element, call));
    group->height = MAX(group->height, element->height + 1);
  }
  return RDFCARD_OK;
}

rdfcard_status parser_find_engine_patterns(Parser *parser, Node *group) {
  for (Node *element = group->first; element && parser->allows_paths; element = element->next) {
    const uint32_t predicate = find_engine_predicate(parser, element);
    if (predicate != NONE) {
      TRY(parser->reads_as_engine ? RDFCARD_OK
                                  : VECTOR_PUSH(parser->query->engine_predicates, predicate));
      TRY(parser->reads_as_engine ? take_out(parser, group, element, meaning_of(parser, predicate))
                                  : RDFCARD_OK);
    }
  }
  return RDFCARD_OK;
}
