/* NOLINTNEXTLINE(bugprone-reserved-identifier, cert-dcl37-c, cert-dcl51-cpp): for memmem. */
#define _GNU_SOURCE
#include "estimator/expression/functions/strings.h"

#include "base/letter_case.h"
#include "base/unicode.h"
#include "estimator/expression/functions/numbers.h"

#include <md5.h>
#include <sha1.h>
#include <sha2.h>

static bool starts_character(char byte) {
  return (byte & 0xC0) != 0x80;
}

/* Of the character with this number from 0, or the length. */
static size_t offset_of(Text text, double number) {
  size_t at = 0;
  for (size_t passed = 0; at < text.length; at++) {
    if (starts_character(text.bytes[at]) && (double)passed++ >= number) {
      break;
    }
  }
  return at;
}

static Datum search_text(Function function, const Datum *text, const Datum *part) {
  if (!datum_is(part, TYPE_STRING) ||
      (part->language.length && !text_equal(text->language, part->language))) {
    return ERROR_DATUM;
  }
  const Text whole = text->text;
  const size_t length = part->text.length;
  if (function == FN_STRSTARTS || function == FN_STRENDS) {
    const size_t start = function == FN_STRENDS ? whole.length - MIN(length, whole.length) : 0;
    return datum_boolean(text_starts_with(text_slice(whole, start, whole.length), part->text));
  }
  const char *found = memmem(whole.bytes, whole.length, part->text.bytes, length);
  if (function == FN_CONTAINS || !found) {
    return function == FN_CONTAINS ? datum_boolean(found) : datum_plain(TEXT(""));
  }
  const size_t at = (size_t)(found - whole.bytes);
  return datum_string(function == FN_STRBEFORE ? text_slice(whole, 0, at)
                                               : text_slice(whole, at + length, whole.length),
                      text->language);
}

static Datum substring(const Datum *arguments) {
  const bool has_length = arguments[2].kind != DATUM_ERROR;
  if (!datum_is_numeric(&arguments[1]) || (has_length && !datum_is_numeric(&arguments[2]))) {
    return ERROR_DATUM;
  }
  const Text text = arguments[0].text;
  const double first = round_as_xpath(arguments[1].number) - 1;
  const double last = has_length ? first + round_as_xpath(arguments[2].number) : INFINITY;
  const size_t start = offset_of(text, first);
  return datum_string(text_slice(text, start, last > first ? offset_of(text, last) : start),
                      arguments[0].language);
}

static bool language_matches(Text tag, Text range) {
  if (text_equal(range, TEXT("*"))) {
    return tag.length;
  }
  return tag.length >= range.length &&
         text_equal_ignoring_case(text_slice(tag, 0, range.length), range) &&
         (tag.length == range.length || tag.bytes[range.length] == '-');
}

static rdfcard_status add_language(Calculator *calculator, Text text, Text tag, Text direction,
                                   Datum *value) {
  for (size_t i = 0; i < tag.length; i++) {
    buffer_append_char(&calculator->text, to_lower(tag.bytes[i]));
  }
  buffer_append_text(&calculator->text, direction.length ? TEXT("--") : TEXT(""));
  buffer_append_text(&calculator->text, direction);
  TRY(calculator_take_string(calculator, TEXT(""), value));
  *value = value->kind == DATUM_LITERAL ? datum_string(text, value->text) : *value;
  return RDFCARD_OK;
}

static void append_percent_encoded(Buffer *out, Text text) {
  for (size_t i = 0; i < text.length; i++) {
    const uint8_t c = (uint8_t)text.bytes[i];
    if (is_letter(c) || is_digit(c) || (c && strchr("-_.~", c))) {
      buffer_append_char(out, (char)c);
    } else {
      buffer_append(out,
                    (const char[]){'%', "0123456789ABCDEF"[c / 16], "0123456789ABCDEF"[c % 16]}, 3);
    }
  }
}

static void append_hash(Buffer *out, Function function, Text text) {
  static char *(*const hashes[])(const uint8_t *, size_t, char *) = {MD5Data, SHA1Data, SHA256Data,
                                                                     SHA384Data, SHA512Data};
  char digits[SHA512_DIGEST_STRING_LENGTH];
  buffer_append_text(
      out, text_of(hashes[function - FN_MD5]((const uint8_t *)text.bytes, text.length, digits)));
}

