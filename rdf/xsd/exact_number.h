/* Integers and decimals of any precision, as their digits. */
#ifndef RDFCARD_RDF_XSD_EXACT_NUMBER_H
#define RDFCARD_RDF_XSD_EXACT_NUMBER_H

#include "base/arena.h"
#include "base/buffer.h"

enum {
  MOST_EXACT_DIGITS = 2000, /* in arithmetic; a comparison takes any */
  QUOTIENT_PLACES = 24      /* of a quotient that does not end, as in Jena */
};

/* There are no leading or trailing zeros, so 0 has no digits; nor is it negative. */
typedef struct {
  bool is_negative;
  Text whole;
  Text fraction;
} ExactNumber;

/* Takes the sign and digits off the front of a text. False if it has no digit. */
bool exact_take(Text *text, bool allows_point, ExactNumber *number);

static inline bool exact_is_zero(ExactNumber number) {
  return !number.whole.length && !number.fraction.length;
}

static inline ExactNumber exact_negated(ExactNumber number) {
  number.is_negative = !number.is_negative && !exact_is_zero(number);
  return number;
}

int exact_compare(ExactNumber a, ExactNumber b);

/* Results lie in the arena. The arithmetic gives RDFCARD_ERR_LIMIT for too many digits. */
rdfcard_status exact_of_integer(int64_t value, Arena *arena, ExactNumber *number);
rdfcard_status exact_add(ExactNumber a, ExactNumber b, Arena *arena, ExactNumber *sum);
rdfcard_status exact_multiply(ExactNumber a, ExactNumber b, Arena *arena, ExactNumber *product);
rdfcard_status exact_floor(ExactNumber number, Arena *arena, ExactNumber *floor);

/* A half goes up, as in XPath. */
rdfcard_status exact_round(ExactNumber number, Arena *arena, ExactNumber *rounded);

/* `b` is not 0. */
rdfcard_status exact_divide(ExactNumber a, ExactNumber b, Arena *arena, ExactNumber *quotient);

/* A whole number gets no point. */
void exact_append(Buffer *out, ExactNumber number);

#endif
