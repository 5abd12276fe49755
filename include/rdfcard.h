/* librdfcard: cardinality estimates for SPARQL queries from a summary of an RDF graph.
 *
 * A summary (.rcs) groups the terms of a graph into buckets and counts the triples between buckets.
 * An index (.rci) is the graph itself. librdfcard-build (rdfcard-build.h) makes both; this library
 * opens them and answers questions:
 *
 *   rdfcard_summary_open -> rdfcard_estimator_new -> rdfcard_estimator_run, once per query
 *
 * Threads. The library has no global state. Any number of threads may share a summary, a graph or
 * a query. An estimator holds working memory and belongs to one thread at a time.
 *
 * Errors. The library never prints, exits or aborts. A function that can fail returns a status,
 * sets its output handle to NULL, and describes the failure in `error`, which may be NULL. Every
 * such function may return RDFCARD_ERR_MEMORY and RDFCARD_ERR_ARGUMENT. Functions that free accept
 * NULL.
 *
 * Structs that grow. A struct whose first member is `size` may gain members at its end. Zero it and
 * set `size`, as RDFCARD_INIT does; zero always means "the default".
 *
 * Stack. A call needs 96 KiB of free stack, so a thread with 128 KiB will do. A query that needs
 * more, such as a chain of hundreds of patterns, uses what the thread has, and gives
 * RDFCARD_ERR_LIMIT if that is too little. On a coroutine's stack, whose end is not known, it gets
 * no more than the 96 KiB.
 *
 * Caveats.
 * - The `exact` option computes in GMP rationals, and GMP aborts when it runs out of memory.
 * - An index is memory-mapped. Replace it by renaming a new file over it, as rdfcard_graph_save
 *   does: shortening it in place raises SIGBUS in its readers. A summary has no such hazard.
 * - A summary knows terms by fingerprint, and takes about one absent term in 250 million for a
 *   present one. */
#ifndef RDFCARD_H
#define RDFCARD_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

#if defined(__GNUC__)
#define RDFCARD_API __attribute__((visibility("default")))
#else
#define RDFCARD_API
#endif

/* The version of this header. rdfcard_version gives that of the library that runs. */
#define RDFCARD_VERSION_MAJOR 0
#define RDFCARD_VERSION_MINOR 2
#define RDFCARD_VERSION_PATCH 0
#define RDFCARD_VERSION "0.2.0"
#define RDFCARD_VERSION_NUMBER                                                                     \
  (RDFCARD_VERSION_MAJOR * 1000000 + RDFCARD_VERSION_MINOR * 1000 + RDFCARD_VERSION_PATCH)
#define RDFCARD_VERSION_AT_LEAST(major, minor, patch)                                              \
  (RDFCARD_VERSION_NUMBER >= (major)*1000000 + (minor)*1000 + (patch))

/* Initializes a struct that grows: rdfcard_estimate result = RDFCARD_INIT(rdfcard_estimate); */
#if defined(__cplusplus) && __cplusplus >= 201402L
extern "C++" {
template <typename Struct> constexpr Struct rdfcard_initialized() noexcept {
  Struct value{};
  value.size = sizeof value;
  return value;
}
}
#define RDFCARD_INIT(type)                                                                         \
  { rdfcard_initialized<type>() }
#else
#define RDFCARD_INIT(type)                                                                         \
  { .size = sizeof(type) }
#endif

/* Status and errors ---------------------------------------------------------------------------- */

typedef enum {
  RDFCARD_OK = 0,
  RDFCARD_ERR_MEMORY = 1,        /* an allocation failed */
  RDFCARD_ERR_ARGUMENT = 2,      /* the caller broke a rule of this header */
  RDFCARD_ERR_IO = 3,            /* a file could not be read or written */
  RDFCARD_ERR_SYNTAX = 4,        /* text is not valid in its language */
  RDFCARD_ERR_UNSUPPORTED = 5,   /* valid input that rdfcard does not handle */
  RDFCARD_ERR_LIMIT = 6,         /* input passes a documented limit */
  RDFCARD_ERR_FOREIGN_FILE = 7,  /* not the kind of file that was asked for */
  RDFCARD_ERR_NEWER_VERSION = 8, /* written by a later rdfcard */
  RDFCARD_ERR_TRUNCATED = 9,     /* the file ends early */
  RDFCARD_ERR_CORRUPT = 10,      /* a checksum or a consistency check failed */
  RDFCARD_ERR_CANCELLED = 11     /* the call's cancellation was requested */
} rdfcard_status;