static rdfcard_status match(Calculator *calculator, Function function, const Datum *arguments,
                            Datum *value) {
  const bool replaces = function == FN_REPLACE;
  const Datum *flags = &arguments[replaces ? 3 : 2];
  if (!datum_is(&arguments[1], TYPE_STRING) ||
      (replaces && !datum_is(&arguments[2], TYPE_STRING)) ||
      (flags->kind != DATUM_ERROR && !datum_is_plain(flags))) {
    return RDFCARD_OK;
  }
  RegexSearch search = {arguments[0].text, arguments[1].text,
                        flags->kind == DATUM_ERROR ? TEXT("") : flags->text,
                        .guard = calculator->guard, .allowance = calculator_work_left(calculator)};
  TRY(replaces ? regex_replace(&calculator->regexes, &search, arguments[2].text, &calculator->text)
               : regex_find(&calculator->regexes, &search));
  calculator->work += search.work;
  if (search.outcome == REGEX_UNDECIDED || search.outcome == REGEX_INVALID) {
    buffer_clear(&calculator->text);
    *value = search.outcome == REGEX_INVALID ? ERROR_DATUM : datum_unknown(function_name(function));
    return RDFCARD_OK;
  }
  *value = datum_boolean(search.outcome == REGEX_FOUND);
  return replaces ? calculator_take_string(calculator, arguments[0].language, value) : RDFCARD_OK;
}

bool function_takes_string(Function function) {
  return function == FN_LANGMATCHES || function == FN_STRLANG || function == FN_STRLANGDIR ||
         function == FN_STRDT || function == FN_REGEX ||
         (function >= FN_SUBSTR && function <= FN_STRAFTER) ||
         (function >= FN_MD5 && function <= FN_SHA512);
}

/* For the functions that take no language. */
static rdfcard_status apply_to_plain(Calculator *calculator, Function function, Text text,
                                     const Datum *second, Datum *value) {
  switch (function) {
  case FN_LANGMATCHES:
    *value =
        datum_is_plain(second) ? datum_boolean(language_matches(text, second->text)) : ERROR_DATUM;
    return RDFCARD_OK;
  case FN_STRLANG:
    return datum_is_plain(second) && second->text.length
               ? add_language(calculator, text, second->text, TEXT(""), value)
               : RDFCARD_OK;
  case FN_STRLANGDIR:
    return datum_is_plain(second) && second->text.length && datum_is_plain(second + 1) &&
                   (text_equal(second[1].text, TEXT("ltr")) ||
                    text_equal(second[1].text, TEXT("rtl")))
               ? add_language(calculator, text, second->text, second[1].text, value)
               : RDFCARD_OK;
  case FN_STRDT:
    *value = second->kind == DATUM_IRI ? datum_literal(text, second->text) : ERROR_DATUM;
    return RDFCARD_OK;
  default:
    calculator->work += 400 + 4 * text.length;
    append_hash(&calculator->text, function, text);
    return calculator_take_string(calculator, TEXT(""), value);
  }
}

rdfcard_status string_apply(Calculator *calculator, Function function, const Datum *arguments,
                            Datum *value) {
  const Text text = arguments[0].text;
  size_t characters = 0;
  calculator->work += text.length;
  *value = ERROR_DATUM;
  switch (function) {
  case FN_STRLEN:
    for (size_t i = 0; i < text.length; i++) {
      characters += starts_character(text.bytes[i]);
    }
    *value = datum_number(TYPE_INTEGER, (double)characters);
    return RDFCARD_OK;
  case FN_SUBSTR:
    *value = substring(arguments);
    return RDFCARD_OK;
  case FN_UCASE:
  case FN_LCASE:
    (function == FN_UCASE ? append_upper_case : append_lower_case)(&calculator->text, text);
    return calculator_take_string(calculator, arguments[0].language, value);
  case FN_ENCODE_FOR_URI:
    append_percent_encoded(&calculator->text, text);
    return calculator_take_string(calculator, TEXT(""), value);
  case FN_REGEX:
  case FN_REPLACE:
    return match(calculator, function, arguments, value);
  case FN_CONTAINS:
  case FN_STRSTARTS:
  case FN_STRENDS:
  case FN_STRBEFORE:
  case FN_STRAFTER:
    *value = search_text(function, &arguments[0], &arguments[1]);
    return RDFCARD_OK;
  default:
    return datum_is_plain(arguments)
               ? apply_to_plain(calculator, function, text, &arguments[1], value)
               : RDFCARD_OK;
  }
}

rdfcard_status strings_concatenate(Calculator *calculator, const Datum *parts, size_t count,
                                   Datum *value) {
  Text language = parts->language;
  bool is_opaque = false;
  for (size_t i = 0; i < count; i++) {
    if (!datum_is(&parts[i], TYPE_STRING)) {
      *value = ERROR_DATUM;
      return RDFCARD_OK;
    }
    language.length = text_equal(language, parts[i].language) ? language.length : 0;
    is_opaque |= parts[i].is_opaque;
  }
  for (size_t i = 0; i < count && calculator->text.length <= LONGEST_COMPUTED_TEXT; i++) {
    buffer_append_text(&calculator->text, parts[i].text);
  }
  TRY(calculator_take_string(calculator, language, value));
  value->is_opaque = is_opaque;
  return RDFCARD_OK;
}
