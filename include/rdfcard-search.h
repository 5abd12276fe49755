/* Keyword search, in librdfcard-build: from a few words to the parts of a graph that connect them.
 *
 *   rdfcard_search_index_build -> rdfcard_searcher_new -> rdfcard_searcher_run, once per search
 *
 * docs/search.md says what matches and how answers are scored. The rules of rdfcard.h on errors and
 * on structs that grow hold here too. Threads may share a search index; a searcher holds working
 * memory and belongs to one thread at a time. */
#ifndef RDFCARD_SEARCH_H
#define RDFCARD_SEARCH_H

#include "rdfcard.h"

#ifdef __cplusplus
extern "C" {
#endif

/* The search index ----------------------------------------------------------------------------- */

/* The words of one graph, and its partitions. It does not refer to the graph. */
typedef struct rdfcard_search_index rdfcard_search_index;

typedef struct {
  size_t size;
  uint32_t alpha;  /* the hops from a partition's root, up to 16; default 1 */
  bool words_only; /* no partitions: quicker to build, and enough for RDFCARD_SEARCH_BACKWARD */
} rdfcard_search_index_options;

/* `options` may be NULL. Errors: LIMIT. */
RDFCARD_API rdfcard_status rdfcard_search_index_build(const rdfcard_graph *graph,
                                                      const rdfcard_search_index_options *options,
                                                      rdfcard_search_index **index,
                                                      rdfcard_error *error);

/* Makes the index of `after` from that of `before`, which stays as it is. Only new terms are read,
 * and only the partitions that a change touches are made again.
 * Errors: FOREIGN_FILE (the index is not of `before`), LIMIT. */
RDFCARD_API rdfcard_status rdfcard_search_index_update(const rdfcard_search_index *index,
                                                       const rdfcard_graph *before,
                                                       const rdfcard_graph *after,
                                                       rdfcard_search_index **updated,
                                                       rdfcard_error *error);

/* The path holds its old content or all of the new. Errors: IO. */
RDFCARD_API rdfcard_status rdfcard_search_index_save(const rdfcard_search_index *index,
                                                     const char *path, rdfcard_error *error);

/* Reads and verifies a whole .rck file. Errors: IO, FOREIGN_FILE, NEWER_VERSION, TRUNCATED,
 * CORRUPT. */
RDFCARD_API rdfcard_status rdfcard_search_index_open(const char *path, rdfcard_search_index **index,
                                                     rdfcard_error *error);

RDFCARD_API void rdfcard_search_index_close(rdfcard_search_index *index);

typedef struct {
  size_t size;
  uint64_t terms;
  uint64_t words;
  uint64_t alpha; /* 0 if it has only words */
  uint64_t partitions;
  uint64_t portals; /* the resources that are in several partitions */
  uint64_t shapes;  /* the distinct summaries of partitions */
} rdfcard_search_index_info;

RDFCARD_API rdfcard_status rdfcard_search_index_get_info(const rdfcard_search_index *index,
                                                         rdfcard_search_index_info *info);

/* Searching ------------------------------------------------------------------------------------ */

typedef struct rdfcard_searcher rdfcard_searcher;

/* The index and the graph must outlive the searcher.
 * Errors: FOREIGN_FILE (the index is of another graph). */
RDFCARD_API rdfcard_status rdfcard_searcher_new(const rdfcard_search_index *index,
                                                const rdfcard_graph *graph,
                                                rdfcard_searcher **searcher, rdfcard_error *error);
RDFCARD_API void rdfcard_searcher_free(rdfcard_searcher *searcher);

/* Both give the same answers. */
typedef enum {
  RDFCARD_SEARCH_DEFAULT = 0,
  RDFCARD_SEARCH_BACKWARD = 1,
  RDFCARD_SEARCH_SUMM = 2 /* needs partitions */
} rdfcard_search_method;

typedef struct {
  size_t size;
  uint32_t answers; /* the most to find; default 5 */
  rdfcard_search_method method;
} rdfcard_search_options;

/* Terms are written as in N-Triples. */
typedef struct {
  const char *subject;
  const char *predicate;
  const char *object;
} rdfcard_search_triple;

/* This struct and the next may gain members at their ends, and so come as arrays of pointers. */
typedef struct {
  const char *keyword;
  const char *node;  /* the resource that has it */
  const char *term;  /* where it stands: the resource's own IRI, or a literal, class or predicate */
  uint64_t distance; /* from the root */
} rdfcard_search_match;

typedef struct {
  const char *root;
  uint64_t score;                             /* the sum of the matches' distances */
  const rdfcard_search_match *const *matches; /* one for each distinct keyword */
  size_t match_count;
  const rdfcard_search_triple *triples;
  size_t triple_count;
  const char *tree;   /* lines for a person */
  const char *sparql; /* a query for this answer and its likes, for rdfcard_query_parse */
} rdfcard_search_answer;

/* What it points to lasts until the searcher's next run, or its end. */
typedef struct {
  size_t size;
  const rdfcard_search_answer *const *answers; /* by score, then by root */
  size_t answer_count;
  const char *const *unmatched; /* the keywords that nothing has; with any, there is no answer */
  size_t unmatched_count;
  rdfcard_search_method method; /* the one that was used */
  uint64_t links_read;          /* from the graph, while looking for the roots */
} rdfcard_search_result;

/* A keyword is UTF-8 text of one or more words. `options` may be NULL.
 * Errors: LIMIT (over 32 keywords, or one of over 1,000 bytes), SYNTAX (not UTF-8), CORRUPT. */
RDFCARD_API rdfcard_status rdfcard_searcher_run(rdfcard_searcher *searcher,
                                                const char *const *keywords, size_t keyword_count,
                                                const rdfcard_search_options *options,
                                                rdfcard_search_result *result,
                                                rdfcard_error *error);

#ifdef __cplusplus
}
#endif

#endif
