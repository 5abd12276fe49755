/* Thompson's construction: all states that the text so far can lead to advance together. */
#include "estimator/expression/regex.h"

#include "base/unicode.h"

enum {
  MOST_STATES = 2048,
  MOST_RANGES = 512,
  DEEPEST_GROUP = 50,
  LAST_CHARACTER = 0x10FFFF,
};

typedef enum {
  STATE_SET,
  STATE_NOT_SET,
  STATE_FORK, /* goes on, and also jumps */
  STATE_JUMP,
  STATE_START,
  STATE_END
} StateKind;

typedef struct {
  StateKind kind;
  int first; /* a range, or the distance of the jump */
  int count;
} State;

struct Regex {
  State states[MOST_STATES];
  uint32_t ranges[MOST_RANGES][2];
  int state_count;
  int range_count;
  bool ignores_case;
  uint16_t lists[2][MOST_STATES + 2];
  size_t listed_at[MOST_STATES + 1];
  size_t generation;
};

typedef struct {
  Regex *regex;
  Text rest;
  bool dot_takes_all;
  bool failed;
} Compiler;

static bool take(Compiler *compiler, char c) {
  const bool found = compiler->rest.length && compiler->rest.bytes[0] == c;
  compiler->rest = text_slice(compiler->rest, found, compiler->rest.length);
  return found;
}

static uint32_t take_character(Compiler *compiler) {
  uint32_t character = 0;
  const size_t length = utf8_decode(compiler->rest, &character);
  compiler->failed |= !length || (character >= 0x80 && compiler->regex->ignores_case);
  compiler->rest = text_slice(compiler->rest, length, compiler->rest.length);
  return character;
}

static void insert(Compiler *compiler, int at, State state) {
  Regex *regex = compiler->regex;
  compiler->failed |= regex->state_count == MOST_STATES;
  if (!compiler->failed) {
    memmove(&regex->states[at + 1], &regex->states[at],
            (size_t)(regex->state_count++ - at) * sizeof state);
    regex->states[at] = state;
  }
}

static void emit(Compiler *compiler, StateKind kind, int first, int count) {
  insert(compiler, compiler->regex->state_count, (State){kind, first, count});
}

static void add_range(Compiler *compiler, uint32_t low, uint32_t high) {
  Regex *regex = compiler->regex;
  compiler->failed |= regex->range_count == MOST_RANGES || low > high;
  if (!compiler->failed) {
    regex->ranges[regex->range_count][0] = low;
    regex->ranges[regex->range_count++][1] = high;
  }
}

/* The ranges of \d, \s or \w, or of their capitals. All beyond ASCII counts as a letter. */
static bool take_class(Compiler *compiler) {
  static const uint32_t bounds[][12] = {
      {'0', '9' + 1},
      {'\t', '\n' + 1, '\r', '\r' + 1, ' ', ' ' + 1},
      {'0', '9' + 1, 'A', 'Z' + 1, '_', '_' + 1, 'a', 'z' + 1, 0x80, LAST_CHARACTER}};
  for (int kind = 0; kind < 6; kind++) {
    if (take(compiler, "dDsSwW"[kind])) {
      uint32_t low = 0;
      for (int i = 0; low < LAST_CHARACTER; i++) {
        const uint32_t end = bounds[kind / 2][i] ? bounds[kind / 2][i] : LAST_CHARACTER;
        if (i % 2 != kind % 2) {
          add_range(compiler, low, end - 1);
        }
        low = end;
      }
      return true;
    }
  }
  return false;
}

/* A character, or NONE after a class has been added. */
static uint32_t take_literal(Compiler *compiler) {
  if (!take(compiler, '\\')) {
    return take_character(compiler);
  }
  if (take_class(compiler)) {
    return NONE;
  }
  const uint32_t c = take_character(compiler);
  const uint32_t meant = c == 'n' ? '\n' : c == 'r' ? '\r' : c == 't' ? '\t' : c;
  compiler->failed |= is_letter(meant) || is_digit(meant);
  return meant;
}

