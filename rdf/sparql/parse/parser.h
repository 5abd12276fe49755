/* What the parts of the recursive-descent SPARQL parser share. */
#ifndef RDFCARD_RDF_SPARQL_PARSE_PARSER_H
#define RDFCARD_RDF_SPARQL_PARSE_PARSER_H

#include "base/guard.h"
#include "rdf/query.h"
#include "rdf/sparql/constant.h"

/* A subquery that names its results. Its other variables are its own. */
typedef struct VariableScope {
  struct VariableScope *outer;
  Interner projected;
  uint32_t number;
} VariableScope;

typedef struct {
  const rdfcard_parse_options *options;
  bool reads_as_engine;
  bool reads_as_star; /* << s p o >> is the triple term itself, as before RDF 1.2 */
  bool is_quoting;    /* the current statement */
  bool is_volatile;   /* a function so far: each row gets its own value, so no join may move */
  Guard guard;
  Lexer lexer;
  IriScope scope;
  Query *query;
  Buffer term;
  unsigned depth;
  uint32_t variable_count;
  uint32_t hidden_count; /* unnamed nodes, scopes and the like */
  VariableScope *variables;
  Select *aggregating; /* the query that an aggregate here would belong to, or NULL */

  /* A blank node's label belongs to one basic graph pattern. */
  uint32_t pattern;
  uint32_t pattern_count;
  Map pattern_of; /* by term */
  Map dataset;    /* the graphs of FROM and FROM NAMED */
  bool in_template;
  bool allows_paths;
} Parser;

static inline bool parser_at(const Parser *parser, const char *spelling) {
  return lexer_is(&parser->lexer, spelling);
}

static inline rdfcard_status parser_advance(Parser *parser) {
  return lexer_next(&parser->lexer);
}

#define FAIL_SYNTAX(parser, ...) FAIL_AT_TOKEN(&(parser)->lexer, RDFCARD_ERR_SYNTAX, __VA_ARGS__)

/* Consumes this symbol or keyword. */
rdfcard_status parser_expect(Parser *parser, const char *spelling);

/* Consumes it if it is there. */
rdfcard_status parser_accept(Parser *parser, const char *spelling, bool *found);

/* These count brackets. */
rdfcard_status parser_open(Parser *parser, const char *bracket);
rdfcard_status parser_close(Parser *parser, const char *bracket);

rdfcard_status parser_new(Parser *parser, NodeKind kind, uint32_t term, Node **node);

rdfcard_status parser_new_operator(Parser *parser, OperatorKind kind, Operator **op);

/* Ends it at the last token. With a parent, it also becomes that one's next operand. */
rdfcard_status parser_finish(Parser *parser, Operator *parent, Operator *op);

/* The child must be complete. */
rdfcard_status parser_append(Parser *parser, Node *parent, Node *child);
rdfcard_status parser_append_term(Parser *parser, Node *parent, uint32_t term);

/* Replaces a node by a new one that has it as its child. */
rdfcard_status parser_wrap(Parser *parser, NodeKind kind, Function function, Node **node);

rdfcard_status parser_add_term(Parser *parser, Text text, uint32_t *term);

/* The text in the parser's `term`, which is emptied. */
rdfcard_status parser_add_pending_term(Parser *parser, uint32_t *term);

/* A variable that no query can name. */
rdfcard_status parser_add_hidden(Parser *parser, uint32_t *term);

rdfcard_status parse_variable(Parser *parser, uint32_t *term);
rdfcard_status parse_constant(Parser *parser, uint32_t *term);
rdfcard_status parse_variable_or_iri(Parser *parser, uint32_t *term);
rdfcard_status parse_blank_node(Parser *parser, uint32_t *term);

/* Whether a predicate or a path starts here. */
bool parser_at_path(const Parser *parser);
rdfcard_status parse_path(Parser *parser, Node **path);

/* Adds to a group what it takes to lead from the triple's subject to its object by the path. */
rdfcard_status parser_add_path(Parser *parser, Operator *group, uint32_t subject, Node *path,
                               uint32_t object);
rdfcard_status parser_add_triple(Parser *parser, Operator *group, Triple triple);

/* A variable, a blank node's label or a constant. */
rdfcard_status parse_term(Parser *parser, uint32_t *term);

typedef enum {
  IN_PATTERN,
  IN_VALUES,
  IN_EXPRESSION
} TermPlace;

/* "<<( s p o )>>" as a constant, or as a variable that an operator of the group takes apart. VALUES
 * needs no group. */
rdfcard_status parse_triple_term(Parser *parser, Operator *group, TermPlace place, uint32_t *term);

/* The same in an expression, as a call of TRIPLE. */
rdfcard_status parse_triple_call(Parser *parser, Node **call);

/* "<< s p o ~ reifier >>", which stands for the reifier. */
rdfcard_status parse_reified_triple(Parser *parser, Operator *group, uint32_t *reifier);

/* The reifiers and {| |} after an object, if any. The predicate is NONE for a path, which has none.
 */
rdfcard_status parse_annotations(Parser *parser, Operator *group, Triple triple);

/* Predicates with their objects. */
rdfcard_status parse_properties(Parser *parser, Operator *group, uint32_t subject);

/* A subject with its predicates and objects. */
rdfcard_status parse_triples(Parser *parser, Operator *group);

rdfcard_status parse_group(Parser *parser, Operator **group);

/* Lists the predicates in a group that an engine may compute or take as hints. When reading as such
 * an engine, it also turns the first into services and drops the second. */
rdfcard_status parser_find_engine_patterns(Parser *parser, Operator *group);

rdfcard_status parse_values(Parser *parser, Operator **values);

rdfcard_status parse_expression(Parser *parser, Node **expression);
bool parser_at_constraint(const Parser *parser);
rdfcard_status parse_constraint(Parser *parser, Node **expression);

/* The rest of "(expression AS ?variable)" after its bracket. The variable is NONE if it is
 * `optional` and left out. */
rdfcard_status parse_binding(Parser *parser, bool optional, Node **bind);

#define FAIL_BOUND(parser, bind)                                                                   \
  FAIL_AT_BYTE(&(parser)->lexer, RDFCARD_ERR_SYNTAX, (bind)->start,                                \
               "this variable is bound already")

rdfcard_status parser_new_select(Parser *parser, Form form, Select **select);
rdfcard_status parse_select(Parser *parser, bool is_subquery, Select **select);
rdfcard_status parse_datasets(Parser *parser, Select *select);

/* From GROUP BY to the closing VALUES. */
rdfcard_status parse_modifiers(Parser *parser, Select *select);

#endif
