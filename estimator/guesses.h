/* The constructs of a query whose effect was guessed at. */
#ifndef RDFCARD_ESTIMATOR_GUESSES_H
#define RDFCARD_ESTIMATOR_GUESSES_H

#include "base/memory.h"

/* More than there are names. */
enum {
  MOST_GUESSES = 96
};

/* The names are static text. */
typedef struct {
  const char *names[MOST_GUESSES];
  size_t count;
} Guesses;

static inline void guesses_add(Guesses *guesses, const char *name) {
  size_t same = 0;
  while (same < guesses->count && strcmp(guesses->names[same], name) != 0) {
    same++;
  }
  if (same == guesses->count && same < MOST_GUESSES) {
    guesses->names[guesses->count++] = name;
  }
}

#define GUESSED_DATASET "FROM"
#define GUESSED_SLICE "the rows that LIMIT or OFFSET leaves for what follows"
#define GUESSED_REDUCED "REDUCED"

#endif
