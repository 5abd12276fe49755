/* Join ordering with librdfcard. The rules of rdfcard.h hold here too.
 *
 *   rdfcard_query_new, rdfcard_query_add_pattern -> rdfcard_planner_new -> rdfcard_planner_best
 *
 * Patterns and variables are numbered from 0, in the order in which they first come. A *set* of
 * either is an array of 64-bit words with a bit for each member, as RDFCARD_SET_ADD sets them. It
 * needs enough words for all the query's patterns, or variables; NULL is the empty set.
 *
 * A *plan* is a list of steps in postfix order: the number of a pattern scans it, and RDFCARD_JOIN
 * joins the two results before it. {0, 1, JOIN, 2, JOIN} is left-deep, and
 * {0, 1, JOIN, 2, 3, JOIN, JOIN} is bushy.
 *
 * A *bound* variable has a value that the engine knows only when it runs the plan, as under
 * OPTIONAL. Rows and costs are then those for one such value, taken to be one that has matches. */
#ifndef RDFCARD_PLAN_H
#define RDFCARD_PLAN_H

#include "rdfcard.h"

#ifdef __cplusplus
extern "C" {
#endif

#define RDFCARD_SET_WORDS(members) (((members) + 63) / 64)
#define RDFCARD_SET_ADD(set, member) ((set)[(member) / 64] |= (uint64_t)1 << (member) % 64)
#define RDFCARD_SET_HAS(set, member) (((set)[(member) / 64] >> (member) % 64 & 1) != 0)

#define RDFCARD_JOIN UINT32_MAX

/* Queries from terms --------------------------------------------------------------------------- */

typedef enum {
  RDFCARD_TERM_VARIABLE = 0,
  RDFCARD_TERM_IRI = 1,
  RDFCARD_TERM_LITERAL = 2
} rdfcard_term_kind;

/* All text is UTF-8 without delimiters or escapes. A blank node of the data cannot be named: make
 * it a bound variable. */
typedef struct {
  rdfcard_term_kind kind;
  const char *text; /* the name, the IRI or the lexical form */
  size_t length;
  const char *language; /* of a literal, or NULL */
  const char *datatype; /* the IRI, or NULL */
} rdfcard_term;

/* Whether the summarized data, in any of its graphs, has an IRI or a literal. Errors: those of
 * rdfcard_summary_verify. */
RDFCARD_API rdfcard_status rdfcard_summary_has_term(const rdfcard_summary *summary,
                                                    const rdfcard_term *term, bool *has,
                                                    rdfcard_error *error);

/* A query without patterns. */
RDFCARD_API rdfcard_status rdfcard_query_new(rdfcard_query **query, rdfcard_error *error);

/* Copies the terms. The query must come from rdfcard_query_new, and have no planner yet.
 * The pattern is matched against the graph, so an engine leaves out its property functions.
 * Errors: LIMIT. */
RDFCARD_API rdfcard_status rdfcard_query_add_pattern(rdfcard_query *query,
                                                     const rdfcard_term *subject,
                                                     const rdfcard_term *predicate,
                                                     const rdfcard_term *object,
                                                     rdfcard_error *error);

/* The same for a pattern in the named graph that `graph` names or ranges over; NULL is the default
 * graph. Such a query is counted, estimated and planned like any other. That gives UNSUPPORTED in
 * the expected mode, and where the summary or the data knows no named graphs. */
RDFCARD_API rdfcard_status rdfcard_query_add_quad(rdfcard_query *query, const rdfcard_term *subject,
                                                  const rdfcard_term *predicate,
                                                  const rdfcard_term *object,
                                                  const rdfcard_term *graph, rdfcard_error *error);

RDFCARD_API size_t rdfcard_query_pattern_count(const rdfcard_query *query);
RDFCARD_API size_t rdfcard_query_variable_count(const rdfcard_query *query);

/* The number of a variable, by its name without "?"; SIZE_MAX if the query lacks it. */
RDFCARD_API size_t rdfcard_query_find_variable(const rdfcard_query *query, const char *name,
                                               size_t length);

/* Planners ------------------------------------------------------------------------------------- */

/* A prepared query, with the estimates made for it so far. It works in its estimator's memory, so
 * the two belong to one thread at a time. An estimator may have any number of planners. */
typedef struct rdfcard_planner rdfcard_planner;

typedef struct {
  size_t size;
  double rows;
  double low; /* the 90% interval; the expected mode has none, and repeats `rows` */
  double high;
  bool proved_empty; /* whatever values the bound variables have */
  double at_most;    /* as in rdfcard_estimate, and whatever values the bound variables have */
} rdfcard_cardinality;

/* The options are those of each estimate, and may be NULL. The estimator and the query must outlive
 * the planner. The query is a basic graph pattern of at most 128 patterns.
 * Errors: UNSUPPORTED, LIMIT, and those of rdfcard_estimator_run. */
RDFCARD_API rdfcard_status rdfcard_planner_new(rdfcard_estimator *estimator,
                                               const rdfcard_query *query,
                                               const rdfcard_estimate_options *options,
                                               rdfcard_planner **planner, rdfcard_error *error);

/* The answers of a set of patterns. Each connected part is estimated once, for all sets that have
 * it and for all bound variables. Errors: those of rdfcard_estimator_run. */
RDFCARD_API rdfcard_status rdfcard_planner_cardinality(rdfcard_planner *planner,
                                                       const uint64_t *patterns,
                                                       const uint64_t *bound_variables,
                                                       rdfcard_cardinality *result,
                                                       rdfcard_error *error);

/* The distinct values that a variable has in the answers of a set of patterns, from the summary.
 * Errors: ARGUMENT, if none of them has the variable; those of rdfcard_estimator_run. */
RDFCARD_API rdfcard_status rdfcard_planner_distinct(rdfcard_planner *planner,
                                                    const uint64_t *patterns, size_t variable,
                                                    double *values, rdfcard_error *error);

RDFCARD_API void rdfcard_planner_free(rdfcard_planner *planner);

/* Costs ---------------------------------------------------------------------------------------- */

/* The unit is the work of passing on one row. */
typedef enum {
  /* The sum of the rows of all joins. */
  RDFCARD_COST_COUT = 0,
  /* A look in an index costs 4, and every row that comes out 1. Each row looks up the next pattern.
   * The patterns of a bushy plan are run from left to right. */
  RDFCARD_COST_NESTED_LOOP = 1,
  /* A row costs 1 to scan, 2 to put in the table of the right side, 1 to probe with from the left,
   * and 1 to come out. */
  RDFCARD_COST_HASH = 2,
  RDFCARD_COST_CALLBACK = 3,
  /* A callback offers the engine's operators for each step, such as a merge join of sorted rows. */
  RDFCARD_COST_METHODS = 4
} rdfcard_cost_model;

typedef struct {
  const uint64_t *patterns;
  double rows;
  double cost;
} rdfcard_operand;

/* Gives the whole cost of joining two operands into `rows`, theirs included; `right` is NULL for
 * the scan of `left`. A dearer operand must never make it cheaper. INFINITY forbids the step. It
 * may be asked about guessed rows, and must not call the planner. */
typedef double (*rdfcard_cost_fn)(void *context, const rdfcard_operand *left,
                                  const rdfcard_operand *right, double rows);

/* A way to run a step. Both numbers are the engine's own. */
typedef struct {
  uint32_t operation;
  uint32_t sort_order; /* of the rows that come out; 0 for none */
  double cost;         /* with that of the operands */
} rdfcard_method;

typedef struct {
  const uint64_t *patterns;
  double rows;
  rdfcard_method method;
} rdfcard_input;

#define RDFCARD_MOST_METHODS 16

/* As rdfcard_cost_fn, but it writes up to RDFCARD_MOST_METHODS ways, and gives their number. It is
 * asked for each sort order in which the operands can be had. Inputs in no order need a way too. */
typedef size_t (*rdfcard_methods_fn)(void *context, const rdfcard_input *left,
                                     const rdfcard_input *right, double rows,
                                     rdfcard_method *methods);

typedef struct {
  size_t size;
  rdfcard_cost_model cost_model;
  bool left_deep;  /* every right operand is a pattern; nested loops imply it */
  bool exhaustive; /* estimate every connected set, not only those that could matter */
  const uint64_t *bound_variables;

  /* Plans against risk: rows are taken at this quantile of their interval, such as 0.9. At 1
   * they are `at_most`. The default is the estimate itself. */
  double quantile;

  rdfcard_cost_fn cost;
  void *context;
  rdfcard_methods_fn methods; /* it gets `context` too */
} rdfcard_plan_options;

/* The arrays live until the planner's next plan, or its end. */
typedef struct {
  size_t size;
  double cost;
  size_t step_count;
  const uint32_t *steps;
  const double *rows;  /* by step; a scan's are those of its pattern alone */
  const double *costs; /* by step, with all below it */
  size_t pattern_count;
  const uint32_t *order; /* the patterns from left to right */
  size_t estimates;      /* that the planner has made so far */
  bool greedy;           /* the query was too large to search */
  bool proved_empty;
  const rdfcard_method *methods; /* by step, for RDFCARD_COST_METHODS; otherwise NULL */
} rdfcard_plan;

/* Costs the engine's own plan, which may leave out patterns. `options` may be NULL.
 * Errors: those of rdfcard_estimator_run. */
RDFCARD_API rdfcard_status rdfcard_planner_cost(rdfcard_planner *planner, const uint32_t *steps,
                                                size_t step_count,
                                                const rdfcard_plan_options *options,
                                                rdfcard_plan *plan, rdfcard_error *error);

/* Finds the cheapest plan that has a cross product only between unconnected parts of the query:
 * docs/planning.md. `options` may be NULL. Errors: those of rdfcard_estimator_run. */
RDFCARD_API rdfcard_status rdfcard_planner_best(rdfcard_planner *planner,
                                                const rdfcard_plan_options *options,
                                                rdfcard_plan *plan, rdfcard_error *error);

/* Whole queries, for engines that join by nested loops ----------------------------------------- */

/* The parts of a query's algebra. Each comment lists the children, which are terms or parts. */
typedef enum {
  /* Elements. They stand in a group, or in another part that lists "elements". */
  RDFCARD_PART_TRIPLE = 0,   /* subject, predicate, object */
  RDFCARD_PART_PATH = 1,     /* subject, path, object */
  RDFCARD_PART_GROUP = 2,    /* elements */
  RDFCARD_PART_UNION = 3,    /* groups */
  RDFCARD_PART_GRAPH = 4,    /* a name, elements */
  RDFCARD_PART_OPTIONAL = 5, /* elements */
  RDFCARD_PART_MINUS = 6,    /* elements */
  RDFCARD_PART_BIND = 7,     /* an expression, a variable */
  RDFCARD_PART_VALUES = 8,   /* a ROW of variables, ROWs of constants and UNDEFINED */
  RDFCARD_PART_SELECT = 9,   /* a PROJECTION, a GROUP; optionally GROUP_BY, ORDER_BY, LIMIT */
  RDFCARD_PART_SELECT_DISTINCT = 10,

  /* What only the engine can run: a ROW of the variables that it needs, and a ROW of those that it
   * binds. Its name is the number of rows that it gives for one. Without a name, nothing crosses
   * it. */
  RDFCARD_PART_OPAQUE = 11,

  /* An expression. It stands among the elements, and is for the whole group. */
  RDFCARD_PART_FILTER = 12,

  RDFCARD_PART_ROW = 13,
  RDFCARD_PART_UNDEFINED = 14,
  RDFCARD_PART_PROJECTION = 15, /* variables and ALIASes; none for all */
  RDFCARD_PART_ALIAS = 16,      /* an expression, a variable */
  RDFCARD_PART_GROUP_BY = 17,   /* variables */
  RDFCARD_PART_ORDER_BY = 18,   /* variables */
  RDFCARD_PART_LIMIT = 19,      /* none; its name is the number */

  /* An expression is a term or one of these. */
  RDFCARD_PART_CALL = 20,   /* arguments; its name is SPARQL's, as "<=" or "REGEX", or an IRI */
  RDFCARD_PART_EXISTS = 21, /* elements */

  /* A path is an IRI or one of these. */
  RDFCARD_PART_SEQUENCE = 22,
  RDFCARD_PART_ALTERNATIVE = 23,
  RDFCARD_PART_INVERSE = 24,
  RDFCARD_PART_NEGATED = 25, /* IRIs, and INVERSEs of them */
  RDFCARD_PART_ANY_NUMBER = 26,
  RDFCARD_PART_ONE_OR_MORE = 27,
  RDFCARD_PART_AT_MOST_ONE = 28
} rdfcard_part;

/* Makes a query from an engine's algebra, in prefix order: open a part, add its children, close it.
 * It starts inside the query's outermost group. Elements are numbered from 0 as they are opened.
 * The first error is kept, and given by rdfcard_builder_finish. */
typedef struct rdfcard_builder rdfcard_builder;

RDFCARD_API rdfcard_status rdfcard_builder_new(rdfcard_builder **builder, rdfcard_error *error);

/* `name` is NULL but for a CALL, a LIMIT and an OPAQUE. */
RDFCARD_API void rdfcard_builder_open(rdfcard_builder *builder, rdfcard_part part,
                                      const char *name);
RDFCARD_API void rdfcard_builder_add_term(rdfcard_builder *builder, const rdfcard_term *term);
RDFCARD_API void rdfcard_builder_close(rdfcard_builder *builder);

/* Frees the builder, whatever happens. The query is SELECT * over the group, and can be estimated
 * and counted too. Errors: ARGUMENT, for children that do not fit their part; LIMIT. */
RDFCARD_API rdfcard_status rdfcard_builder_finish(rdfcard_builder *builder, rdfcard_query **query,
                                                  rdfcard_error *error);

/* Reads the engine's index for an element, which is a triple with one variable. It gives the number
 * of matches, but stops at `limit`; or SIZE_MAX to decline. For the first `value_count` it writes
 * the variable's value, as a VARIABLE if it is a blank node. The text must last until the next
 * call. */
typedef size_t (*rdfcard_scan_fn)(void *context, size_t element, size_t limit, rdfcard_term *values,
                                  size_t value_count);

typedef struct {
  size_t size;
  const uint64_t *bound_variables;
  double limit; /* the rows that will be read, if the engine then stops; 0 for all */

  /* The engine's nanoseconds for passing on a row. Planning then takes a small share of the time
   * that the query is expected to. With 0 it does not mind the time. */
  double row_time;

  /* The store matches literals by value, so the pattern that comes first decides which of them a
   * variable gets. A query in which that could show is left as it is. */
  bool matches_values;

  /* The engine passes bindings into inner groups even where the standard does not. A query in which
   * that could show is left as it is. */
  bool leaks_bindings;

  /* The engine joins a triple by a hash table where that is cheaper than looking up each row. */
  bool hashes_triples;

  /* The engine puts the IRIs of ?x = <a> and ?x IN (<a>, <b>) into the patterns, and so tests no
   * row for such a filter. */
  bool binds_equalities;

  /* Optional. A costly query's constants are looked up with it. It must not call the estimator. */
  rdfcard_scan_fn scan;
  void *context;

  /* For bushy plans: the engine can join triples on their own, and hash up to this many of
   * their rows. With 0, or without hashes_triples, there is no such side. */
  double most_side_rows;
} rdfcard_order_options;

/* The arrays are by element, and live until the estimator's next use. */
typedef struct {
  size_t size;
  bool changed;
  bool must_stay; /* by the options, another order could give other answers */
  double cost;    /* of the groups that had a choice, in the unit of the cost models */
  size_t element_count;
  const uint32_t *ranks; /* a group's elements run by rising rank, and with equal ones as given */
  const double *rows; /* after the element, for all rows that reach its group; NAN if not known */

  /* The one or more triples of a hashed side share a number from 1 up, and follow each other in
   * rank. Any other element has 0. On its own, a side is joined by rising side rank. */
  const uint32_t *sides;
  const uint32_t *side_ranks;

  /* What the whole query can cost in this order if any constants but its predicates are changed; or
   * INFINITY. If that is little, the order can be kept for all queries of the shape. */
  double most_cost;
} rdfcard_order;

/* Orders the elements of every group of a query from rdfcard_builder_finish: docs/planning.md. Give
 * them in the order that the engine would use, which is kept unless another is clearly cheaper.
 * Either options may be NULL. Errors: UNSUPPORTED in the expected mode; those of
 * rdfcard_estimator_run. */
RDFCARD_API rdfcard_status rdfcard_estimator_order(rdfcard_estimator *estimator,
                                                   const rdfcard_query *query,
                                                   const rdfcard_estimate_options *estimate_options,
                                                   const rdfcard_order_options *options,
                                                   rdfcard_order *order, rdfcard_error *error);

/* For engines that take only text, and join in the order written ------------------------------- */

/* Gives the text of any parsed query in a better order, to be released with rdfcard_string_free.
 * Either options may be NULL; the cost model is then nested loops. With that model, whole groups
 * are ordered as by rdfcard_estimator_order. With another, a quantile, `exhaustive` or the expected
 * mode, each basic graph pattern gets its best left-deep order, and a cost callback's patterns are
 * numbered within it. Errors: those of rdfcard_estimator_run. */
RDFCARD_API rdfcard_status rdfcard_query_reorder(rdfcard_estimator *estimator,
                                                 const rdfcard_query *query,
                                                 const rdfcard_estimate_options *estimate_options,
                                                 const rdfcard_plan_options *plan_options,
                                                 char **text, rdfcard_error *error);

/* Hears of an operand or a filter, in words for people that may change. It stands inside the
 * latest one of a lower depth. The rows and the cost are those of its group so far, or NAN. */
typedef void (*rdfcard_step_fn)(void *context, const char *text, unsigned depth, double rows,
                                double cost);

/* Lists the steps of a parsed query in their best order for nested loops, as `rdfcard plan` does.
 * Either options may be NULL; of the second, only the bound variables count. `hear` must not call
 * the estimator. Errors: those of rdfcard_estimator_order. */
RDFCARD_API rdfcard_status rdfcard_query_list_steps(
    rdfcard_estimator *estimator, const rdfcard_query *query,
    const rdfcard_estimate_options *estimate_options, const rdfcard_plan_options *plan_options,
    rdfcard_step_fn hear, void *context, rdfcard_error *error);

#ifdef __cplusplus
}
#endif

#endif
