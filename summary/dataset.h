/* Named graphs are summarized through their *projection*: an ordinary graph of all triples, which
 * also says where they stand. For each quad (s, p, o, g) it has (s, graph-of:p, g) and (s,
 * graph-of:, g). Where the default graph is not the union, its triples have (s, default-of:p,
 * default) and (s, default-of:, default).
 *
 * A quad pattern is then the join of two triple patterns. That finds every quad, and also pairs an
 * object with a graph in which its subject has only other objects. A predicate's *factor* is the
 * share of the join that is true quads.
 *
 * Several patterns of one subject and graph would be a cycle, which is hard to estimate. So only
 * one of them says where it stands, and the others get a factor for their *cohesion* with it: the
 * share of its graphs that have them too. For a variable predicate, it is the share of the
 * subject's triples that stand there. */
#ifndef RDFCARD_SUMMARY_DATASET_H
#define RDFCARD_SUMMARY_DATASET_H

#include "base/file/bytes.h"
#include "base/hash.h"
#include "summary/summary.h"

#define PROJECTION_NAMESPACE "<urn:rdfcard:projection:"
#define DEFAULT_GRAPH_TERM TEXT(PROJECTION_NAMESPACE "default>")

/* Appends the predicate that says where a predicate's triples stand; for an empty one, any triples.
 */
void membership_append(Buffer *term, Text predicate, bool of_default);

static inline uint64_t cohesion_key(uint64_t hash_of_first, Text second) {
  return hash_combine(hash_of_first, hash_text(second, 1));
}

/* `factors` has those that are not 1, as key_ascending, by the hash of such a predicate or by a
 * cohesion_key. This sorts them. */
void put_dataset(const Dataset *dataset, KeyedVector *factors, Buffer *out);

rdfcard_status read_dataset(Summary *summary, Decoder *in);

double dataset_factor(const Summary *summary, uint64_t key);

static inline bool summary_knows_graphs(const Summary *summary) {
  return summary->dataset.kind != DEFAULT_MERGED;
}

/* The summary that has the terms of all graphs. */
static inline const Summary *summary_of_all_graphs(const Summary *summary) {
  return summary->dataset.projection ? summary->dataset.projection : summary;
}

#endif
