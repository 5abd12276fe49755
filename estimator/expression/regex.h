/* XPath regular expressions, matched in time linear in the text. The C library's may take
 * exponential time or all the stack, and depend on the locale. */
#ifndef RDFCARD_ESTIMATOR_EXPRESSION_REGEX_H
#define RDFCARD_ESTIMATOR_EXPRESSION_REGEX_H

#include "base/arena.h"
#include "base/buffer.h"

typedef struct Regex Regex;

/* Sets NULL for what it cannot do: back-references, Unicode categories, the flags m and x, case
 * beyond ASCII, a very large pattern, or an invalid one. */
rdfcard_status regex_compile(Text pattern, Text flags, Arena *arena, Regex **regex);

/* Whether it matches anywhere. */
bool regex_finds(Regex *regex, Text text, uint64_t *work);

#endif
