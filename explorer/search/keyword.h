/* A keyword, and the resources that have it. */
#ifndef RDFCARD_EXPLORER_SEARCH_KEYWORD_H
#define RDFCARD_EXPLORER_SEARCH_KEYWORD_H

#include "explorer/search/condensed.h"
#include "explorer/search/index/word_index.h"

enum {
  MOST_KEYWORDS = 32
};

/* All zeros is unused. */
typedef struct {
  const char *text;
  Buffer folded;
  U32Vector terms;   /* those whose words match, ascending */
  U32Vector holders; /* the resources; some may repeat */
  bool is_predicate; /* nothing else matched, so the holders are the subjects of the terms */
} Keyword;

/* Finds terms and holders for the folded text. */
rdfcard_status keyword_match(Keyword *keyword, const WordIndex *words, const Condensed *view);

/* Why a holder has the keyword: one of its triples, or with a predicate of NONE, its own name. The
 * object is NONE if there is no reason. */
Triple keyword_witness(const Keyword *keyword, const Condensed *view, uint32_t holder);

void keyword_free(Keyword *keyword);

#endif
