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
static uint32_t find_engine_predicate(const Parser *parser, const Operator *op) {
  LinkFinder finder = {parser, NONE};
  if (op->kind == OP_TRIPLE) {
    is_engine_link(&finder, op->triple.at[PREDICATE]);
  } else if (op->kind == OP_PATH) {
    node_visit_terms(op->node, is_engine_link, &finder);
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

static void forget_patterns(Query *query, const Operator *op) {
  if (op->kind == OP_TRIPLE) {
    forget_pattern(query, op->triple);
  }
  FOR_OPERANDS (operand, op) {
    forget_patterns(query, operand);
  }
}

static bool continues_list(const Query *query, const Operator *op, const Operator *taken,
                           const Operator *call) {
  const Text predicate =
      op->kind == OP_TRIPLE ? query_term(query, op->triple.at[PREDICATE]) : TEXT("");
  return (text_equal(predicate, RDF_TERM("first")) || text_equal(predicate, RDF_TERM("rest"))) &&
         query_term(query, op->triple.at[SUBJECT]).bytes[0] == '_' &&
         (variables_have(taken->possible, op->triple.at[SUBJECT]) ||
          variables_have(call->possible, op->triple.at[SUBJECT]));
}

/* A list at either end holds arguments, and is not in the graph. Its cells come in their order. */
static rdfcard_status take_out(Parser *parser, Operator *group, Operator *taken, Meaning meaning) {
  Operator *call = NULL;
  Operator *service = NULL;
  TRY(parser_new_operator(parser, OP_JOIN, &call));
  TRY(parser_new_operator(parser, OP_SERVICE, &service));
  Operator *next = group->first;
  group->first = group->last = NULL;
  for (Operator *op = next; op; op = next) {
    next = op->next;
    operator_append(op == taken || continues_list(parser->query, op, taken, call) ? call : group,
                    op);
    TRY(op == call->last ? operator_finish(parser->query, call) : RDFCARD_OK);
  }
  forget_patterns(parser->query, call);
  parser->query->has_hints |= meaning == HINT;
  service->is_function = true;
  TRY(parser_finish(parser, service, call));
  return meaning == FUNCTION ? parser_finish(parser, group, service) : RDFCARD_OK;
}

rdfcard_status parser_find_engine_patterns(Parser *parser, Operator *group) {
  for (Operator *op = group->first; op && parser->allows_paths;) {
    const uint32_t predicate = find_engine_predicate(parser, op);
    if (predicate != NONE && parser->reads_as_engine) {
      TRY(take_out(parser, group, op, meaning_of(parser, predicate)));
      op = group->first;
    } else {
      TRY(predicate == NONE ? RDFCARD_OK
                            : VECTOR_PUSH(parser->query->engine_predicates, predicate));
      op = op->next;
    }
  }
  return RDFCARD_OK;
}
