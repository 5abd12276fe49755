/* REGEX and REPLACE by PCRE2, within a limit on work. */
#ifndef RDFCARD_ESTIMATOR_EXPRESSION_REGEX_H
#define RDFCARD_ESTIMATOR_EXPRESSION_REGEX_H

#include "base/guard.h"
#include "base/interner.h"

typedef struct Matcher Matcher;

/* The patterns that have been compiled. All zeros is empty. */
typedef struct {
  Matcher *matcher;
} Regexes;

typedef enum {
  REGEX_NOT_FOUND,
  REGEX_FOUND,
  REGEX_INVALID,  /* an error, by XPath */
  REGEX_UNDECIDED /* it takes too much work, or has what PCRE2 lacks */
} RegexOutcome;

typedef struct {
  Text text;
  Text pattern;
  Text flags;
  Guard *guard;
  uint64_t allowance;

  uint64_t work;
  RegexOutcome outcome;
} RegexSearch;

rdfcard_status regex_find(Regexes *regexes, RegexSearch *search);

/* Appends the text with each match replaced. */
rdfcard_status regex_replace(Regexes *regexes, RegexSearch *search, Text replacement, Buffer *out);

void regexes_free(Regexes *regexes);

#endif
