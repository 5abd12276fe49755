/* A parsed query. Abbreviations are spelt out: a property path is triples and unions, but for its
 * closures. A variable that a subquery keeps to itself is a term of its own, "?name n". */
#ifndef RDFCARD_RDF_SPARQL_SYNTAX_H
#define RDFCARD_RDF_SPARQL_SYNTAX_H

#include "rdf/graph.h"

/* The comment on each kind lists its children. */
typedef enum {
  /* Graph patterns. */
  NODE_GROUP,    /* elements */
  NODE_TRIPLE,   /* none */
  NODE_CLOSURE,  /* a path with *, + or ?; and a group for one step of it */
  NODE_UNION,    /* groups */
  NODE_OPTIONAL, /* a group */
  NODE_MINUS,    /* a group */
  NODE_GRAPH,    /* a group; its term is the graph */
  NODE_SERVICE,  /* a group, which others answer: a service, or if marked a property function */
  NODE_FILTER,   /* an expression */
  NODE_BIND,     /* an expression; its term is the variable */
  NODE_VALUES,   /* lists of terms: the variables, then each row, with NONE for UNDEF */
  NODE_SELECT,   /* none; see Select */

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
  NODE_EXISTS,    /* a group */
  NODE_AGGREGATE, /* the argument, if any, and a separator; its term stands for the result */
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
  X(ISNUMERIC, "isNumeric", 1, 1) X(REGEX, "REGEX", 2, 3) X(COUNT, "COUNT", 1, 1)                  \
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

typedef struct Select Select;

typedef struct Node {
  NodeKind kind;
  Function function;
  uint32_t term;
  uint32_t height;
  Triple triple;   /* of a triple; of a closure, its ends */
  bool is_marked;  /* an aggregate is DISTINCT; an ORDER BY key descends */
  uint32_t number; /* below the query's node count */

  /* A triple or path lies in this stretch of the text, with the others of its block. */
  uint32_t start;
  uint32_t end;

  const Select *select;
  struct Node *first;
  struct Node *last;
  struct Node *next;
} Node;

#define FOR_CHILDREN(child, node)                                                                  \
  for (const Node(*(child)) = (node)->first; (child); (child) = (child)->next)

typedef enum {
  FORM_SELECT,
  FORM_ASK,
  FORM_CONSTRUCT,
  FORM_DESCRIBE
} Form;

/* A query or a subquery. The lists are never NULL. */
struct Select {
  Form form;
  bool is_distinct;
  bool is_reduced;
  bool has_dataset;
  uint32_t star;    /* where the text has the * of SELECT *, or 0 */
  Node *projection; /* terms and binds, also for *; the triples of CONSTRUCT */
  Node *where;      /* a group, which has the closing VALUES too, unless there is grouping */
  Node *keys;       /* of GROUP BY: terms and binds */
  Node *aggregates; /* terms whose `first` is the aggregate, which lies in an expression too */
  Node *having;     /* filters, and then the closing VALUES of a query with grouping */
  Node *order;
  uint64_t limit; /* UINT64_MAX for none */
  uint64_t offset;
};

static inline bool select_groups(const Select *select) {
  return select->keys->first || select->aggregates->first;
}

static inline bool select_slices(const Select *select) {
  return select->limit != UINT64_MAX || select->offset;
}

static inline uint32_t select_height(const Select *select) {
  return MAX(MAX(select->where->height, select->projection->height),
             MAX(MAX(select->keys->height, select->having->height), select->order->height));
}

static inline const char *service_name(const Node *service) {
  return service->is_marked ? "a property function" : "SERVICE";
}

/* What LIMIT and OFFSET leave of so many rows. */
static inline double select_slice(const Select *select, double rows) {
  const double left = MAX(rows - (double)select->offset, 0);
  return select->limit == UINT64_MAX ? left : MIN(left, (double)select->limit);
}

/* Whether its groups stay distinct when they are projected. */
bool select_projects_all_keys(const Select *select);

/* Between two such elements of a group, the others may be joined in any order. */
static inline bool node_is_barrier(const Node *element) {
  return element->kind == NODE_OPTIONAL || element->kind == NODE_MINUS ||
         element->kind == NODE_BIND;
}

/* Calls `visit` for each term anywhere in a node, until it gives true. */
typedef bool (*TermVisitor)(void *context, uint32_t term);
bool node_visit_terms(const Node *node, TermVisitor visit, void *context);

/* The same for the terms that a graph pattern may bind. Constants may be among them. */
bool node_visit_bound(const Node *node, TermVisitor visit, void *context);

bool node_mentions(const Node *node, uint32_t term);
/* Whether a graph pattern may bind a variable, or with `certain` whether it always does. */
bool node_binds(const Node *node, bool certain, uint32_t term);

#endif
