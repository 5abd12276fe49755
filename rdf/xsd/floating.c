/* Only the decimal point depends on the locale, so the C library never gets one, and the one that
 * it writes is passed over. */
#include "rdf/xsd/floating.h"

#include "rdf/xsd/lexical.h"

#include <float.h>
#include <inttypes.h>
#include <math.h>
#include <stdio.h>

enum {
  DECIDING_DIGITS = 800, /* later ones matter only in that they are not all 0 */
  LARGEST_EXPONENT = 1 << 30,
  EXPONENT_ROOM = 32
};

/* d.ddd times 10^exponent. */
typedef struct {
  char digits[DBL_DECIMAL_DIG + 1];
  int count;
  int exponent;
} Shortest;

static double round_slowly(ExactNumber number, int64_t exponent, bool is_float) {
  char text[DECIDING_DIGITS + EXPONENT_ROOM] = "0";
  const Text parts[] = {number.whole, number.whole.length ? number.fraction
                                                          : without_leading_zeros(number.fraction)};
  size_t length = 1;
  exponent -= (int64_t)number.fraction.length;
  for (size_t part = 0; part < COUNT_OF(parts); part++) {
    for (size_t i = 0; i < parts[part].length; i++) {
      if (length < DECIDING_DIGITS) {
        text[length++] = parts[part].bytes[i];
      } else {
        text[length - 1] = (char)(parts[part].bytes[i] == '0' ? text[length - 1] : '1');
        exponent++;
      }
    }
  }
  (void)snprintf(text + length, EXPONENT_ROOM, "e%" PRId64, exponent);
  return is_float ? strtof(text, NULL) : strtod(text, NULL);
}

double floating_of_exact(ExactNumber number, int64_t exponent, bool is_float) {
  double size = 0;
  if (!exponent && !is_float && number.whole.length + number.fraction.length <= DBL_DIG) {
    /* Both operands are exact, so the one division rounds correctly. */
    double scale = 1;
    for (size_t i = 0; i < number.fraction.length; i++) {
      scale *= 10;
    }
    size = ((double)digits_value(number.whole) * scale + (double)digits_value(number.fraction)) /
           scale;
  } else {
    size = round_slowly(number, exponent, is_float);
  }
  return number.is_negative ? -size : size;
}

bool floating_parse(Text text, bool is_float, double *value) {
  Text rest = text;
  const double sign = take_sign(&rest) ? -1 : 1;
  if (text_equal(rest, TEXT("INF")) || text_equal(text, TEXT("NaN"))) {
    *value = rest.bytes[0] == 'I' ? sign * INFINITY : NAN;
    return true;
  }
  ExactNumber number;
  ExactNumber power = {false, TEXT(""), TEXT("")};
  if (!exact_take(&text, true, &number) ||
      ((take_char(&text, 'e') || take_char(&text, 'E')) && !exact_take(&text, false, &power))) {
    return false;
  }
  const int64_t exponent = MIN(digits_value(power.whole), LARGEST_EXPONENT);
  *value =
      copysign(floating_of_exact(number, power.is_negative ? -exponent : exponent, is_float), sign);
  return !text.length;
}

/* Most numbers have few digits, and printf is slow. The division rounds as reading them would. */
static bool find_short(double size, Shortest *found) {
  double scale = 1;
  for (int places = 0; places < DBL_DIG && size * scale < 1e15 && size > 0; places++) {
    const double whole = round(size * scale);
    if (whole / scale == size) {
      char text[EXPONENT_ROOM];
      int count = snprintf(text, sizeof text, "%" PRIu64, (uint64_t)whole);
      found->exponent = count - 1 - places;
      for (; count > 1 && text[count - 1] == '0'; count--) {
      }
      memcpy(found->digits, text, (size_t)(found->count = count));
      return true;
    }
    scale *= 10;
  }
  return false;
}

static Shortest find_shortest(double size, bool is_float) {
  Shortest found = {0};
  if (!is_float && find_short(size, &found)) {
    return found;
  }
  for (int places = 0; places < DBL_DECIMAL_DIG; places++) {
    char text[2 * EXPONENT_ROOM];
    (void)snprintf(text, sizeof text, "%.*e", places, size);
    const char *end = strrchr(text, 'e');
    found = (Shortest){{text[0]}, places + 1, (int)strtol(end + 1, NULL, 10)};
    memcpy(found.digits + 1, end - places, (size_t)places);
    const ExactNumber whole = {false, {found.digits, (size_t)found.count}, TEXT("")};
    if (floating_of_exact(whole, found.exponent - places, is_float) == size) {
      break;
    }
  }
  return found;
}

/* Gives whether digits must follow. */
static bool append_sign(Buffer *out, double value) {
  buffer_append(out, "-", signbit(value) && !isnan(value));
  buffer_append_text(out, isnan(value) ? TEXT("NaN") : isinf(value) ? TEXT("INF") : TEXT(""));
  return isfinite(value);
}

void floating_append_scientific(Buffer *out, double value, bool is_float) {
  if (append_sign(out, value)) {
    const Shortest number = find_shortest(fabs(value), is_float);
    buffer_printf(out, "%c.%sE%d", number.digits[0], number.count > 1 ? number.digits + 1 : "0",
                  number.exponent);
  }
}

void floating_append_plain(Buffer *out, double value, bool is_float) {
  if (append_sign(out, value)) {
    const Shortest number = find_shortest(fabs(value), is_float);
    for (int i = MIN(number.exponent, 0); i < MAX(number.count, number.exponent + 1); i++) {
      buffer_append_char(out, (char)(i >= 0 && i < number.count ? number.digits[i] : '0'));
      buffer_append(out, ".", i == number.exponent && i + 1 < number.count);
    }
  }
}
