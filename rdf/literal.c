#include "rdf/literal.h"

#include "base/unicode.h"
#include "rdf/term.h"

#include <inttypes.h>
#include <math.h>

enum {
  SECONDS_PER_DAY = 86400,
  DAYS_PER_ERA = 146097, /* 400 years */
  DAYS_TO_1970 = 719468, /* from 1 March of the year 0 */
};

static const char *const DATATYPES[TYPE_OTHER] = {
    XSD_NAMESPACE "string", XSD_NAMESPACE "integer",  XSD_NAMESPACE "decimal",
    XSD_NAMESPACE "float",  XSD_NAMESPACE "double",   XSD_NAMESPACE "boolean",
    XSD_NAMESPACE "date",   XSD_NAMESPACE "dateTime", XSD_NAMESPACE "gYear"};

LiteralType literal_type(Text datatype) {
  static const char *const integers[] = {"int",
                                         "long",
                                         "short",
                                         "byte",
                                         "unsignedInt",
                                         "unsignedLong",
                                         "unsignedShort",
                                         "unsignedByte",
                                         "positiveInteger",
                                         "negativeInteger",
                                         "nonNegativeInteger",
                                         "nonPositiveInteger"};
  const Text prefix = TEXT(XSD_NAMESPACE);
  if (!text_starts_with(datatype, prefix)) {
    return datatype.length ? TYPE_OTHER : TYPE_STRING;
  }
  const Text name = text_slice(datatype, prefix.length, datatype.length);
  for (LiteralType type = TYPE_STRING; type < TYPE_OTHER; type++) {
    if (text_equal(name, text_of(DATATYPES[type] + prefix.length))) {
      return type;
    }
  }
  for (size_t i = 0; i < COUNT_OF(integers); i++) {
    if (text_equal(name, text_of(integers[i]))) {
      return TYPE_INTEGER;
    }
  }
  return text_equal(name, TEXT("dateTimeStamp")) ? TYPE_DATE_TIME : TYPE_OTHER;
}

Text literal_datatype(LiteralType type) {
  return text_of(DATATYPES[type]);
}

static bool take_char(Text *text, char c) {
  const bool found = text->length && text->bytes[0] == c;
  *text = text_slice(*text, found, text->length);
  return found;
}

/* Appends digits to a number, and gives how many there were. */
static int take_digits(Text *text, long double *number) {
  int count = 0;
  for (; text->length && is_digit((uint8_t)text->bytes[0]) && count < 4000; count++) {
    *number = *number * 10 + (text->bytes[0] - '0');
    *text = text_slice(*text, 1, text->length);
  }
  return count;
}

static int take_sign(Text *text) {
  return take_char(text, '-') ? -1 : (take_char(text, '+'), 1);
}

static bool parse_number(LiteralType type, Text text, double *value) {
  const int sign = take_sign(&text);
  if (type >= TYPE_FLOAT && (text_equal(text, TEXT("INF")) || text_equal(text, TEXT("NaN")))) {
    *value = text.bytes[0] == 'I' ? (double)sign * INFINITY : NAN;
    return true;
  }
  long double digits = 0;
  long double exponent = 0;
  const int whole = take_digits(&text, &digits);
  const int fraction =
      type != TYPE_INTEGER && take_char(&text, '.') ? take_digits(&text, &digits) : 0;
  if (type >= TYPE_FLOAT && (take_char(&text, 'e') || take_char(&text, 'E'))) {
    const int direction = take_sign(&text);
    if (!take_digits(&text, &exponent)) {
      return false;
    }
    exponent *= direction;
  }
  exponent = fminl(fmaxl(exponent - fraction, -4500), 4500);
  const long double size = exponent == 0  ? digits
                           : exponent < 0 ? digits / powl(10, -exponent)
                                          : digits * powl(10, exponent);
  const double rounded = size > 1.7e308L ? INFINITY : (double)size;
  *value = sign * (type == TYPE_FLOAT && rounded < 3.4e38 ? (float)rounded : rounded);
  return whole + fraction > 0 && !text.length;
}

static bool take_field(Text *text, char separator, int least, int most, int *field) {
  long double number = 0;
  const bool valid = (!separator || take_char(text, separator)) && take_digits(text, &number) == 2;
  *field = valid ? (int)number : -1;
  return *field >= least && *field <= most;
}

static bool take_time(Text *text, Moment8601 *moment) {
  int seconds = 0;
  long double fraction = 0;
  const bool valid = take_field(text, 'T', 0, 24, &moment->hours) &&
                     take_field(text, ':', 0, 59, &moment->minutes) &&
                     take_field(text, ':', 0, 60, &seconds);
  const int places = take_char(text, '.') ? take_digits(text, &fraction) : 0;
  moment->seconds = seconds + (places ? (double)(fraction / powl(10, places)) : 0);
  return valid;
}

