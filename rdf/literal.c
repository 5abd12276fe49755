#include "rdf/literal.h"

#include "base/unicode.h"
#include "rdf/term.h"
#include "rdf/xsd/duration.h"
#include "rdf/xsd/floating.h"

#include <math.h>

#define NAME(literal)                                                                              \
  { XSD_NAMESPACE literal, sizeof XSD_NAMESPACE literal - 1 }

static const struct {
  Text datatype;
  unsigned parts;
} TYPES[TYPE_OTHER] = {{NAME("string"), 0},
                       {NAME("integer"), 0},
                       {NAME("decimal"), 0},
                       {NAME("float"), 0},
                       {NAME("double"), 0},
                       {NAME("boolean"), 0},
                       {NAME("date"), HAS_DATE},
                       {NAME("dateTime"), HAS_DATE | HAS_TIME},
                       {NAME("gYear"), HAS_YEAR},
                       {NAME("time"), HAS_TIME},
                       {NAME("gYearMonth"), HAS_YEAR | HAS_MONTH},
                       {NAME("gMonth"), HAS_MONTH},
                       {NAME("gMonthDay"), HAS_MONTH | HAS_DAY},
                       {NAME("gDay"), HAS_DAY},
                       {NAME("duration"), HAS_MONTH | HAS_TIME},
                       {NAME("dayTimeDuration"), HAS_TIME},
                       {NAME("yearMonthDuration"), HAS_MONTH}};

typedef struct {
  Text datatype;
  const char *least; /* or NULL */
  const char *most;
} IntegerType;

static const IntegerType INTEGER_TYPES[] = {
    {NAME("int"), "-2147483648", "2147483647"},
    {NAME("long"), "-9223372036854775808", "9223372036854775807"},
    {NAME("short"), "-32768", "32767"},
    {NAME("byte"), "-128", "127"},
    {NAME("unsignedInt"), "0", "4294967295"},
    {NAME("unsignedLong"), "0", "18446744073709551615"},
    {NAME("unsignedShort"), "0", "65535"},
    {NAME("unsignedByte"), "0", "255"},
    {NAME("positiveInteger"), "1", NULL},
    {NAME("negativeInteger"), NULL, "-1"},
    {NAME("nonNegativeInteger"), "0", NULL},
    {NAME("nonPositiveInteger"), NULL, "0"}};

static const IntegerType *find_integer_type(Text datatype) {
  for (size_t i = 0; i < COUNT_OF(INTEGER_TYPES); i++) {
    if (text_equal(datatype, INTEGER_TYPES[i].datatype)) {
      return &INTEGER_TYPES[i];
    }
  }
  return NULL;
}

LiteralType literal_type(Text datatype) {
  if (!datatype.length) {
    return TYPE_STRING;
  }
  for (LiteralType type = TYPE_STRING; type < TYPE_OTHER; type++) {
    if (text_equal(datatype, TYPES[type].datatype)) {
      return type;
    }
  }
  if (find_integer_type(datatype)) {
    return TYPE_INTEGER;
  }
  return text_equal(datatype, XSD_IRI("dateTimeStamp")) ? TYPE_DATE_TIME : TYPE_OTHER;
}

Text literal_datatype(LiteralType type) {
  return TYPES[type].datatype;
}

unsigned type_parts(LiteralType type) {
  return TYPES[type].parts;
}

static ExactNumber integer_of(Text text) {
  ExactNumber number;
  exact_take(&text, false, &number);
  return number;
}

bool literal_keeps_bounds(Text datatype, Text lexical_form) {
  const IntegerType *type = find_integer_type(datatype);
  const Text text = text_trim(lexical_form);
  Moment8601 moment;
  if (!type) {
    return !text_equal(datatype, XSD_IRI("dateTimeStamp")) ||
           (moment_parse(type_parts(TYPE_DATE_TIME), text, &moment) && moment.has_zone);
  }
  return (!type->least || exact_compare(integer_of(text), integer_of(text_of(type->least))) >= 0) &&
         (!type->most || exact_compare(integer_of(text), integer_of(text_of(type->most))) <= 0);
}

static double with_fraction(int64_t whole, Text fraction) {
  return (double)whole + floating_of_exact((ExactNumber){false, TEXT(""), fraction}, 0, false);
}

bool literal_value(LiteralType type, Text lexical_form, double *value) {
  Text text = text_trim(lexical_form);
  ExactNumber number;
  Moment8601 moment;
  Duration duration;
  if (type == TYPE_FLOAT || type == TYPE_DOUBLE) {
    return floating_parse(text, type == TYPE_FLOAT, value);
  }
  if (type == TYPE_BOOLEAN) {
    *value = text_equal(text, TEXT("true")) || text_equal(text, TEXT("1"));
    return *value != 0 || text_equal(text, TEXT("false")) || text_equal(text, TEXT("0"));
  }
  if (type_is_exact(type) && exact_take(&text, type == TYPE_DECIMAL, &number) && !text.length) {
    *value = floating_of_exact(number, 0, false);
  } else if (type_is_moment(type) && moment_parse(type_parts(type), text, &moment)) {
    *value = with_fraction(moment_seconds(&moment), moment.fraction);
  } else if (type_is_duration(type) && duration_parse(type_parts(type), text, &duration)) {
    *value = (duration.is_negative ? -1 : 1) *
             with_fraction(duration_length(&duration, 0), duration.fraction);
  } else {
    return false;
  }
  return true;
}

void literal_append_form(Buffer *out, LiteralType type, double value) {
  if (type == TYPE_BOOLEAN) {
    buffer_printf(out, value != 0 ? "true" : "false");
  } else if (type_is_moment(type)) {
    Moment8601 moment = {.parts = type_parts(type), .has_zone = type == TYPE_DATE_TIME};
    moment_set_seconds(&moment, (int64_t)floor(fmin(fmax(value, -1e18), 1e18)));
    moment_append(out, &moment);
  } else if (type == TYPE_INTEGER && fabs(value) < 0x1p53 && value == floor(value)) {
    buffer_printf(out, "%lld", (long long)value);
  } else if (type == TYPE_INTEGER) {
    buffer_printf(out, "%.0f", value + 0.0);
  } else if (type == TYPE_DECIMAL) {
    floating_append_plain(out, value + 0.0, false);
    buffer_append_text(out, value == floor(value) ? TEXT(".0") : TEXT(""));
  } else {
    floating_append_scientific(out, value, type == TYPE_FLOAT);
  }
}