static void compile_set(Compiler *compiler, bool is_bracketed) {
  const int first = compiler->regex->range_count;
  const bool is_negated = is_bracketed && take(compiler, '^');
  do {
    compiler->failed |= take(compiler, '[');
    const uint32_t low = take_literal(compiler);
    const bool is_range = is_bracketed && low != NONE &&
                          !text_starts_with(compiler->rest, TEXT("-]")) && take(compiler, '-');
    compiler->failed |= is_range && take(compiler, '[');
    if (low != NONE) {
      add_range(compiler, low, is_range ? take_literal(compiler) : low);
    }
  } while (is_bracketed && !compiler->failed && !take(compiler, ']'));
  emit(compiler, is_negated ? STATE_NOT_SET : STATE_SET, first,
       compiler->regex->range_count - first);
}

static int take_number(Compiler *compiler, int otherwise) {
  int number = -1;
  while (compiler->rest.length && is_digit((uint8_t)compiler->rest.bytes[0]) &&
         number < MOST_STATES) {
    number = MAX(number, 0) * 10 + (int)take_character(compiler) - '0';
  }
  return number < 0 ? otherwise : number;
}

/* `most` is -1 for no limit. */
static void repeat(Compiler *compiler, int start, int least, int most) {
  Regex *regex = compiler->regex;
  const int length = regex->state_count - start;
  const int copies = most < 0 ? MAX(least, 1) : most;
  for (int i = 0; i < (copies - 1) * length && !compiler->failed; i++) {
    insert(compiler, regex->state_count, regex->states[start + i]);
  }
  regex->state_count = copies ? regex->state_count : start;
  if (most < 0) {
    emit(compiler, STATE_FORK, -length, 0);
  }
  for (int copy = copies; copy-- > least && !compiler->failed;) {
    const int at = start + copy * length;
    insert(compiler, at, (State){STATE_FORK, regex->state_count + 1 - at, 0});
  }
}

static void compile_quantifier(Compiler *compiler, int start) {
  int least = 0;
  int most = -1;
  if (take(compiler, '{')) {
    least = take_number(compiler, -1);
    most = take(compiler, ',') ? take_number(compiler, -1) : least;
    compiler->failed |= !take(compiler, '}') || least < 0 || (most >= 0 && most < least);
  } else if (take(compiler, '+')) {
    least = 1;
  } else if (take(compiler, '?')) {
    most = 1;
  } else if (!take(compiler, '*')) {
    return;
  }
  /* Reluctance does not change whether there is a match. */
  take(compiler, '?');
  if (!compiler->failed) {
    repeat(compiler, start, least, most);
  }
}

static void compile_alternatives(Compiler *compiler, int depth);

static void compile_atom(Compiler *compiler, int depth) {
  const int first = compiler->regex->range_count;
  if (take(compiler, '(')) {
    compiler->failed |= depth == DEEPEST_GROUP || (take(compiler, '?') && !take(compiler, ':'));
    compile_alternatives(compiler, depth + 1);
    compiler->failed |= !take(compiler, ')');
  } else if (take(compiler, '.')) {
    add_range(compiler, '\n', '\n');
    add_range(compiler, '\r', '\r');
    emit(compiler, STATE_NOT_SET, first, compiler->dot_takes_all ? 0 : 2);
  } else if (take(compiler, '^')) {
    emit(compiler, STATE_START, 0, 0);
  } else if (take(compiler, '$')) {
    emit(compiler, STATE_END, 0, 0);
  } else {
    compiler->failed |=
        take(compiler, '*') || take(compiler, '+') || take(compiler, '?') || take(compiler, '{');
    compile_set(compiler, take(compiler, '['));
  }
}