bool literal_moment(LiteralType type, Text lexical_form, Moment8601 *moment) {
  Text text = lexical_form;
  long double year = 0;
  const int sign = take_char(&text, '-') ? -1 : 1;
  const int year_digits = take_digits(&text, &year);
  if (year_digits < 4 || year_digits > 12) {
    return false;
  }
  *moment = (Moment8601){.year = sign * (int64_t)year, .month = 1, .day = 1};
  bool valid = type == TYPE_YEAR || (take_field(&text, '-', 1, 12, &moment->month) &&
                                     take_field(&text, '-', 1, 31, &moment->day));
  valid = valid && (type != TYPE_DATE_TIME || take_time(&text, moment));
  if (valid && text.length && !take_char(&text, 'Z')) {
    int hours = 0;
    int minutes = 0;
    valid = text.bytes[0] == '+' || text.bytes[0] == '-';
    const int direction = take_sign(&text);
    valid = valid && take_field(&text, 0, 0, 14, &hours) && take_field(&text, ':', 0, 59, &minutes);
    moment->zone_minutes = direction * (60 * hours + minutes);
  }
  return valid && !text.length;
}

/* Years are counted from March, which puts the leap day last. */
static int64_t days_since_1970(int64_t year, int month, int day) {
  year -= month < 3;
  const int64_t era = (year >= 0 ? year : year - 399) / 400;
  const int64_t years = year - era * 400;
  return era * DAYS_PER_ERA + years * 365 + years / 4 - years / 100 +
         (153 * ((month + 9) % 12) + 2) / 5 + day - 1 - DAYS_TO_1970;
}

bool literal_value(LiteralType type, Text lexical_form, double *value) {
  const Text text = text_trim(lexical_form);
  Moment8601 moment;
  if (type_is_numeric(type)) {
    return parse_number(type, text, value);
  }
  if (type == TYPE_BOOLEAN) {
    *value = text_equal(text, TEXT("true")) || text_equal(text, TEXT("1"));
    return *value != 0 || text_equal(text, TEXT("false")) || text_equal(text, TEXT("0"));
  }
  if (!type_is_temporal(type) || !literal_moment(type, text, &moment)) {
    return false;
  }
  *value = (double)days_since_1970(moment.year, moment.month, moment.day) * SECONDS_PER_DAY +
           60 * (60 * moment.hours + moment.minutes - moment.zone_minutes) + moment.seconds;
  return true;
}

static void append_moment(Buffer *out, LiteralType type, double value) {
  const double seconds = fmin(fmax(value, -1e18), 1e18);
  const int64_t days = (int64_t)floor(seconds / SECONDS_PER_DAY);
  int64_t year = 1971 + (int64_t)((double)days / 365.2425);
  while (days_since_1970(year, 1, 1) > days) {
    year--;
  }
  int month = 12;
  while (days_since_1970(year, month, 1) > days) {
    month--;
  }
  buffer_printf(out, "%s%04" PRId64, year < 0 ? "-" : "", year < 0 ? -year : year);
  if (type != TYPE_YEAR) {
    buffer_printf(out, "-%02d-%02" PRId64, month, days - days_since_1970(year, month, 0));
  }
  if (type == TYPE_DATE_TIME) {
    const int time = (int)(seconds - (double)days * SECONDS_PER_DAY);
    buffer_printf(out, "T%02d:%02d:%02dZ", time / 3600, time / 60 % 60, time % 60);
  }
}

void literal_append_form(Buffer *out, LiteralType type, double value) {
  const size_t start = out->length;
  if (type == TYPE_BOOLEAN) {
    buffer_printf(out, value != 0 ? "true" : "false");
  } else if (type_is_temporal(type)) {
    append_moment(out, type, value);
  } else if (!isfinite(value)) {
    buffer_printf(out, isnan(value) ? "NaN" : value < 0 ? "-INF" : "INF");
  } else if (type == TYPE_INTEGER) {
    buffer_printf(out, "%.0f", value + 0.0);
  } else if (type == TYPE_DECIMAL) {
    buffer_printf(out, "%.*f", (int)fmin(fmax(14 - floor(log10(fabs(value) + 1e-30)), 1), 40),
                  value);
    while (!out->failed && out->bytes[out->length - 1] == '0' &&
           is_digit((uint8_t)out->bytes[out->length - 2])) {
      out->length--;
    }
  } else {
    buffer_printf(out, "%.17g", value);
  }
  for (size_t i = start; i < out->length; i++) {
    out->bytes[i] = (char)(out->bytes[i] == ',' ? '.' : out->bytes[i]);
  }
}