typedef struct {
  rdfcard_status status;
  uint32_t column;    /* from 1, or 0 when unknown */
  uint64_t line;      /* from 1, or 0 when unknown */
  char message[1024]; /* for people: file, place and cause */
} rdfcard_error;

/* The version of the library, written as RDFCARD_VERSION is. */
RDFCARD_API const char *rdfcard_version(void);

/* A few words on a status. The text is static. */
RDFCARD_API const char *rdfcard_status_describe(rdfcard_status status);

/* Cancelling ----------------------------------------------------------------------------------- */

/* Ends long calls from another thread. Put it in their options: once it is requested, each of them
 * soon gives RDFCARD_ERR_CANCELLED, and so does any later one until it is reset. The handles that
 * such a call worked on stay usable. It must outlive the calls, and the planners, that have it. */
typedef struct rdfcard_cancellation rdfcard_cancellation;

RDFCARD_API rdfcard_status rdfcard_cancellation_new(rdfcard_cancellation **cancellation,
                                                    rdfcard_error *error);

/* Any thread may call these two at any time, also from a signal handler. */
RDFCARD_API void rdfcard_cancellation_request(rdfcard_cancellation *cancellation);
RDFCARD_API void rdfcard_cancellation_reset(rdfcard_cancellation *cancellation);

RDFCARD_API void rdfcard_cancellation_free(rdfcard_cancellation *cancellation);

/* Summaries ------------------------------------------------------------------------------------ */

typedef struct rdfcard_summary rdfcard_summary;

/* What a query sees outside GRAPH, unless it has FROM: docs/datasets.md. "The graph" in this header
 * is that one. */
typedef enum {
  RDFCARD_DEFAULT_GRAPH_UNKNOWN = 0, /* a file that knows no named graphs; GRAPH is guessed at */
  RDFCARD_DEFAULT_GRAPH_UNION = 1,   /* all triples, each once */
  RDFCARD_DEFAULT_GRAPH_UNNAMED = 2  /* the triples that stand without a graph's name */
} rdfcard_default_graph;

typedef struct {
  size_t size;
  uint64_t triples;
  uint64_t terms;
  uint64_t predicates;
  uint64_t classes;
  uint64_t buckets;
  uint64_t edges;     /* triples of the summary graph */
  uint64_t bytes;     /* of the file */
  uint64_t seed;      /* that it was built with */
  const char *method; /* lives as long as the summary */
  uint32_t format_version;

  /* Since the buckets were chosen: docs/updating.md. */
  uint64_t updates;
  uint64_t added_triples;
  uint64_t removed_triples;
  uint64_t placed_terms; /* new ones, put in the buckets that there were */
  double drift;          /* the triples added and removed, over those that there were */
  bool rebuild_advised;

  uint64_t named_graphs;
  uint64_t quads; /* the triples of each of those, added up */
  rdfcard_default_graph default_graph;

  bool has_text; /* it may hold some of the data's strings and IRIs */
} rdfcard_summary_info;

/* Opens a .rcs file. The term table of a large file is read and verified block by block on first
 * use, so an estimate can report damage that opening did not see.
 * Errors: IO, FOREIGN_FILE, NEWER_VERSION, TRUNCATED, CORRUPT. */
RDFCARD_API rdfcard_status rdfcard_summary_open(const char *path, rdfcard_summary **summary,
                                                rdfcard_error *error);

/* Opens a copy of the bytes of a .rcs file, for engines that keep it in their own storage.
 * Errors: those of rdfcard_summary_open, less IO. */
RDFCARD_API rdfcard_status rdfcard_summary_open_memory(const void *bytes, size_t length,
                                                       rdfcard_summary **summary,
                                                       rdfcard_error *error);

/* Reads and verifies every byte. Afterwards the summary never touches its file again.
 * Errors: IO, TRUNCATED, CORRUPT. */
RDFCARD_API rdfcard_status rdfcard_summary_verify(const rdfcard_summary *summary,
                                                  rdfcard_error *error);

