/* Watches Turtle on its way to serd 0.30, which has three faults that no option turns off:
 *
 * - It recurses without limit on [ ] and ( ). The guard counts the depth.
 * - It takes _:B1 and _:b1 for one node. The guard marks every label.
 * - It reads the 1 of ":s :p 1." as a string. The guard puts a space before such a dot. */
#ifndef RDFCARD_RDF_READ_TURTLE_GUARD_H
#define RDFCARD_RDF_READ_TURTLE_GUARD_H

#include "base/buffer.h"

enum {
  TURTLE_DEEPEST_NESTING = 1000,
  GUARD_LOOKAHEAD = sizeof "\\uD83D\\uDE00"
};

typedef enum {
  BETWEEN_TOKENS,
  IN_NAME,
  IN_LABEL_START,
  IN_LABEL,
  IN_NUMBER,
  IN_LANGUAGE,
  IN_IRI,
  IN_COMMENT,
  IN_STRING,
  IN_LONG_STRING,
} GuardState;

/* All zeros is the start of a document. */
typedef struct {
  GuardState state;
  unsigned depth;
  unsigned skipped; /* coming bytes that need no look */
  char quote;
  size_t token_length;
  bool in_statement;
  bool in_directive; /* PREFIX or BASE, which ends with its IRI */
  bool in_graph;
  bool saw_new_syntax; /* of RDF 1.2 */
} TurtleGuard;

/* Looks at the first byte of `ahead`, which holds GUARD_LOOKAHEAD bytes unless the input ends
 * sooner. Gives a byte to insert before it, or 0. */
char turtle_guard_step(TurtleGuard *guard, Text ahead);

typedef struct {
  size_t replaced; /* bytes; 0 if nothing is wrong */
  char text[GUARD_LOOKAHEAD];
} Mending;

/* Spells lawfully what engines take though the grammar does not, if that comes next: one of |^"{}`
 * in an IRI, or a character that is escaped as two surrogates. It also serves N-Triples. */
Mending turtle_guard_mend(const TurtleGuard *guard, Text ahead);

#endif
