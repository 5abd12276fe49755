/* Ascending lists of numbers, one for each key, as the search index keeps and saves them. */
#ifndef RDFCARD_EXPLORER_SEARCH_INDEX_LISTS_H
#define RDFCARD_EXPLORER_SEARCH_INDEX_LISTS_H

#include "summary/quotient.h"

/* From pairs of a key and a number, in their order. Errors: LIMIT. */
rdfcard_status lists_build(Grouping *lists, const U64Vector *pairs, uint32_t keys);

void lists_put(const Grouping *lists, uint32_t keys, Buffer *out);

/* The numbers must be below `bound`, or the decoder fails. */
rdfcard_status lists_take(Grouping *lists, uint32_t keys, uint32_t bound, Decoder *in);

#endif