/* Writes a .rcs file. Whatever happens, `path` holds either its old content or all of the new.
 * Errors: those of rdfcard_summary_verify. */
RDFCARD_API rdfcard_status rdfcard_summary_save(const rdfcard_summary *summary, const char *path,
                                                rdfcard_error *error);

RDFCARD_API rdfcard_status rdfcard_summary_get_info(const rdfcard_summary *summary,
                                                    rdfcard_summary_info *info);

/* Free the summary's estimators and sources first. */
RDFCARD_API void rdfcard_summary_close(rdfcard_summary *summary);

/* Queries -------------------------------------------------------------------------------------- */

typedef struct rdfcard_query rdfcard_query;

typedef struct {
  size_t size;
  const char *name;     /* stands for the text in error messages; default "query" */
  const char *base_iri; /* resolves relative IRIs until a BASE; by default they stay as written */
  uint64_t first_line;  /* the line that the text starts on, in a larger file; default 1 */

  /* The PREFIX or @prefix declarations that an endpoint supplies. Other text among them is passed
   * over. The query's own declarations come after these. */
  const char *prefixes;

  /* More predicates that an engine computes, and more that are hints to it, than those in
   * docs/queries.md. Each is the start of their IRIs, such as a namespace. Unless the graph has
   * such a predicate, the first kind is guessed at and the second is ignored. */
  const char *const *property_functions;
  size_t property_function_count;
  const char *const *hints;
  size_t hint_count;
} rdfcard_parse_options;

/* Parses a SPARQL 1.1 query. `text` is UTF-8 and is not kept; `options`
 * may be NULL. A query belongs to no summary or graph.
 * Errors: SYNTAX, LIMIT. */
RDFCARD_API rdfcard_status rdfcard_query_parse(const char *text, size_t length,
                                               const rdfcard_parse_options *options,
                                               rdfcard_query **query, rdfcard_error *error);

RDFCARD_API void rdfcard_query_free(rdfcard_query *query);

/* Graphs --------------------------------------------------------------------------------------- */

typedef struct rdfcard_graph rdfcard_graph;

typedef struct {
  size_t size;
  uint64_t triples;
  uint64_t terms;
  uint64_t predicates;

  uint64_t named_graphs;
  uint64_t quads; /* the triples of each of those, added up */
  rdfcard_default_graph default_graph;
} rdfcard_graph_info;

/* Maps a .rci file and verifies all of it.
 * Errors: IO, FOREIGN_FILE, NEWER_VERSION, TRUNCATED, CORRUPT. */
RDFCARD_API rdfcard_status rdfcard_graph_open(const char *path, rdfcard_graph **graph,
                                              rdfcard_error *error);

/* Writes a .rci file, with the guarantee of rdfcard_summary_save. Errors: IO. */
RDFCARD_API rdfcard_status rdfcard_graph_save(const rdfcard_graph *graph, const char *path,
                                              rdfcard_error *error);

RDFCARD_API rdfcard_status rdfcard_graph_get_info(const rdfcard_graph *graph,
                                                  rdfcard_graph_info *info);

/* Whether the summary was made from exactly this graph. */
RDFCARD_API bool rdfcard_summary_matches(const rdfcard_summary *summary,
                                         const rdfcard_graph *graph);

/* Counts the answers of a query without listing them, and gives the number in decimal, to be
 * released with rdfcard_string_free. A step is one candidate for one variable; a `step_limit` of 0
 * means none, and a dense cyclic query can then take very long.
 * Errors: LIMIT; UNSUPPORTED, for a construct that cannot be evaluated on this graph alone, or
 * whose result each engine may choose. */
RDFCARD_API rdfcard_status rdfcard_graph_count(const rdfcard_graph *graph,
                                               const rdfcard_query *query, uint64_t step_limit,
                                               char **count, rdfcard_error *error);

typedef struct {
  size_t size;
  uint64_t step_limit; /* default: none */
  const char *now;     /* what NOW() gives, as an xsd:dateTime; default: the time of the call */
  const rdfcard_cancellation *cancellation;
} rdfcard_count_options;

