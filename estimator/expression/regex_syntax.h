/* XPath's regular expressions in PCRE2's syntax. What XPath lacks but engines take, such as \b and
 * (?i), passes through. */
#ifndef RDFCARD_ESTIMATOR_EXPRESSION_REGEX_SYNTAX_H
#define RDFCARD_ESTIMATOR_EXPRESSION_REGEX_SYNTAX_H

#include "base/buffer.h"

typedef struct {
  /* PCRE2 is to end lines at LF only. This makes a dot not match CR either, at the cost of PCRE2's
   * shortcuts for dots. */
  bool minds_returns;
  /* That matcher keeps a state for each length of a+, but only one for (?:a)+. */
  bool is_one_pass;
} RegexUse;

/* Sets `options` for pcre2_compile. False if the pattern or the flags are invalid. */
bool regex_translate(Text pattern, Text flags, RegexUse use, Buffer *out, uint32_t *options);

#endif
