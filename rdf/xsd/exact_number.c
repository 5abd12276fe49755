/* GMP's integers abort when they cannot allocate, so this uses its functions on limbs, which need
 * no heap at these sizes. */
#include "rdf/xsd/exact_number.h"

#include "rdf/xsd/lexical.h"

#include <gmp.h>
#include <inttypes.h>
#include <stdio.h>

enum {
  DIGITS_PER_LIMB = 19
};

/* The top limb is not 0, and there is room for one more. */
typedef struct {
  mp_limb_t *limbs;
  mp_size_t size;
} Natural;

static ExactNumber normalized(bool is_negative, Text whole, Text fraction) {
  const ExactNumber number = {false, without_leading_zeros(whole),
                              without_trailing_zeros(fraction)};
  return is_negative ? exact_negated(number) : number;
}

bool exact_take(Text *text, bool allows_point, ExactNumber *number) {
  const bool is_negative = take_sign(text);
  const Text whole = take_digits(text);
  const Text fraction = allows_point && take_char(text, '.') ? take_digits(text) : TEXT("");
  *number = normalized(is_negative, whole, fraction);
  return whole.length || fraction.length;
}

static int compare_sizes(ExactNumber a, ExactNumber b) {
  if (a.whole.length != b.whole.length) {
    return a.whole.length < b.whole.length ? -1 : 1;
  }
  const int order = text_compare(a.whole, b.whole);
  return order ? order : text_compare(a.fraction, b.fraction);
}

int exact_compare(ExactNumber a, ExactNumber b) {
  if (a.is_negative != b.is_negative) {
    return a.is_negative ? -1 : 1;
  }
  return a.is_negative ? compare_sizes(b, a) : compare_sizes(a, b);
}

rdfcard_status exact_of_integer(int64_t value, Arena *arena, ExactNumber *number) {
  const size_t room = sizeof "-9223372036854775808";
  char *digits = ARENA_ARRAY(arena, char, room);
  TRY_MEMORY(digits);
  Text text = {digits, (size_t)snprintf(digits, room, "%" PRId64, value)};
  exact_take(&text, false, number);
  return RDFCARD_OK;
}

static size_t digit_count(ExactNumber number) {
  return number.whole.length + number.fraction.length;
}

static rdfcard_status check_size(ExactNumber a, ExactNumber b) {
  return digit_count(a) + digit_count(b) > MOST_EXACT_DIGITS ? RDFCARD_ERR_LIMIT : RDFCARD_OK;
}

static rdfcard_status natural_new(mp_size_t size, Arena *arena, Natural *natural) {
  *natural = (Natural){ARENA_ZEROED(arena, mp_limb_t, (size_t)size + 2), size};
  return natural->limbs ? RDFCARD_OK : RDFCARD_ERR_MEMORY;
}

static void natural_trim(Natural *natural) {
  while (natural->size && !natural->limbs[natural->size - 1]) {
    natural->size--;
  }
}

/* The number's size times 10^places, which is whole. */
static rdfcard_status scale_up(ExactNumber number, size_t places, Arena *arena, Natural *natural) {
  const size_t length = number.whole.length + places;
  uint8_t *digits = ARENA_ZEROED(arena, uint8_t, length + 1);
  TRY_MEMORY(digits);
  for (size_t i = 0; i < digit_count(number); i++) {
    const size_t whole = number.whole.length;
    digits[i] =
        (uint8_t)((i < whole ? number.whole.bytes[i] : number.fraction.bytes[i - whole]) - '0');
  }
  TRY(natural_new((mp_size_t)(length / DIGITS_PER_LIMB + 1), arena, natural));
  natural->size = length ? mpn_set_str(natural->limbs, digits, length, 10) : 0;
  natural_trim(natural);
  return RDFCARD_OK;
}

/* Destroys the natural. */
static rdfcard_status scale_down(Natural natural, size_t places, bool is_negative, Arena *arena,
                                 ExactNumber *number) {
  natural_trim(&natural);
  char *digits =
      ARENA_ZEROED(arena, char, places + (DIGITS_PER_LIMB + 1) * (size_t)natural.size + 2);
  TRY_MEMORY(digits);
  const size_t length =
      natural.size ? mpn_get_str((uint8_t *)digits + places, 10, natural.limbs, natural.size) : 0;
  for (size_t i = 0; i < places + length; i++) {
    digits[i] += '0';
  }
  *number = normalized(is_negative, (Text){digits, length}, (Text){digits + length, places});
  return RDFCARD_OK;
}

