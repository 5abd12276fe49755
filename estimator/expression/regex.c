/* PCRE2's own match limit starts anew at each place in the text, and does not see how far a
 * repetition scans. So a callout before each item counts the work too. Where backtracking takes too
 * long, REGEX goes on with PCRE2's other matcher, which reads the text once. */
#include "estimator/expression/regex.h"

#include "estimator/expression/regex_syntax.h"
#include "rdf/xsd/lexical.h"

#define PCRE2_CODE_UNIT_WIDTH 8
#include <pcre2.h>

enum {
  MOST_COMPILED = 256, /* then all are dropped, as the patterns must come from the data */
  LONGEST_PATTERN = 1 << 16,
  DEEPEST_GROUP = 32, /* the compiler recurses */
  DEEPEST_BACKTRACKING = 1 << 20,
  DEEPEST_ASSERTION = 8, /* the one-pass matcher recurses */
  HEAP_KIB = 1 << 16,
  ONE_PASS_WORKSPACE = 3000,
  MOST_GROUPS = 100,

  STEPS_PER_ITEM = 25,
  STEPS_PER_COMPILED_BYTE = 100,
  STEPS_BEFORE_ONE_PASS = 100 * 1000,
  MOST_STEPS = 100 * 1000 * 1000,
  STEPS_PER_BYTE = 500, /* of the text, on top of either */
};

typedef struct {
  pcre2_code *code;
  RegexOutcome failure; /* without code */
} Compiled;

struct Matcher {
  Interner keys;
  Compiled compiled[MOST_COMPILED];
  Buffer text;
  pcre2_compile_context *compiling;
  pcre2_match_context *matching;
  pcre2_match_data *match;
  int workspace[ONE_PASS_WORKSPACE];

  RegexSearch *search;
  uint64_t deadline;
  size_t position;
  rdfcard_status status;
};

static int count_work(pcre2_callout_block *callout, void *context) {
  Matcher *matcher = context;
  const size_t position = callout->current_position;
  matcher->search->work +=
      STEPS_PER_ITEM + 2 * (MAX(position, matcher->position) - MIN(position, matcher->position));
  matcher->position = position;
  matcher->status = guard_check_cancelled(matcher->search->guard);
  return matcher->search->work > matcher->deadline || matcher->status != RDFCARD_OK
             ? PCRE2_ERROR_CALLOUT
             : 0;
}

static void drop_compiled(Matcher *matcher) {
  for (uint32_t i = 0; i < interner_count(&matcher->keys); i++) {
    pcre2_code_free(matcher->compiled[i].code);
  }
  interner_clear(&matcher->keys);
}

static rdfcard_status start_search(Regexes *regexes, RegexSearch *search) {
  if (!regexes->matcher) {
    Matcher *made = regexes->matcher = NEW_ZEROED(Matcher, 1);
    TRY_MEMORY(made && (made->compiling = pcre2_compile_context_create(NULL)) &&
               (made->matching = pcre2_match_context_create(NULL)) &&
               (made->match = pcre2_match_data_create(MOST_GROUPS, NULL)));
    pcre2_set_newline(made->compiling, PCRE2_NEWLINE_LF);
    pcre2_set_parens_nest_limit(made->compiling, DEEPEST_GROUP);
    pcre2_set_max_pattern_length(made->compiling, LONGEST_PATTERN);
    pcre2_set_match_limit(made->matching, MOST_STEPS / STEPS_PER_ITEM);
    pcre2_set_heap_limit(made->matching, HEAP_KIB);
    pcre2_set_callout(made->matching, count_work, made);
  }
  regexes->matcher->search = search;
  return RDFCARD_OK;
}

/* Other failures are limits of PCRE2's, or syntax that an engine may know. */
static bool is_invalid_everywhere(int code) {
  return code == PCRE2_ERROR_END_BACKSLASH || code == PCRE2_ERROR_QUANTIFIER_OUT_OF_ORDER ||
         code == PCRE2_ERROR_MISSING_SQUARE_BRACKET || code == PCRE2_ERROR_CLASS_RANGE_ORDER ||
         code == PCRE2_ERROR_QUANTIFIER_INVALID ||
         code == PCRE2_ERROR_MISSING_CLOSING_PARENTHESIS ||
         code == PCRE2_ERROR_UNMATCHED_CLOSING_PARENTHESIS;
}

