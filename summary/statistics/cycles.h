/* How many closed walks the graph has for each short sequence of labels. Real cycles close far more
 * often than the weights alone suggest. A walk never goes straight back along a triple that it has
 * just used, or along one of an overlapping relation. */
#ifndef RDFCARD_SUMMARY_STATISTICS_CYCLES_H
#define RDFCARD_SUMMARY_STATISTICS_CYCLES_H

#include "summary/summary.h"

enum {
  LONGEST_CYCLE = 6,
  CYCLE_RECORD_SIZE = 6
};

typedef struct {
  uint32_t labels[LONGEST_CYCLE];
  uint32_t length;
} CycleWord;

/* The same for every place and direction that the cycle is read from. If `readings` is not NULL, it
 * gets the number of distinct ones that start as this one does. */
uint64_t cycle_key(const Summary *summary, const CycleWord *word, uint32_t *readings);

/* An estimate, or 0 if none is stored. */
double cycle_count(const Summary *summary, uint64_t key);

/* Gives each label of a relation with cycle counts its synonym, the least label with the same
 * triples. */
rdfcard_status read_cycle_relations(Summary *summary, Decoder *in);

rdfcard_status read_cycles(Summary *summary, Decoder *in);

#endif