typedef struct {
  size_t size;
  char *decimal; /* to be released with rdfcard_string_free */

  /* NULL if the standard allows no other count. Otherwise this is one of those that it allows, and
   * the static text names what an engine may choose, such as "REDUCED" or "RAND". */
  const char *choice;
} rdfcard_count;

/* rdfcard_graph_count with options, which may be NULL. It also counts where an engine may choose.
 * Errors: LIMIT, CANCELLED; UNSUPPORTED, before any work, for a construct that cannot be evaluated
 * on this graph alone, and later for a value that passes a limit of docs/queries.md. */
RDFCARD_API rdfcard_status rdfcard_graph_count_with(const rdfcard_graph *graph,
                                                    const rdfcard_query *query,
                                                    const rdfcard_count_options *options,
                                                    rdfcard_count *count, rdfcard_error *error);

RDFCARD_API void rdfcard_graph_close(rdfcard_graph *graph);

RDFCARD_API void rdfcard_string_free(char *string);

/* Sources -------------------------------------------------------------------------------------- */

/* The data that the sampled mode reads. Threads may share a source; they then call its callbacks
 * at the same time. */
typedef struct rdfcard_source rdfcard_source;

/* An engine's own indexes. A term has an id of the engine's choice, which is never 0. A pattern is
 * three ids (subject, predicate, object), of which any may be 0 for "any term". Triples are a set,
 * and must not change during an estimate. A callback that fails ends the estimate with
 * RDFCARD_ERR_IO. Terms are written as in canonical N-Triples: docs/input.md. */
typedef struct {
  size_t size;
  void *context;

  /* Sets `id`, to 0 if no triple has the term. */
  rdfcard_status (*find_term)(void *context, const char *term, size_t length, uint64_t *id);

  /* The text must last until this thread's next callback. */
  rdfcard_status (*term_text)(void *context, uint64_t id, const char **term, size_t *length);

  /* The exact number of triples that match. */
  rdfcard_status (*count)(void *context, const uint64_t pattern[3], uint64_t *count);

  /* Writes three ids for each of `count` places among the triples that match. Those are numbered
   * from 0 in any fixed order. The places never descend. */
  rdfcard_status (*read)(void *context, const uint64_t pattern[3], const uint64_t *places,
                         size_t count, uint64_t *triples);

  /* The summary is of exactly these triples, so what it rules out need not be searched. Leave it
   * false if they may have changed: results are then as right, but take more work. */
  bool summarized;

  /* `count` and `read` for the named graphs, with the graph's name as a fourth id. Give both or
   * neither; without them, GRAPH and FROM are guessed at. `find_term` must know their terms too. */
  rdfcard_status (*count_quads)(void *context, const uint64_t pattern[4], uint64_t *count);
  rdfcard_status (*read_quads)(void *context, const uint64_t pattern[4], const uint64_t *places,
                               size_t count, uint64_t *quads);
} rdfcard_source_callbacks;

/* Takes time and memory in proportion to the graph's size. The graph need not be the one that was
 * summarized. Both must outlive the source. Errors: those of rdfcard_summary_verify. */
RDFCARD_API rdfcard_status rdfcard_source_from_graph(const rdfcard_summary *summary,
                                                     const rdfcard_graph *graph,
                                                     rdfcard_source **source, rdfcard_error *error);

/* Copies the struct. The summary must outlive the source. */
RDFCARD_API rdfcard_status rdfcard_source_from_callbacks(const rdfcard_summary *summary,
                                                         const rdfcard_source_callbacks *callbacks,
                                                         rdfcard_source **source,
                                                         rdfcard_error *error);

RDFCARD_API void rdfcard_source_free(rdfcard_source *source);

/* Estimates ------------------------------------------------------------------------------------ */

typedef struct rdfcard_estimator rdfcard_estimator;

typedef enum {
  RDFCARD_MODE_DEFAULT = 0,  /* sampled if the estimator has a source, else refined */
  RDFCARD_MODE_EXPECTED = 1, /* the mean over all graphs that have this summary */
  RDFCARD_MODE_REFINED = 2,  /* that, corrected by the summary's statistics */
  RDFCARD_MODE_SAMPLED = 3   /* from a sample of the data, which the summary guides */
} rdfcard_mode;