static rdfcard_status compile(Matcher *matcher, bool in_one_pass, bool minds_returns,
                              Compiled *compiled) {
  RegexSearch *search = matcher->search;
  Buffer *text = &matcher->text;
  uint32_t options = 0;
  *compiled = (Compiled){NULL, REGEX_INVALID};
  buffer_clear(text);
  buffer_append_text(text, in_one_pass ? TEXT("\\A(?s:.*)(?:") : TEXT(""));
  const bool is_valid = regex_translate(search->pattern, search->flags,
                                        (RegexUse){minds_returns, in_one_pass}, text, &options);
  buffer_append(text, ")", in_one_pass);
  TRY(buffer_status(text));
  search->work += STEPS_PER_COMPILED_BYTE * (20 + text->length);
  if (is_valid) {
    int code = 0;
    size_t place = 0;
    options = in_one_pass ? options | PCRE2_NO_AUTO_POSSESS : options;
    compiled->code = pcre2_compile((PCRE2_SPTR)buffer_text(text).bytes, text->length,
                                   options | PCRE2_AUTO_CALLOUT, &code, &place, matcher->compiling);
    TRY_MEMORY(code != PCRE2_ERROR_HEAP_FAILED);
    compiled->failure = is_invalid_everywhere(code) ? REGEX_INVALID : REGEX_UNDECIDED;
  }
  return RDFCARD_OK;
}

/* Leaves the code NULL, and sets the search's outcome, if there is none. */
static rdfcard_status find_code(Matcher *matcher, bool in_one_pass, const pcre2_code **code) {
  RegexSearch *search = matcher->search;
  const bool has_returns = text_find(search->text, '\r') < search->text.length;
  const size_t head[] = {search->flags.length, 2U * in_one_pass + has_returns};
  Buffer *key = &matcher->text;
  buffer_clear(key);
  buffer_append(key, head, sizeof head);
  buffer_append_text(key, search->flags);
  buffer_append_text(key, search->pattern);
  TRY(buffer_status(key));
  search->work += 100 + key->length / 4;
  uint32_t number = interner_find(&matcher->keys, buffer_text(key));
  if (number == NONE) {
    if (interner_count(&matcher->keys) == MOST_COMPILED) {
      drop_compiled(matcher);
    }
    TRY(interner_add(&matcher->keys, buffer_text(key), &number));
    TRY(compile(matcher, in_one_pass, has_returns, &matcher->compiled[number]));
  }
  *code = matcher->compiled[number].code;
  search->outcome = matcher->compiled[number].failure;
  return RDFCARD_OK;
}

static void allow_steps(Matcher *matcher, uint64_t steps) {
  const RegexSearch *search = matcher->search;
  matcher->deadline =
      MIN(search->work + steps + STEPS_PER_BYTE * search->text.length, search->allowance);
  matcher->position = 0;
}

static rdfcard_status conclude(Matcher *matcher, int code) {
  matcher->search->outcome = code >= 0                     ? REGEX_FOUND
                             : code == PCRE2_ERROR_NOMATCH ? REGEX_NOT_FOUND
                                                           : REGEX_UNDECIDED;
  return code == PCRE2_ERROR_NOMEMORY ? RDFCARD_ERR_MEMORY : matcher->status;
}

/* The encoding is checked in the first call, from the text's start. */
static rdfcard_status backtrack(Matcher *matcher, const pcre2_code *code, Text text, size_t start) {
  pcre2_set_depth_limit(matcher->matching, DEEPEST_BACKTRACKING);
  return conclude(matcher,
                  pcre2_match(code, (PCRE2_SPTR)text.bytes, text.length, start,
                              start ? PCRE2_NO_UTF_CHECK : 0, matcher->match, matcher->matching));
}

/* It has no back-references, and reads atomic groups otherwise. */
static bool suits_one_pass(const pcre2_code *code, Text pattern) {
  uint32_t references = 0;
  pcre2_pattern_info(code, PCRE2_INFO_BACKREFMAX, &references);
  for (size_t i = 0; i + 2 < pattern.length; i++) {
    references += pattern.bytes[i] == '(' && pattern.bytes[i + 1] == '?' &&
                  !strchr(":=!<imsx", pattern.bytes[i + 2]);
  }
  return !references;
}