rdfcard_status exact_add(ExactNumber a, ExactNumber b, Arena *arena, ExactNumber *sum) {
  TRY(check_size(a, b));
  if (compare_sizes(a, b) < 0) {
    SWAP(ExactNumber, a, b);
  }
  const size_t places = MAX(a.fraction.length, b.fraction.length);
  Natural large;
  Natural small;
  TRY(scale_up(a, places, arena, &large));
  TRY(scale_up(b, places, arena, &small));
  if (small.size) {
    large.limbs[large.size] =
        a.is_negative == b.is_negative
            ? mpn_add(large.limbs, large.limbs, large.size, small.limbs, small.size)
            : mpn_sub(large.limbs, large.limbs, large.size, small.limbs, small.size);
    large.size++;
  }
  return scale_down(large, places, a.is_negative, arena, sum);
}

rdfcard_status exact_multiply(ExactNumber a, ExactNumber b, Arena *arena, ExactNumber *product) {
  TRY(check_size(a, b));
  Natural large;
  Natural small;
  Natural result;
  TRY(scale_up(a, a.fraction.length, arena, &large));
  TRY(scale_up(b, b.fraction.length, arena, &small));
  TRY(natural_new(large.size + small.size, arena, &result));
  if (large.size < small.size) {
    SWAP(Natural, large, small);
  }
  if (small.size) {
    mpn_mul(result.limbs, large.limbs, large.size, small.limbs, small.size);
  }
  return scale_down(result, a.fraction.length + b.fraction.length, a.is_negative != b.is_negative,
                    arena, product);
}

/* Cuts the quotient off after so many places. */
static rdfcard_status divide_to(ExactNumber a, ExactNumber b, size_t places, Arena *arena,
                                ExactNumber *quotient, bool *ends) {
  const size_t shift = MAX(a.fraction.length, b.fraction.length);
  Natural dividend;
  Natural divisor;
  Natural result;
  TRY(scale_up(a, shift + places, arena, &dividend));
  TRY(scale_up(b, shift, arena, &divisor));
  TRY(natural_new(dividend.size, arena, &result));
  if (dividend.size >= divisor.size) {
    mpn_tdiv_qr(result.limbs, dividend.limbs, 0, dividend.limbs, dividend.size, divisor.limbs,
                divisor.size);
    dividend.size = divisor.size;
    natural_trim(&dividend);
  }
  *ends = !dividend.size;
  return scale_down(result, places, a.is_negative != b.is_negative, arena, quotient);
}

rdfcard_status exact_divide(ExactNumber a, ExactNumber b, Arena *arena, ExactNumber *quotient) {
  TRY(check_size(a, b));
  /* A divisor has fewer than 4 factors of 2 for each digit, so a quotient ends by then or never. */
  const size_t places = MAX(a.fraction.length + 4 * digit_count(b), QUOTIENT_PLACES + 1);
  bool ends = false;
  TRY(divide_to(a, b, places, arena, quotient, &ends));
  if (ends || quotient->fraction.length <= QUOTIENT_PLACES) {
    return RDFCARD_OK;
  }
  const bool rounds_up = quotient->fraction.bytes[QUOTIENT_PLACES] >= '5';
  const ExactNumber last_place = {quotient->is_negative, TEXT(""),
                                  TEXT("000000000000000000000001")};
  *quotient = normalized(quotient->is_negative, quotient->whole,
                         text_slice(quotient->fraction, 0, QUOTIENT_PLACES));
  return rounds_up ? exact_add(*quotient, last_place, arena, quotient) : RDFCARD_OK;
}

rdfcard_status exact_floor(ExactNumber number, Arena *arena, ExactNumber *floor) {
  *floor = normalized(number.is_negative, number.whole, TEXT(""));
  return number.is_negative && number.fraction.length
             ? exact_add(*floor, (ExactNumber){true, TEXT("1"), TEXT("")}, arena, floor)
             : RDFCARD_OK;
}

rdfcard_status exact_round(ExactNumber number, Arena *arena, ExactNumber *rounded) {
  TRY(exact_add(number, (ExactNumber){false, TEXT(""), TEXT("5")}, arena, rounded));
  return exact_floor(*rounded, arena, rounded);
}

void exact_append(Buffer *out, ExactNumber number) {
  buffer_append(out, "-", number.is_negative);
  buffer_append_text(out, number.whole.length ? number.whole : TEXT("0"));
  buffer_append(out, ".", number.fraction.length > 0);
  buffer_append_text(out, number.fraction);
}
