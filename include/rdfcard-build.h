/* librdfcard-build: reads RDF files and summarizes them.
 *
 *   rdfcard_graph_load -> rdfcard_summary_build -> rdfcard_summary_save
 *
 * The rules of rdfcard.h on errors and on structs that grow hold here too, and the handles are
 * those of librdfcard, which must be of the same version.
 *
 * A cancellation is heeded between passes over the graph, so it can take as long as one of those.
 *
 * Caveats. This library is for tools and batch jobs, not for a server's own process. METIS replaces
 * the SIGTERM and SIGABRT handlers while it runs and reseeds rand(); calls to it are serialized,
 * and the calling thread blocks SIGTERM meanwhile, as any other thread should.
 * serd and raptor do not survive a failed allocation, and raptor resets libxml2's global state. */
#ifndef RDFCARD_BUILD_H
#define RDFCARD_BUILD_H

#include "rdfcard.h"

#ifdef __cplusplus
extern "C" {
#endif

/* Hears of long work, on the calling thread. `done` counts `unit`s, such as "triples". */
typedef void (*rdfcard_progress_fn)(void *context, const char *phase, uint64_t done,
                                    const char *unit);

/* Hears of something that is no failure but that a person should know, on the calling thread. */
typedef void (*rdfcard_note_fn)(void *context, const char *note);

/* Reading -------------------------------------------------------------------------------------- */

typedef struct {
  size_t size;
  const char *syntax;   /* "ntriples", "nquads", "turtle", "trig" or "rdfxml"; default: detected */
  const char *base_iri; /* default: each file's own file: IRI */
  unsigned threads;     /* default: one per processor */
  rdfcard_progress_fn progress;
  rdfcard_note_fn note;
  void *context; /* for both callbacks */

  bool lenient;            /* skip bad lines, as docs/input.md describes, and note them */
  uint64_t *skipped_lines; /* if not NULL, their number is added to it */

  const rdfcard_cancellation *cancellation;

  /* NULL, or an entry for each path: NULL, or the IRI of the graph that gets that path's triples.
   * Those that have a graph's name of their own keep it. */
  const char *const *graph_names;

  /* Default: the union, unless an index among the paths has another. */
  rdfcard_default_graph default_graph;
} rdfcard_load_options;

/* Reads RDF files, plain or compressed, or folders of them, into one graph; "-" is standard input.
 * Duplicates count once, named graphs are kept, and a blank node belongs to its file. A path may
 * also be a .rci index. `options` may be NULL. Release the graph with rdfcard_graph_close. Errors:
 * SYNTAX, UNSUPPORTED, LIMIT, and those of rdfcard_graph_open. */
RDFCARD_API rdfcard_status rdfcard_graph_load(const char *const *paths, size_t path_count,
                                              const rdfcard_load_options *options,
                                              rdfcard_graph **graph, rdfcard_error *error);

typedef struct {
  size_t size;
  unsigned threads; /* default: one per processor; the result does not depend on it */
} rdfcard_change_options;

/* Makes a graph that also has what follows by the RDFS rules for subclass, subproperty, domain and
 * range, as an engine that reasons sees it. `options` may be NULL. Errors: LIMIT. */
RDFCARD_API rdfcard_status rdfcard_graph_saturate(const rdfcard_graph *graph,
                                                  const rdfcard_change_options *options,
                                                  rdfcard_graph **saturated, rdfcard_error *error);

/* Makes a graph that lacks the triples of `removed` and then has those of `added`; either may be
 * NULL, as may `options`. A blank node with a label is the graph's node of that label, in the file
 * of the same number; one without is a new node. A triple with a graph's name leaves or joins that
 * graph. One without is removed from all graphs if the default graph is their union. Errors: LIMIT.
 */
RDFCARD_API rdfcard_status rdfcard_graph_change(const rdfcard_graph *graph,
                                                const rdfcard_graph *added,
                                                const rdfcard_graph *removed,
                                                const rdfcard_change_options *options,
                                                rdfcard_graph **changed, rdfcard_error *error);

/* Summarizing ---------------------------------------------------------------------------------- */

typedef enum {
  RDFCARD_DIRECTION_BOTH = 0,
  RDFCARD_DIRECTION_OUT = 1,
  RDFCARD_DIRECTION_IN = 2
} rdfcard_direction;

/* The number of bins of a degree histogram of the typed method. Later rules override earlier. */
typedef struct {
  const char *predicate; /* an IRI without angle brackets, or NULL for all predicates */
  rdfcard_direction direction;
  uint32_t bins; /* 0 for the Freedman-Diaconis rule */
} rdfcard_histogram_rule;

typedef struct {
  size_t size;
  const char *method;     /* "split" (default), "typed", or one of docs/quotients.md */
  const char *bucket_map; /* a file of lines "term, tab, bucket name", in place of a method */
  uint64_t edges;         /* the most triples of the summary graph; default 50,000, typed 30,000 */
  uint64_t seed;
  unsigned threads; /* default: one per processor; the result does not depend on it */
  rdfcard_progress_fn progress;
  rdfcard_note_fn note;
  void *context; /* for both callbacks */

  /* For the typed method. */
  uint32_t partitions; /* default 10 */
  const rdfcard_histogram_rule *histogram_rules;
  size_t histogram_rule_count;

  const rdfcard_cancellation *cancellation;

  /* A summary holds a sample of the data's strings and IRIs, for filters on text. This keeps it
   * out, also through updates. The names of predicates and classes stay. */
  bool no_text;
} rdfcard_build_options;

/* Finds what is wrong with options before a large graph has been read. */
RDFCARD_API rdfcard_status rdfcard_build_options_check(const rdfcard_build_options *options,
                                                       rdfcard_error *error);

/* Summarizes a graph. The same graph and options give the same bytes. `options` may be NULL. The
 * summary does not refer to the graph; release it with rdfcard_summary_close.
 * Errors: IO and SYNTAX (of the bucket map), LIMIT. */
RDFCARD_API rdfcard_status rdfcard_summary_build(const rdfcard_graph *graph,
                                                 const rdfcard_build_options *options,
                                                 rdfcard_summary **summary, rdfcard_error *error);

/* Beyond memory -------------------------------------------------------------------------------- */

typedef struct {
  size_t size;
  uint64_t memory;     /* the bytes to keep to: at least 64 MiB; default 1 GiB */
  const char *scratch; /* a folder for the working files; default: that of the output */
} rdfcard_disk_options;

/* These write the index or the summary of RDF files within a memory limit, by working on disk:
 * docs/large-graphs.md. The only method is "split". The working files are removed whatever is
 * returned. Any options may be NULL. Errors: those of rdfcard_graph_load. LIMIT says how much
 * memory it takes. */
RDFCARD_API rdfcard_status rdfcard_graph_build_file(const char *const *paths, size_t path_count,
                                                    const rdfcard_load_options *load,
                                                    const rdfcard_disk_options *disk,
                                                    const char *output, rdfcard_error *error);
RDFCARD_API rdfcard_status rdfcard_summary_build_file(const char *const *paths, size_t path_count,
                                                      const rdfcard_load_options *load,
                                                      const rdfcard_build_options *build,
                                                      const rdfcard_disk_options *disk,
                                                      const char *output, rdfcard_error *error);

/* Updating ------------------------------------------------------------------------------------- */

typedef struct {
  size_t size;
  unsigned threads; /* default: one per processor; the result does not depend on it */
  rdfcard_progress_fn progress;
  rdfcard_note_fn note;
  void *context; /* for both callbacks */
  const rdfcard_cancellation *cancellation;
} rdfcard_update_options;

/* Makes the summary of `after` from that of `before`, without choosing the buckets again; `after`
 * usually comes from rdfcard_graph_change. The old summary stays as it is, so other threads may go
 * on using it. `options` may be NULL. Errors: FOREIGN_FILE (the summary is not of `before`), LIMIT,
 * NEWER_VERSION, and those of rdfcard_summary_verify. */
RDFCARD_API rdfcard_status rdfcard_summary_update(const rdfcard_summary *summary,
                                                  const rdfcard_graph *before,
                                                  const rdfcard_graph *after,
                                                  const rdfcard_update_options *options,
                                                  rdfcard_summary **updated, rdfcard_error *error);

/* Pictures ------------------------------------------------------------------------------------- */

typedef struct {
  size_t size;
  uint32_t boxes; /* the most to show, up to 500; default 12 */
} rdfcard_draw_options;

/* Draws a summary without its data, as input for Graphviz, to be released with
 * rdfcard_string_free. Buckets share a box if they have the same main class, or without one the
 * same main predicate. `options` may be NULL. */
RDFCARD_API rdfcard_status rdfcard_summary_draw(const rdfcard_summary *summary,
                                                const rdfcard_draw_options *options, char **dot,
                                                rdfcard_error *error);

/* Workloads ------------------------------------------------------------------------------------ */

/* Queries to measure an estimator with. Threads may share one. */
typedef struct rdfcard_workload rdfcard_workload;

/* What it points to lives as long as the workload. */
typedef struct {
  size_t size;
  const char *id;
  const char *problem; /* why it cannot be read, with file and place; all below is then NULL */
  const char *shape;
  const char *count; /* the true one in decimal, or NULL */
  const char *text;
  const rdfcard_query *query;
} rdfcard_workload_entry;

/* Reads a table, a log, a .rq file or a folder of those: docs/input.md. The options are for all its
 * queries, and may be NULL. Errors: IO; SYNTAX, if it is no workload. */
RDFCARD_API rdfcard_status rdfcard_workload_open(const char *path,
                                                 const rdfcard_parse_options *options,
                                                 rdfcard_workload **workload, rdfcard_error *error);

RDFCARD_API size_t rdfcard_workload_size(const rdfcard_workload *workload);

/* Entries are numbered from 0. Those with a problem come last. */
RDFCARD_API rdfcard_status rdfcard_workload_get(const rdfcard_workload *workload, size_t number,
                                                rdfcard_workload_entry *entry,
                                                rdfcard_error *error);

RDFCARD_API void rdfcard_workload_close(rdfcard_workload *workload);

#ifdef __cplusplus
}
#endif

#endif
