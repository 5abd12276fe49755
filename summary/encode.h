/* The sections of a .rcs file while it is being made: docs/formats.md. */
#ifndef RDFCARD_SUMMARY_ENCODE_H
#define RDFCARD_SUMMARY_ENCODE_H

#include "summary/summary.h"

/* Those before the terms are the summary graph, on which statistics are gathered. */
typedef enum {
  SECTION_FACTS,
  SECTION_BUCKETS,
  SECTION_EDGES,
  SECTION_NAMES,
  SECTION_TERMS,
  SECTION_DEGREES,
  SECTION_OVERLAPS,
  SECTION_CYCLE_RELATIONS,
  SECTION_VALUES,
  SECTION_CYCLES,
  SECTION_ROW_VALUES,
  SECTION_TEXTS,
  SECTION_SKETCHES,
  SECTION_REACH,
  SECTION_PAIRS,
  SECTION_DETAILS,
  SECTION_PROFILES,
  SECTION_DRIFT,
  SECTION_DATASET,
  SECTION_PROJECTION,
  SECTION_COUNT
} SummarySection;

/* All zeros is empty. */
typedef struct {
  Buffer sections[SECTION_COUNT];
} SummaryParts;

rdfcard_status put_buckets(Buckets buckets, uint32_t term_count, Buffer *out);

/* The edges are in the order of quotient_edges. */
rdfcard_status put_edges(const EdgeVector *edges, uint32_t bucket_count, Buffer *out,
                         rdfcard_error *error);

void put_drift(const Drift *drift, Buffer *out);

rdfcard_status parts_list(const SummaryParts *parts, Section sections[SECTION_COUNT]);

/* Both write the bytes of a file and read them, so that a new summary is the same as a saved one.
 * Close the summary also after a failure. */
rdfcard_status parts_open_graph(const SummaryParts *parts, Summary **summary, rdfcard_error *error);

/* For a summary graph that has been given its degrees since. */
rdfcard_status parts_complete(const SummaryParts *parts, Summary *summary, rdfcard_error *error);

void parts_free(SummaryParts *parts);

#endif
