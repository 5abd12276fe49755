/* Text as keywords see it: words without case or accents. */
#ifndef RDFCARD_EXPLORER_SEARCH_INDEX_WORDS_H
#define RDFCARD_EXPLORER_SEARCH_INDEX_WORDS_H

#include "base/buffer.h"

/* Folded text has one of these between any two *parts*. A seam is a place where a word may be taken
 * to end: "SpaceMission7" in an IRI folds to "space|mission|7". */
enum {
  WORD_GAP = ' ',
  WORD_SEAM = '|'
};

static inline bool is_part_end(Text folded, size_t at) {
  return at == folded.length || folded.bytes[at] == WORD_GAP || folded.bytes[at] == WORD_SEAM;
}

/* These replace the buffer's content. A keyword has no seams. Of a term, they fold a literal's
 * text or an IRI's local name; a blank node has no words. */
rdfcard_status fold_keyword(Text keyword, Buffer *folded);
rdfcard_status fold_term(Text term, Buffer *folded);

/* Whether some parts in a row spell the keyword. Both are folded. */
bool folded_has(Text text, Text keyword);

#endif
