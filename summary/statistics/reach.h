/* How much lies below the upper nodes of a hierarchy. */
#ifndef RDFCARD_SUMMARY_STATISTICS_REACH_H
#define RDFCARD_SUMMARY_STATISTICS_REACH_H

#include "summary/summary.h"

/* What a term reaches by two or more steps with a label, and not by one. */
typedef struct {
  double nodes;
  double members; /* the triples of those nodes with the hierarchy's label of members */
} Reached;

struct Reach {
  bool is_known;
  uint32_t member_label; /* as from a class to its instances; or NONE */
  double least;          /* a term that is not listed reaches fewer nodes */
  double pairs;          /* the nodes that all terms reach, added up */
  uint32_t count;
  uint32_t *keys; /* ascending */
  Reached *reached;
};

rdfcard_status read_reaches(Summary *summary, Decoder *in);

/* Each may be NULL. */
const Reach *summary_reach(const Summary *summary, uint32_t label);
const Reached *reach_find(const Reach *reach, Text term, uint32_t label);

#endif
