/* The trees that operators refer to: expressions, property paths and lists. */
#ifndef RDFCARD_RDF_ALGEBRA_EXPRESSION_H
#define RDFCARD_RDF_ALGEBRA_EXPRESSION_H

#include "rdf/graph.h"

/* The comment on each kind lists its children. */
typedef enum {
  /* Paths. */
  NODE_LINK,
  NODE_INVERSE,
  NODE_SEQUENCE,
  NODE_ALTERNATIVE,
  NODE_NEGATED, /* links that are not to be taken, all forwards */
  NODE_ANY_NUMBER,
  NODE_ONE_OR_MORE,
  NODE_AT_MOST_ONE,

  /* Expressions. */
  NODE_TERM,
  NODE_CALL,      /* the arguments of its function; an extension's term is its IRI */
  NODE_EXISTS,    /* none; it has a pattern */
  NODE_AGGREGATE, /* the argument, if any, and a separator; its term stands for the result */
  NODE_BIND,      /* an expression; its term is the variable */
  NODE_LIST,
} NodeKind;

/* X(name, spelling, fewest arguments, most arguments) */
/* clang-format off */
#define SPARQL_FUNCTIONS(X)                                                                        \
  X(OR, "||", 2, 0) X(AND, "&&", 2, 0) X(NOT, "!", 1, 1) X(EQUAL, "=", 2, 2)                       \
  X(UNEQUAL, "!=", 2, 2) X(LESS, "<", 2, 2) X(GREATER, ">", 2, 2) X(AT_MOST, "<=", 2, 2)           \
  X(AT_LEAST, ">=", 2, 2) X(ADD, "+", 2, 2) X(SUBTRACT, "-", 2, 2) X(MULTIPLY, "*", 2, 2)          \
  X(DIVIDE, "/", 2, 2) X(IN, "IN", 1, 0) X(EXTENSION, "an extension function", 0, 0)               \
  X(STR, "STR", 1, 1) X(LANG, "LANG", 1, 1) X(LANGMATCHES, "LANGMATCHES", 2, 2)                    \
  X(DATATYPE, "DATATYPE", 1, 1) X(BOUND, "BOUND", 1, 1) X(IRI, "IRI", 1, 1) X(URI, "URI", 1, 1)    \
  X(BNODE, "BNODE", 0, 1) X(RAND, "RAND", 0, 0) X(ABS, "ABS", 1, 1) X(CEIL, "CEIL", 1, 1)          \
  X(FLOOR, "FLOOR", 1, 1) X(ROUND, "ROUND", 1, 1) X(CONCAT, "CONCAT", 0, UINT32_MAX)               \
  X(SUBSTR, "SUBSTR", 2, 3) X(STRLEN, "STRLEN", 1, 1) X(REPLACE, "REPLACE", 3, 4)                  \
  X(UCASE, "UCASE", 1, 1) X(LCASE, "LCASE", 1, 1) X(ENCODE_FOR_URI, "ENCODE_FOR_URI", 1, 1)        \
  X(CONTAINS, "CONTAINS", 2, 2) X(STRSTARTS, "STRSTARTS", 2, 2) X(STRENDS, "STRENDS", 2, 2)        \
  X(STRBEFORE, "STRBEFORE", 2, 2) X(STRAFTER, "STRAFTER", 2, 2) X(YEAR, "YEAR", 1, 1)              \
  X(MONTH, "MONTH", 1, 1) X(DAY, "DAY", 1, 1) X(HOURS, "HOURS", 1, 1) X(MINUTES, "MINUTES", 1, 1)  \
  X(SECONDS, "SECONDS", 1, 1) X(TIMEZONE, "TIMEZONE", 1, 1) X(TZ, "TZ", 1, 1) X(NOW, "NOW", 0, 0)  \
  X(UUID, "UUID", 0, 0) X(STRUUID, "STRUUID", 0, 0) X(MD5, "MD5", 1, 1) X(SHA1, "SHA1", 1, 1)      \
  X(SHA256, "SHA256", 1, 1) X(SHA384, "SHA384", 1, 1) X(SHA512, "SHA512", 1, 1)                    \
  X(COALESCE, "COALESCE", 0, UINT32_MAX) X(IF, "IF", 3, 3) X(STRLANG, "STRLANG", 2, 2)             \
  X(STRDT, "STRDT", 2, 2) X(SAMETERM, "sameTerm", 2, 2) X(ISIRI, "isIRI", 1, 1)                    \
  X(ISURI, "isURI", 1, 1) X(ISBLANK, "isBlank", 1, 1) X(ISLITERAL, "isLiteral", 1, 1)              \
  X(ISNUMERIC, "isNumeric", 1, 1) X(REGEX, "REGEX", 2, 3) X(LANGDIR, "LANGDIR", 1, 1)              \
  X(HASLANG, "hasLANG", 1, 1) X(HASLANGDIR, "hasLANGDIR", 1, 1) X(STRLANGDIR, "STRLANGDIR", 3, 3)  \
  X(ISTRIPLE, "isTRIPLE", 1, 1) X(TRIPLE, "TRIPLE", 3, 3) X(SUBJECT, "SUBJECT", 1, 1)              \
  X(PREDICATE, "PREDICATE", 1, 1) X(OBJECT, "OBJECT", 1, 1) X(COUNT, "COUNT", 1, 1)                \
  X(SUM, "SUM", 1, 1) X(MIN, "MIN", 1, 1) X(MAX, "MAX", 1, 1) X(AVG, "AVG", 1, 1)                  \
  X(SAMPLE, "SAMPLE", 1, 1) X(GROUP_CONCAT, "GROUP_CONCAT", 1, 1)
/* clang-format on */

/* Operators come before FN_STR, and aggregates from FN_COUNT on. */
typedef enum {
#define AS_ENUMERATOR(name, spelling, fewest, most) FN_##name,
  SPARQL_FUNCTIONS(AS_ENUMERATOR)
#undef AS_ENUMERATOR
  FUNCTION_COUNT
} Function;

const char *function_name(Function function);

/* Whether each call may give another value. */
static inline bool function_is_volatile(Function function) {
  return function == FN_RAND || function == FN_BNODE || function == FN_UUID ||
         function == FN_STRUUID;
}

typedef struct Operator Operator;

typedef struct Node {
  NodeKind kind;
  Function function;
  uint32_t term;
  uint32_t height;
  uint32_t start; /* in the text */
  bool is_marked; /* an aggregate is DISTINCT; an ORDER BY key descends */
  const Operator *pattern;
  struct Node *first;
  struct Node *last;
  struct Node *next;
} Node;

#define FOR_CHILDREN(child, node)                                                                  \
  for (const Node(*(child)) = (node)->first; (child); (child) = (child)->next)

void node_append(Node *parent, Node *child);

/* Appends each operand of a condition's outer && on its own. */
void node_append_conjuncts(Node *list, Node *condition);

/* Whether an item of a list has the term as its own. */
bool list_names(const Node *list, uint32_t term);

/* Calls `visit` for each term anywhere in a node, until it gives true. Of the pattern of EXISTS,
 * those are the variables. */
typedef bool (*TermVisitor)(void *context, uint32_t term);
bool node_visit_terms(const Node *node, TermVisitor visit, void *context);

#endif
