/* For each part of a word, the terms that have it. */
#ifndef RDFCARD_EXPLORER_SEARCH_INDEX_WORD_INDEX_H
#define RDFCARD_EXPLORER_SEARCH_INDEX_WORD_INDEX_H

#include "explorer/search/index/lists.h"
#include "rdf/graph_difference.h"

/* All zeros is empty. Free it also after a failure. */
typedef struct {
  Interner parts;
  Grouping terms; /* by part */
} WordIndex;

/* For the graph after the difference. Without an earlier index, only that graph need be set. */
rdfcard_status word_index_make(WordIndex *index, const WordIndex *earlier,
                               const Difference *difference);

void word_index_put(const WordIndex *index, Buffer *out);
rdfcard_status word_index_take(WordIndex *index, uint32_t term_count, Decoder *in);

/* Lists the terms that have a folded keyword, in ascending order. */
rdfcard_status word_index_find(const WordIndex *index, const Graph *graph, Text keyword,
                               U32Vector *terms);

void word_index_free(WordIndex *index);

#endif