static void compile_alternatives(Compiler *compiler, int depth) {
  Regex *regex = compiler->regex;
  const int start = regex->state_count;
  for (int jump = -1; !compiler->failed; jump = regex->state_count - 1) {
    while (compiler->rest.length && !compiler->failed && compiler->rest.bytes[0] != '|' &&
           compiler->rest.bytes[0] != ')') {
      const int atom = regex->state_count;
      compile_atom(compiler, depth);
      compile_quantifier(compiler, atom);
    }
    if (jump >= 0) {
      regex->states[jump].first = regex->state_count - jump;
    }
    if (!take(compiler, '|')) {
      break;
    }
    insert(compiler, start, (State){STATE_FORK, regex->state_count + 2 - start, 0});
    emit(compiler, STATE_JUMP, 1, 0);
  }
}

rdfcard_status regex_compile(Text pattern, Text flags, Arena *arena, Regex **regex) {
  Compiler compiler = {.regex = ARENA_ZEROED(arena, Regex, 1), .rest = pattern};
  TRY_MEMORY(compiler.regex);
  for (size_t i = 0; i < flags.length; i++) {
    compiler.regex->ignores_case |= flags.bytes[i] == 'i';
    compiler.dot_takes_all |= flags.bytes[i] == 's';
    compiler.failed |= flags.bytes[i] != 'i' && flags.bytes[i] != 's';
  }
  compile_alternatives(&compiler, 0);
  *regex = compiler.failed || compiler.rest.length ? NULL : compiler.regex;
  return RDFCARD_OK;
}

static bool in_set(const Regex *regex, State state, uint32_t c) {
  const uint32_t other = regex->ignores_case && is_letter(c) ? c ^ 0x20 : c;
  bool found = false;
  for (const uint32_t(*range)[2] = regex->ranges + state.first; state.count--; range++) {
    found |=
        (c >= (*range)[0] && c <= (*range)[1]) || (other >= (*range)[0] && other <= (*range)[1]);
  }
  return found == (state.kind == STATE_SET);
}

static int add_state(Regex *regex, uint16_t *list, int count, int state) {
  list[count] = (uint16_t)state;
  count += regex->listed_at[state] != regex->generation;
  regex->listed_at[state] = regex->generation;
  return count;
}

/* Adds what the listed states lead to without a character; -1 if that is the end of the pattern. */
static int close_list(Regex *regex, uint16_t *list, int count, bool at_start, bool at_end) {
  for (int i = 0; i < count; i++) {
    if (list[i] == regex->state_count) {
      return -1;
    }
    const State state = regex->states[list[i]];
    if (state.kind == STATE_FORK || state.kind == STATE_JUMP) {
      count = add_state(regex, list, count, list[i] + state.first);
    }
    if (state.kind == STATE_FORK || (state.kind == STATE_START && at_start) ||
        (state.kind == STATE_END && at_end)) {
      count = add_state(regex, list, count, list[i] + 1);
    }
  }
  return count;
}

bool regex_finds(Regex *regex, Text text, uint64_t *work) {
  uint16_t *list = regex->lists[0];
  uint16_t *next = regex->lists[1];
  int count = 0;
  regex->generation++;
  for (size_t at = 0;;) {
    count = close_list(regex, list, add_state(regex, list, count, 0), at == 0, at >= text.length);
    if (count < 0 || at >= text.length) {
      return count < 0;
    }
    uint32_t c = 0;
    const size_t length = utf8_decode(text_slice(text, at, text.length), &c);
    at += MAX(length, 1);
    *work += 4 * (uint64_t)count;
    regex->generation++;
    int advanced = 0;
    for (int i = 0; i < count; i++) {
      if (regex->states[list[i]].kind <= STATE_NOT_SET &&
          in_set(regex, regex->states[list[i]], c)) {
        advanced = add_state(regex, next, advanced, list[i] + 1);
      }
    }
    SWAP(uint16_t *, list, next);
    count = advanced;
  }
}
