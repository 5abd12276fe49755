/* All that keyword search knows of a graph ahead of time, and its file. */
#ifndef RDFCARD_EXPLORER_SEARCH_INDEX_SEARCH_INDEX_H
#define RDFCARD_EXPLORER_SEARCH_INDEX_SEARCH_INDEX_H

#include "explorer/search/index/partitions.h"
#include "explorer/search/index/word_index.h"
#include "rdfcard-search.h"

struct rdfcard_search_index {
  char *name; /* of its file, or NULL */
  uint64_t graph_digest;
  uint32_t term_count;
  WordIndex words;
  Partitions partitions; /* all zeros if it has only words */
};

typedef rdfcard_search_index SearchIndex;

rdfcard_status search_index_from_container(Container *file, SearchIndex **index,
                                           rdfcard_error *error);

/* rdfcard_search_index_update, by a difference that others may use too. Close the result also after
 * a failure. */
rdfcard_status search_index_update(const SearchIndex *index, Difference *difference,
                                   SearchIndex **made, rdfcard_error *error);

FileToSave search_index_to_save(const SearchIndex *index, const char *path);

/* Errors: FOREIGN_FILE. */
rdfcard_status search_index_check_graph(const SearchIndex *index, const Graph *graph,
                                        rdfcard_error *error);

#endif