rdfcard_status regex_find(Regexes *regexes, RegexSearch *search) {
  const pcre2_code *code = NULL;
  TRY(start_search(regexes, search));
  Matcher *matcher = regexes->matcher;
  TRY(find_code(matcher, false, &code));
  if (!code) {
    return RDFCARD_OK;
  }
  const bool can_go_on = suits_one_pass(code, search->pattern);
  allow_steps(matcher, can_go_on ? STEPS_BEFORE_ONE_PASS : MOST_STEPS);
  TRY(backtrack(matcher, code, search->text, 0));
  if (search->outcome != REGEX_UNDECIDED || !can_go_on) {
    return RDFCARD_OK;
  }
  TRY(find_code(matcher, true, &code));
  allow_steps(matcher, MOST_STEPS);
  pcre2_set_depth_limit(matcher->matching, DEEPEST_ASSERTION);
  return code ? conclude(matcher,
                         pcre2_dfa_match(code, (PCRE2_SPTR)search->text.bytes, search->text.length,
                                         0, PCRE2_DFA_SHORTEST, matcher->match, matcher->matching,
                                         matcher->workspace, ONE_PASS_WORKSPACE))
              : RDFCARD_OK;
}

static bool is_valid_replacement(Text text) {
  for (size_t i = 0; i < text.length; i++) {
    const char c = text.bytes[i];
    if (c == '\\' || c == '$') {
      const char next = (char)(++i < text.length ? text.bytes[i] : 0);
      if (c == '$' ? !is_digit((uint8_t)next) : next != '\\' && next != '$') {
        return false;
      }
    }
  }
  return true;
}

/* After a $, digits are taken as long as they number a group. */
static void append_replacement(const Matcher *matcher, uint32_t groups, Text rest, Buffer *out) {
  const size_t *places = pcre2_get_ovector_pointer(matcher->match);
  while (rest.length) {
    if (!take_char(&rest, '$')) {
      take_char(&rest, '\\');
      buffer_append_char(out, rest.bytes[0]);
      rest = text_slice(rest, 1, rest.length);
      continue;
    }
    size_t group = 0;
    do {
      group = 10 * group + (size_t)(rest.bytes[0] - '0');
      rest = text_slice(rest, 1, rest.length);
    } while (rest.length && is_digit((uint8_t)rest.bytes[0]) &&
             10 * group + (size_t)(rest.bytes[0] - '0') <= groups);
    if (group <= groups && places[2 * group] < places[2 * group + 1] &&
        out->length <= matcher->deadline) {
      buffer_append_text(
          out, text_slice(matcher->search->text, places[2 * group], places[2 * group + 1]));
    }
  }
}

rdfcard_status regex_replace(Regexes *regexes, RegexSearch *search, Text replacement, Buffer *out) {
  const bool is_literal = text_find(search->flags, 'q') < search->flags.length;
  const pcre2_code *code = NULL;
  uint32_t groups = 0;
  TRY(start_search(regexes, search));
  Matcher *matcher = regexes->matcher;
  TRY(find_code(matcher, false, &code));
  if (!code || pcre2_pattern_info(code, PCRE2_INFO_CAPTURECOUNT, &groups) ||
      groups >= MOST_GROUPS) {
    return RDFCARD_OK;
  }
  allow_steps(matcher, MOST_STEPS);
  TRY(backtrack(matcher, code, TEXT(""), 0));
  if (search->outcome == REGEX_FOUND || (!is_literal && !is_valid_replacement(replacement))) {
    search->outcome = REGEX_INVALID;
    return RDFCARD_OK;
  }
  const Text text = search->text;
  size_t copied = 0;
  for (size_t start = 0; start <= text.length;) {
    TRY(backtrack(matcher, code, text, start));
    const size_t *places = pcre2_get_ovector_pointer(matcher->match);
    if (search->outcome != REGEX_FOUND) {
      break;
    }
    const size_t before = out->length;
    buffer_append_text(out, text_slice(text, copied, MAX(places[0], copied)));
    if (is_literal) {
      buffer_append_text(out, replacement);
    } else {
      append_replacement(matcher, groups, replacement, out);
    }
    search->work += replacement.length + out->length - before;
    /* A pattern such as \b matches nothing, though not in the empty text. */
    for (start = copied = places[1], start += places[0] >= places[1];
         start < text.length && (text.bytes[start] & 0xC0) == 0x80;) {
      start++;
    }
  }
  buffer_append_text(out, text_slice(text, copied, text.length));
  search->outcome = search->work > matcher->deadline ? REGEX_UNDECIDED : search->outcome;
  return RDFCARD_OK;
}

void regexes_free(Regexes *regexes) {
  Matcher *matcher = regexes->matcher;
  if (matcher) {
    drop_compiled(matcher);
    interner_free(&matcher->keys);
    buffer_free(&matcher->text);
    pcre2_compile_context_free(matcher->compiling);
    pcre2_match_context_free(matcher->matching);
    pcre2_match_data_free(matcher->match);
    free(matcher);
  }
  *regexes = (Regexes){0};
}
