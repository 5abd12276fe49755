#include "cli/command.h"

#include "base/unicode.h"

#include <errno.h>
#include <getopt.h>
#include <inttypes.h>
#include <stdio.h>

enum {
  MOST_OPTIONS = 48,
  FIRST_LONG_CODE = 256,
  HELP_INDENT = 26
};

static const Option HELP_OPTION = {"help", 'h', NULL, "show this help"};

static size_t list_options(const Command *command, const Option *options[MOST_OPTIONS]) {
  size_t count = 0;
  for (size_t list = 0; list < MOST_OPTION_LISTS && command->options[list]; list++) {
    for (const Option *option = command->options[list]; option->name; option++) {
      options[count++] = option;
    }
  }
  options[count++] = &HELP_OPTION;
  return count;
}

rdfcard_status invocation_parse(Invocation *call, const Command *command, int count,
                                char **arguments) {
  const Option *options[MOST_OPTIONS];
  const size_t option_count = list_options(command, options);
  struct option table[MOST_OPTIONS + 1] = {0};
  char letters[2 * MOST_OPTIONS + 3] = "-:";
  for (size_t i = 0, length = strlen(letters); i < option_count; i++) {
    const Option *option = options[i];
    table[i] = (struct option){option->name, option->value ? required_argument : no_argument, NULL,
                               option->letter ? option->letter : FIRST_LONG_CODE + (int)i};
    if (option->letter) {
      letters[length++] = option->letter;
      letters[length] = option->value ? ':' : '\0';
      length += option->value != NULL;
    }
  }
  for (int code; (code = getopt_long(count, arguments, letters, table, NULL)) != -1;) {
    size_t i = 0;
    while (i < option_count && table[i].val != code) {
      i++;
    }
    if (i < option_count) {
      TRY(VECTOR_PUSH(call->options, (GivenOption){options[i]->name, optarg ? optarg : ""}));
    } else if (code == 1) {
      TRY(VECTOR_PUSH(call->operands, optarg));
    } else if (code == ':') {
      return FAIL_USAGE(call, "%s needs a value", arguments[optind - 1]);
    } else if (optopt && optopt < FIRST_LONG_CODE) {
      return FAIL_USAGE(call, "unknown option -%c", optopt);
    } else {
      return FAIL_USAGE(call, "unknown option %s", arguments[optind - 1]);
    }
  }
  for (; optind < count; optind++) {
    TRY(VECTOR_PUSH(call->operands, arguments[optind]));
  }
  return RDFCARD_OK;
}

void invocation_free(Invocation *call) {
  VECTOR_FREE(call->operands);
  VECTOR_FREE(call->options);
}

void command_print_help(const Command *command) {
  printf("Usage: rdfcard %s %s [OPTION]...\n%s\n\n%s\n\nOptions:\n", command->name,
         command->operands, command->purpose, command->details);
  const Option *options[MOST_OPTIONS];
  const size_t count = list_options(command, options);
  for (size_t i = 0; i < count; i++) {
    const Option *option = options[i];
    int width = option->letter ? printf("  -%c, ", option->letter) : printf("      ");
    width += printf("--%s%s%s", option->name, option->value ? " " : "",
                    option->value ? option->value : "");
    printf("%*s%s\n", MAX(HELP_INDENT - width, 2), "", option->help);
  }
}

const char *option_text(const Invocation *call, const char *name) {
  for (size_t i = call->options.count; i-- > 0;) {
    if (!strcmp(call->options.items[i].name, name)) {
      return call->options.items[i].value;
    }
  }
  return NULL;
}

rdfcard_status parse_integer(Invocation *call, const char *name, const char *text, uint64_t least,
                             uint64_t most, uint64_t *value) {
  char *end = NULL;
  errno = 0;
  *value = strtoull(text, &end, 10);
  if (!is_digit((uint8_t)*text) || *end || errno || *value < least || *value > most) {
    return FAIL_USAGE(call, "--%s takes a whole number from %" PRIu64 " to %" PRIu64 ", not \"%s\"",
                      name, least, most, text);
  }
  return RDFCARD_OK;
}

rdfcard_status option_integer(Invocation *call, const char *name, uint64_t least, uint64_t most,
                              uint64_t *value) {
  const char *text = option_text(call, name);
  return text ? parse_integer(call, name, text, least, most, value) : RDFCARD_OK;
}

static bool parse_real(const char *text, double *value) {
  char *end = NULL;
  *value = strtod(text, &end);
  return end != text && !*end;
}

rdfcard_status option_real(Invocation *call, const char *name, double above, double below,
                           double *value) {
  const char *text = option_text(call, name);
  if (text && !(parse_real(text, value) && *value > above && *value < below)) {
    return FAIL_USAGE(call, "--%s takes a number above %g and below %g, not \"%s\"", name, above,
                      below, text);
  }
  return RDFCARD_OK;
}

rdfcard_status option_real_from(Invocation *call, const char *name, double least, double most,
                                double *value) {
  const char *text = option_text(call, name);
  if (text && !(parse_real(text, value) && *value >= least && *value <= most)) {
    return FAIL_USAGE(call, "--%s takes a number from %g to %g, not \"%s\"", name, least, most,
                      text);
  }
  return RDFCARD_OK;
}

rdfcard_status options_exclude(Invocation *call, const char *first, const char *second) {
  return option_given(call, first) && option_given(call, second)
             ? FAIL_USAGE(call, "--%s and --%s exclude each other", first, second)
             : RDFCARD_OK;
}

rdfcard_status operands_expect(Invocation *call, size_t least, size_t most, const char *names) {
  if (call->operands.count < least) {
    return FAIL_USAGE(call, "expected %s", names);
  }
  return call->operands.count > most
             ? FAIL_USAGE(call, "unexpected argument \"%s\"", call->operands.items[most])
             : RDFCARD_OK;
}
