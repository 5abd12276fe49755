#include "rdf/xsd/duration.h"

#include "rdf/xsd/lexical.h"

#include <inttypes.h>

/* Section 3.3.6.1 of XML Schema 1.1, Part 2. */
static const Moment8601 STARTS[] = {{.year = 1696, .month = 9, .day = 1},
                                    {.year = 1697, .month = 2, .day = 1},
                                    {.year = 1903, .month = 3, .day = 1},
                                    {.year = 1903, .month = 7, .day = 1}};

/* Adds a number with this letter, if it comes next. A total that is too large stays so. */
static bool take_amount(Text *text, char letter, int64_t unit, int64_t *total, Text *fraction) {
  Text rest = *text;
  const Text digits = take_digits(&rest);
  const Text places = fraction && take_char(&rest, '.') ? take_digits(&rest) : TEXT("0");
  if (!digits.length || !places.length || !take_char(&rest, letter)) {
    return false;
  }
  *text = rest;
  *total += unit * MIN(digits_value(digits), MOST_SECONDS / unit + 1);
  if (fraction) {
    *fraction = without_trailing_zeros(places);
  }
  return true;
}

bool duration_parse(unsigned parts, Text text, Duration *duration) {
  *duration = (Duration){take_char(&text, '-'), .fraction = TEXT("")};
  if (!take_char(&text, 'P') || !text.length) {
    return false;
  }
  if (parts & HAS_MONTH) {
    take_amount(&text, 'Y', 12, &duration->months, NULL);
    take_amount(&text, 'M', 1, &duration->months, NULL);
  }
  if (parts & HAS_TIME) {
    take_amount(&text, 'D', SECONDS_PER_DAY, &duration->seconds, NULL);
  }
  if (parts & HAS_TIME && text.length > 1 && take_char(&text, 'T')) {
    take_amount(&text, 'H', 3600, &duration->seconds, NULL);
    take_amount(&text, 'M', 60, &duration->seconds, NULL);
    take_amount(&text, 'S', 1, &duration->seconds, &duration->fraction);
  }
  duration->is_negative &= duration->months || duration->seconds || duration->fraction.length;
  return !text.length && duration->months <= MOST_MONTHS && duration->seconds <= MOST_SECONDS;
}

static void append_amount(Buffer *out, int64_t amount, char letter) {
  if (amount) {
    buffer_printf(out, "%" PRId64 "%c", amount, letter);
  }
}

void duration_append(Buffer *out, unsigned parts, const Duration *duration) {
  const int64_t time = duration->seconds % SECONDS_PER_DAY;
  if (!duration->months && !duration->seconds && !duration->fraction.length) {
    buffer_append_text(out, parts & HAS_TIME ? TEXT("PT0S") : TEXT("P0M"));
    return;
  }
  buffer_append_text(out, duration->is_negative ? TEXT("-P") : TEXT("P"));
  append_amount(out, duration->months / 12, 'Y');
  append_amount(out, duration->months % 12, 'M');
  append_amount(out, duration->seconds / SECONDS_PER_DAY, 'D');
  buffer_append(out, "T", time || duration->fraction.length);
  append_amount(out, time / 3600, 'H');
  append_amount(out, time / 60 % 60, 'M');
  if (duration->fraction.length) {
    buffer_printf(out, "%" PRId64 ".", time % 60);
    buffer_append_text(out, duration->fraction);
    buffer_append_char(out, 'S');
  } else {
    append_amount(out, time % 60, 'S');
  }
}

int64_t duration_length(const Duration *duration, size_t start) {
  Moment8601 end = STARTS[start];
  moment_add_months(&end, duration->is_negative ? -duration->months : duration->months);
  return imaxabs(moment_seconds(&end) - moment_seconds(&STARTS[start])) + duration->seconds;
}

int duration_compare(const Duration *a, const Duration *b) {
  if (a->is_negative != b->is_negative) {
    return a->is_negative ? -1 : 1;
  }
  int agreed = 0;
  for (size_t start = 0; start < COUNT_OF(STARTS); start++) {
    int64_t longer = duration_length(a, start) - duration_length(b, start);
    longer = longer ? longer : text_compare(a->fraction, b->fraction);
    const int order = (a->is_negative ? -1 : 1) * ((longer > 0) - (longer < 0));
    agreed = !start || order == agreed ? order : UNORDERED;
  }
  return agreed;
}