typedef struct {
  size_t size;
  rdfcard_mode mode;
  bool variance; /* also compute the variance over all graphs that have this summary */
  bool exact;    /* compute in rationals; implies RDFCARD_MODE_EXPECTED */
  bool explain;  /* also say how the number came about */

  /* Work is counted in steps of about a nanosecond, never by a clock, so a query always gets the
   * same result. The defaults are 50 million and 500 million; docs/sampled.md has those of the
   * sampled mode. With `exact`, a step may take 40 nanoseconds, or 10 for the variance. */
  uint64_t work_limit;
  uint64_t variance_work_limit;

  uint64_t seed; /* of the sample */

  const char *now; /* what NOW() gives, as an xsd:dateTime; default: the time of the call */
  const rdfcard_cancellation *cancellation;
} rdfcard_estimate_options;

/* Strings live until the estimator's next run or its end. */
typedef struct {
  size_t size;
  double estimate;   /* finite, and never negative */
  rdfcard_mode mode; /* that made it */
  bool approximate;  /* a limit cut the computation short */
  bool proved_empty; /* the graph has no answer */

  bool has_variance;
  bool variance_approximate;
  double variance;
  double expectation; /* the mean that the variance is about, in any mode */

  const char *exact_expectation; /* such as "17/6"; NULL unless asked for and within the limit */
  const char *exact_variance;
  const char *unknown_term; /* a constant that the graph lacks, as in N-Triples, or NULL */
  uint64_t work;            /* steps spent */

  /* Refined and sampled estimates: the true count is in this range nine times out of ten. */
  bool has_interval;
  bool counted; /* the estimate is the true count, as far as a double can hold it */
  double low;
  double high;
  const char *explanation; /* lines for people, whose wording may change; NULL unless asked for */

  /* For people: the constructs whose effect was only guessed at, such as "REGEX" or "SERVICE". */
  const char *const *guessed;
  size_t guessed_count;

  /* The summarized graph has no more answers than this: docs/bounds.md. It may be INFINITY. Neither
   * `estimate` nor `high` passes it, except in the expected mode, or with a source of other data.
   */
  double at_most;
} rdfcard_estimate;

/* The summary must outlive the estimator. */
RDFCARD_API rdfcard_status rdfcard_estimator_new(const rdfcard_summary *summary,
                                                 rdfcard_estimator **estimator,
                                                 rdfcard_error *error);

/* Lends the estimator a source of the same summary, or with NULL takes it back. Set it again after
 * an engine has given its ids to other terms. */
RDFCARD_API rdfcard_status rdfcard_estimator_set_source(rdfcard_estimator *estimator,
                                                        const rdfcard_source *source,
                                                        rdfcard_error *error);

/* Estimates the number of answers. `options` may be NULL. The estimator stays usable after a
 * failure. The answers of ASK are 0 or 1, and those of CONSTRUCT its triples.
 * Errors: those of rdfcard_summary_verify; CANCELLED; LIMIT, of the stack; UNSUPPORTED, for
 * DESCRIBE, and for the expected mode or the variance of more than a basic graph pattern. */
RDFCARD_API rdfcard_status rdfcard_estimator_run(rdfcard_estimator *estimator,
                                                 const rdfcard_query *query,
                                                 const rdfcard_estimate_options *options,
                                                 rdfcard_estimate *result, rdfcard_error *error);

RDFCARD_API void rdfcard_estimator_free(rdfcard_estimator *estimator);

/* "expected" and so on, or NULL for a value that is no mode. The text is static. */
RDFCARD_API const char *rdfcard_mode_name(rdfcard_mode mode);

/* Errors of estimates -------------------------------------------------------------------------- */

/* The larger of the two over the smaller, both first raised to at least 1. */
RDFCARD_API double rdfcard_qerror(double estimate, double count);

/* An upper bound on the share of the graphs with this summary on which the q-error of the
 * expectation is `qerror` or more (Chebyshev's inequality). It says nothing certain about the one
 * real graph. */
RDFCARD_API double rdfcard_bound_probability(double expectation, double variance, double qerror);

/* The inverse: the least q-error that this bound shows to hold on a share `confidence` of those
 * graphs. NaN unless 0 <= confidence < 1. */
RDFCARD_API double rdfcard_bound_qerror(double expectation, double variance, double confidence);

#ifdef __cplusplus
}
#endif

#endif
