#include "rdf/xsd/moment.h"

#include "rdf/xsd/lexical.h"

#include <inttypes.h>

enum {
  DAYS_PER_ERA = 146097, /* 400 years */
  DAYS_TO_1970 = 719468, /* from 1 March of the year 0 */
  WIDEST_ZONE = 14 * 60
};

static int64_t divide_down(int64_t dividend, int64_t divisor) {
  return dividend / divisor - (dividend % divisor < 0);
}

/* Years are counted from March, which puts the leap day last. */
static int64_t days_since_1970(int64_t year, int month, int day) {
  year -= month < 3;
  const int64_t era = divide_down(year, 400);
  const int64_t years = year - era * 400;
  return era * DAYS_PER_ERA + years * 365 + years / 4 - years / 100 +
         (153 * ((month + 9) % 12) + 2) / 5 + day - 1 - DAYS_TO_1970;
}

static int days_in_month(int64_t year, int month) {
  return (int)(days_since_1970(year + month / 12, month % 12 + 1, 1) -
               days_since_1970(year, month, 1));
}

int64_t moment_seconds(const Moment8601 *moment) {
  const int minutes = 60 * moment->hours + moment->minutes - moment->zone_minutes;
  return days_since_1970(moment->year, moment->month, moment->day) * SECONDS_PER_DAY +
         (int64_t)60 * minutes + moment->seconds;
}

void moment_set_seconds(Moment8601 *moment, int64_t seconds) {
  seconds += (int64_t)60 * moment->zone_minutes;
  const int64_t days = divide_down(seconds, SECONDS_PER_DAY);
  const int time = (int)(seconds - days * SECONDS_PER_DAY);
  moment->year = 1972 + divide_down(400 * days, DAYS_PER_ERA);
  while (days_since_1970(moment->year, 1, 1) > days) {
    moment->year--;
  }
  for (moment->month = 12; days_since_1970(moment->year, moment->month, 1) > days;) {
    moment->month--;
  }
  moment->day = (int)(days - days_since_1970(moment->year, moment->month, 0));
  moment->hours = time / 3600;
  moment->minutes = time / 60 % 60;
  moment->seconds = time % 60;
}

bool moment_add_months(Moment8601 *moment, int64_t months) {
  months += moment->month - 1;
  moment->year += divide_down(months, 12);
  moment->month = (int)(months - 12 * divide_down(months, 12)) + 1;
  moment->day = MIN(moment->day, days_in_month(moment->year, moment->month));
  return imaxabs(moment->year) <= LATEST_YEAR;
}

static bool take_field(Text *text, char separator, int least, int most, int *field) {
  const Text digits = !separator || take_char(text, separator) ? take_digits(text) : TEXT("");
  *field = digits.length == 2 ? (int)digits_value(digits) : -1;
  return *field >= least && *field <= most;
}

static bool take_year(Text *text, Moment8601 *moment) {
  const int sign = take_char(text, '-') ? -1 : 1;
  const Text digits = take_digits(text);
  moment->year = sign * digits_value(digits);
  return digits_value(digits) <= LATEST_YEAR &&
         (digits.length == 4 || (digits.length > 4 && digits.bytes[0] != '0'));
}

static bool take_date(Text *text, Moment8601 *moment) {
  const unsigned parts = moment->parts;
  return (parts & HAS_YEAR ? take_year(text, moment) : take_char(text, '-')) &&
         (parts & HAS_MONTH ? take_field(text, '-', 1, 12, &moment->month)
                            : !(parts & HAS_DAY) || take_char(text, '-')) &&
         (!(parts & HAS_DAY) ||
          take_field(text, '-', 1, days_in_month(moment->year, moment->month), &moment->day));
}

static bool take_time(Text *text, Moment8601 *moment) {
  bool valid = take_field(text, moment->parts & HAS_DATE ? 'T' : 0, 0, 24, &moment->hours) &&
               take_field(text, ':', 0, 59, &moment->minutes) &&
               take_field(text, ':', 0, 59, &moment->seconds);
  if (take_char(text, '.')) {
    const Text digits = take_digits(text);
    moment->fraction = without_trailing_zeros(digits);
    valid &= digits.length > 0;
  }
  if (valid && moment->hours == 24) {
    valid = !moment->minutes && !moment->seconds && !moment->fraction.length;
    moment->hours = moment->parts & HAS_DATE ? 24 : 0;
    moment_set_seconds(moment, moment_seconds(moment));
  }
  return valid;
}

static bool take_zone(Text *text, Moment8601 *moment) {
  moment->has_zone = text->length;
  if (!text->length || take_char(text, 'Z')) {
    return true;
  }
  const bool is_west = text->bytes[0] == '-';
  int hours = 0;
  int minutes = 0;
  const bool valid = take_field(text, is_west ? '-' : '+', 0, 14, &hours) &&
                     take_field(text, ':', 0, hours < 14 ? 59 : 0, &minutes);
  moment->zone_minutes = (is_west ? -1 : 1) * (60 * hours + minutes);
  return valid;
}

bool moment_parse(unsigned parts, Text text, Moment8601 *moment) {
  *moment = (Moment8601){1972, parts, 1, 1, .fraction = TEXT("")};
  return (!(parts & HAS_DATE) || take_date(&text, moment)) &&
         (!(parts & HAS_TIME) || take_time(&text, moment)) && take_zone(&text, moment) &&
         !text.length;
}

void moment_append_zone(Buffer *out, const Moment8601 *moment) {
  const int minutes = abs(moment->zone_minutes);
  if (minutes) {
    buffer_printf(out, "%c%02d:%02d", moment->zone_minutes < 0 ? '-' : '+', minutes / 60,
                  minutes % 60);
  } else {
    buffer_append(out, "Z", moment->has_zone);
  }
}

void moment_append(Buffer *out, const Moment8601 *moment) {
  const unsigned parts = moment->parts;
  if (parts & HAS_YEAR) {
    buffer_printf(out, "%s%04jd", moment->year < 0 ? "-" : "", imaxabs(moment->year));
  }
  if (parts & HAS_MONTH) {
    buffer_printf(out, "%s-%02d", parts & HAS_YEAR ? "" : "-", moment->month);
  }
  if (parts & HAS_DAY) {
    buffer_printf(out, "%s-%02d", parts & HAS_MONTH ? "" : "--", moment->day);
  }
  if (parts & HAS_TIME) {
    buffer_printf(out, "%s%02d:%02d:%02d%s", parts & HAS_DATE ? "T" : "", moment->hours,
                  moment->minutes, moment->seconds, moment->fraction.length ? "." : "");
    buffer_append_text(out, moment->fraction);
  }
  moment_append_zone(out, moment);
}

static int compare_shifted(const Moment8601 *a, int64_t shift, const Moment8601 *b) {
  int64_t order = moment_seconds(a) + shift - moment_seconds(b);
  order = order ? order : text_compare(a->fraction, b->fraction);
  return (order > 0) - (order < 0);
}

int moment_compare(const Moment8601 *a, const Moment8601 *b, bool assumes_utc) {
  const int64_t doubt = a->has_zone == b->has_zone || assumes_utc ? 0 : 60 * WIDEST_ZONE;
  const int order = compare_shifted(a, doubt, b);
  return order == compare_shifted(a, -doubt, b) ? order : UNORDERED;
}
