/* The terms that have a meaning of their own in RDFS, and in the summaries that respect it. */
#ifndef RDFCARD_RDF_VOCABULARY_H
#define RDFCARD_RDF_VOCABULARY_H

#include "rdf/graph.h"

typedef enum {
  WORD_TYPE,
  WORD_SUBCLASS,
  WORD_SUBPROPERTY,
  WORD_DOMAIN,
  WORD_RANGE,
  WORD_SAME_AS,
  WORD_LABEL, /* the generic properties, which anything may have */
  WORD_COMMENT,
  WORD_SEE_ALSO,
  WORD_DEFINED_BY,
  WORD_CLASS,
  WORD_PROPERTY,
  WORD_RESOURCE, /* the classes of everything */
  WORD_THING,
  WORD_COUNT
} Word;

typedef struct {
  uint32_t terms[WORD_COUNT]; /* NONE for one that the graph lacks */
} Vocabulary;

Vocabulary vocabulary_of(const Graph *graph);

/* WORD_COUNT for any other term. */
static inline Word vocabulary_word(const Vocabulary *vocabulary, uint32_t term) {
  Word word = WORD_TYPE;
  while (word < WORD_COUNT && vocabulary->terms[word] != term) {
    word++;
  }
  return word;
}

static inline bool word_is_generic(Word word) {
  return word >= WORD_LABEL && word <= WORD_DEFINED_BY;
}

#endif
