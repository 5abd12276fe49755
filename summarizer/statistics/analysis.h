/* Gathers the statistics of a summary from its graph, each as a section of the file. Those that
 * look at every node add up a tally, so that they can take the graph a shard at a time. */
#ifndef RDFCARD_SUMMARIZER_STATISTICS_ANALYSIS_H
#define RDFCARD_SUMMARIZER_STATISTICS_ANALYSIS_H

#include "rdf/disk/graph_view.h"
#include "summarizer/build.h"
#include "summary/encode.h"
#include "summary/term_writer.h"

typedef struct DegreeTally DegreeTally;
typedef struct ValueTally ValueTally;
typedef struct PairTally PairTally;

/* What profiles could describe: each row's degrees (step 0), and on top of those its targets. */
typedef struct {
  KeyedVector steps; /* as a row and a step, those that yield most first */
  double *bits;      /* by row and step */
} DetailRanking;

/* It starts with the first three members, and zeros. Free it in any case. */
typedef struct {
  const Build *build;
  GraphView view; /* of the whole graph */
  const uint32_t *bucket_of;
  SummaryParts parts;
  Summary *summary; /* it has what has been gathered so far */
  TermTable table;  /* the shape of it */
  TermPrint *prints;
  DegreeTally *degrees;
  ValueTally *values;
  PairTally *pairs;
  DetailRanking ranking;
} Analysis;

static inline uint32_t analysis_label(const Analysis *analysis, uint32_t predicate,
                                      Direction direction) {
  return label_of(analysis->summary->relation_of[analysis->bucket_of[predicate]], direction);
}

/* From a class to its instances; or NONE. */
uint32_t analysis_label_of_instances(const Analysis *analysis);

/* The label of a group. Errors: CORRUPT, without a message. */
static inline rdfcard_status analysis_group_label(const Analysis *analysis, uint64_t group,
                                                  Direction direction, uint32_t *label) {
  const uint32_t predicate = view_predicate(&analysis->view, group, direction);
  const uint32_t relation = analysis->summary->relation_of[analysis->bucket_of[predicate]];
  *label = label_of(relation, direction);
  return relation == NONE ? RDFCARD_ERR_CORRUPT : RDFCARD_OK;
}

/* Writes and opens the summary graph. No bucket is empty. */
rdfcard_status analysis_start(Analysis *analysis, Buckets buckets, const EdgeVector *edges);

/* Opens the summary graph of parts that were saved, and the sections that later statistics build
 * on. */
rdfcard_status analysis_resume(Analysis *analysis);

/* Widens the fingerprints for two prints that follow one another. Errors: LIMIT. */
rdfcard_status analysis_tell_apart(Analysis *analysis, TermPrint before, TermPrint print);

/* The bytes that a section may have, after those before it. */
size_t analysis_room(const Analysis *analysis, SummarySection section);

/* Puts the sections from the degrees to the reach, but for the overlaps, which must be there. If
 * `earlier` is not NULL and has counted the cycles of the same relations, its cycles are kept. */
rdfcard_status analysis_settle(Analysis *analysis, const Summary *earlier, bool *kept_cycles);

/* Gathers all statistics of a graph in memory. */
rdfcard_status analyze_graph(Analysis *analysis, const Summary *earlier, bool *kept_cycles);

/* Hands over the summary, once all its sections have been put. */
rdfcard_status analysis_finish(Analysis *analysis, Summary **summary);

void analysis_free(Analysis *analysis);

/* Free a tally also after a failure. Merging adds one that was saved. */

rdfcard_status degrees_start(const Analysis *analysis, DegreeTally **tally);
rdfcard_status degrees_scan(DegreeTally *tally, const Graph *graph);
/* Errors: CORRUPT, without a message. */
rdfcard_status degrees_scan_side(const DegreeTally *tally, const Graph *graph, Direction direction);
void degrees_save(const DegreeTally *tally, Buffer *out);
void degrees_merge(DegreeTally *tally, Decoder *in);
rdfcard_status put_degrees(const DegreeTally *tally, Buffer *out);
void degrees_free(DegreeTally *tally);

rdfcard_status values_start(const Analysis *analysis, ValueTally **tally);
rdfcard_status values_scan(ValueTally *tally, const Graph *graph);
void values_save(ValueTally *tally, Buffer *out);
rdfcard_status values_merge(ValueTally *tally, Decoder *in);
rdfcard_status put_values(const ValueTally *tally, size_t room, Buffer *out);
void values_free(ValueTally *tally);

rdfcard_status pairs_start(const Analysis *analysis, PairTally **tally);
rdfcard_status pairs_scan(PairTally *tally, const Graph *graph);
void pairs_save(const PairTally *tally, Buffer *out);
void pairs_merge(PairTally *tally, Decoder *in);
rdfcard_status put_pairs(const PairTally *tally, Buffer *out);
void pairs_free(PairTally *tally);

rdfcard_status put_overlaps(const Analysis *analysis, Buffer *out);
rdfcard_status put_cycle_relations(const Analysis *analysis, Buffer *out);
rdfcard_status put_cycles(const Analysis *analysis, size_t room, Buffer *out);

/* The first two need the values. */
rdfcard_status put_row_values(const Analysis *analysis, size_t room, Buffer *out);
rdfcard_status put_texts(const Analysis *analysis, size_t room, Buffer *out);
rdfcard_status put_sketches(const Analysis *analysis, size_t room, Buffer *out);
rdfcard_status put_reaches(const Analysis *analysis, size_t room, Buffer *out);

#endif
