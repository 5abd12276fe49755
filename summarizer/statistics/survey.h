/* Gathers the statistics of a summary from its graph, each as a section of the file. */
#ifndef RDFCARD_SUMMARIZER_STATISTICS_SURVEY_H
#define RDFCARD_SUMMARIZER_STATISTICS_SURVEY_H

#include "summarizer/build.h"
#include "summary/summary.h"

typedef struct {
  const Build *build;
  const Graph *graph;
  const uint32_t *bucket_of;
  Summary *summary; /* it has what has been gathered so far */
} Survey;

static inline uint32_t survey_label(const Survey *survey, uint32_t predicate, Direction direction) {
  return label_of(survey->summary->relation_of[survey->bucket_of[predicate]], direction);
}

/* Makes the summary of a draft, statistics included. */
rdfcard_status survey_and_create(const Build *build, const SummaryDraft *draft, Summary **summary);

rdfcard_status put_degrees(const Survey *survey, Buffer *out);
rdfcard_status put_overlaps(const Survey *survey, Buffer *out);

rdfcard_status put_surveyed(const Survey *survey, Buffer *out);
rdfcard_status put_pairs(const Survey *survey, size_t room, Buffer *out);
rdfcard_status put_values(const Survey *survey, size_t room, Buffer *out);
rdfcard_status put_cycles(const Survey *survey, size_t room, Buffer *out);

/* Sets each row's detail so that the profiles take about `room` bytes, and says whether that left
 * anything out. */
rdfcard_status choose_details(Summary *summary, double room, bool *cut);

/* The two sections take at most `room` bytes, or else the profiles are left out. */
rdfcard_status put_profiles(const Survey *survey, size_t room, Buffer *details, Buffer *profiles);

#endif
