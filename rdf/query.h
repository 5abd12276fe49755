/* A query: triple patterns over its own numbered terms. */
#ifndef RDFCARD_RDF_QUERY_H
#define RDFCARD_RDF_QUERY_H

#include "base/arena.h"
#include "base/map.h"
#include "rdf/algebra/operator.h"

enum {
  QUERY_MOST_PATTERNS = 1000,
  QUERY_MOST_VARIABLES = 4000
};

/* Where the query's text first has a constant. Engines may tell apart what RDF 1.1 does not. */
typedef struct {
  uint32_t start;
  uint32_t end; /* 0 if it is nowhere */
  bool has_others;
} Spelling;

/* A constant has its canonical text (term.h). A variable is "?name", and a blank node, which counts
 * as a variable, is "_:label". */
struct rdfcard_query {
  Interner terms;
  TripleVector patterns; /* in the order written; they may repeat */
  U32Vector graphs; /* of a built query, by pattern: NONE for the default; empty without quads */

  /* Only for a query that was parsed. */
  Select *select;
  const char *complication;
  Text text;
  VECTOR(Spelling) spellings; /* by term, as far as it goes */
  Text base;
  uint32_t node_count;
  bool has_exists;
  bool has_graphs;            /* GRAPH or FROM */
  Node from;                  /* its terms, each once */
  Node from_named;            /* the same, as rows of VALUES */
  TermList element_starts;    /* of a query from a builder: where each is in the text */
  const double *element_rows; /* that the engine has given for an opaque one; otherwise NAN */
  bool has_opaque;
  Arena memory;
  U32Vector collection; /* scratch space for sets of variables */
  Map collected;

  /* Predicates that an engine may compute or take as hints, and the query as such an engine reads
   * it; NULL without any. */
  U32Vector engine_predicates;
  struct rdfcard_query *in_engine;
  bool has_quoted_triples; /* if so, and it has no others, rdf:reifies is such a predicate: without
                              it, the graph is RDF-star */
  bool has_hints;          /* that were left out of this reading */
};

typedef rdfcard_query Query;

static inline uint32_t query_term_count(const Query *query) {
  return interner_count(&query->terms);
}

static inline Text query_term(const Query *query, uint32_t term) {
  return interner_text(&query->terms, term);
}

static inline Quad query_quad(const Query *query, size_t pattern) {
  return quad_of(query->patterns.items[pattern],
                 query->graphs.count ? query->graphs.items[pattern] : NONE);
}

static inline bool query_is_variable(const Query *query, uint32_t term) {
  const char first = query_term(query, term).bytes[0];
  return first == '?' || first == '_';
}

/* The name of something that gives the query other answers than its patterns have together, or NULL
 * if it is a basic graph pattern. */
static inline const char *query_complication(const Query *query) {
  return query->complication;
}

/* A table of VALUES that binds a variable to the graphs of FROM NAMED. It lies in `nodes`. */
const Node *query_named_graphs(const Query *query, uint32_t variable, Node nodes[3]);

/* Whether FROM and FROM NAMED, if it has any, leave it the graph that a constant names. */
bool query_admits_graph(const Query *query, uint32_t name);

/* Sets the complication, from the algebra. */
void query_find_complication(Query *query);

/* Whether a parsed query has no complication but the filters of its outermost group. */
bool query_is_filtered_pattern(const Query *query);

/* The levels of its algebra. */
uint32_t query_height(const Query *query);

/* Makes a parsed query SELECT * over its WHERE clause. Says whether that may change its count. */
bool query_keep_where(Query *query);

/* A list of a triple's variables, whose items lie in `terms`. */
Node query_variables_of(const Query *query, Triple triple, Node terms[POSITIONS]);

/* A term as the query writes it. */
static inline Text term_as_written(Text term) {
  return term.bytes[0] == '?' ? text_slice(term, 0, text_find(term, ' ')) : term;
}

/* The same, with the query's own prefixes and short forms. */
Text query_spelling(const Query *query, uint32_t term, int position);

static inline bool triple_equal(Triple a, Triple b) {
  return !memcmp(a.at, b.at, sizeof a.at);
}

/* Adds a triple unless it is there, and gives the new count. There must be room for it. */
static inline uint32_t triples_add_distinct(Triple *triples, uint32_t count, Triple added) {
  uint32_t same = 0;
  for (triples[count] = added; !triple_equal(triples[same], added);) {
    same++;
  }
  return count + (same == count);
}

/* A new query of some of the patterns, with only their terms. */
rdfcard_status query_select(const Query *query, const uint32_t *patterns, uint32_t count,
                            Query **selected);

/* Copies the patterns without repeats, and gives their number. */
uint32_t query_distinct_patterns(const Query *query, Triple *patterns);

#endif
