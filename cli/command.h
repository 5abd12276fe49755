/* A subcommand, and its parsed command line. */
#ifndef RDFCARD_CLI_COMMAND_H
#define RDFCARD_CLI_COMMAND_H

#include "base/memory.h"

typedef struct {
  const char *name;
  char letter;       /* or 0 */
  const char *value; /* its name in the help, or NULL for a flag */
  const char *help;
} Option;

typedef struct {
  const char *name;
  const char *value;
} GivenOption;

typedef struct {
  VECTOR(const char *) operands;
  VECTOR(GivenOption) options;
  rdfcard_error error;
} Invocation;

typedef struct Inputs Inputs;

enum {
  MOST_OPTION_LISTS = 6
};

/* `run` gives RDFCARD_ERR_ARGUMENT for wrong usage. Its caller closes the inputs. */
typedef struct {
  const char *name;
  const char *operands;
  const char *purpose;
  const char *details;
  const Option *options[MOST_OPTION_LISTS]; /* each list ends with a zeroed option */
  rdfcard_status (*run)(Invocation *call, Inputs *inputs);
} Command;

extern const Command SUMMARIZE_COMMAND;
extern const Command INDEX_COMMAND;
extern const Command SHARD_COMMAND;
extern const Command UPDATE_COMMAND;
extern const Command ESTIMATE_COMMAND;
extern const Command PLAN_COMMAND;
extern const Command COUNT_COMMAND;
extern const Command EVAL_COMMAND;
extern const Command WORKLOAD_COMMAND;
extern const Command GENERATE_COMMAND;
extern const Command INFO_COMMAND;
extern const Command DRAW_COMMAND;
extern const Command EXPORT_COMMAND;
extern const Command SEARCH_COMMAND;

#define FAIL_USAGE(call, ...) FAIL(&(call)->error, RDFCARD_ERR_ARGUMENT, __VA_ARGS__)

/* `arguments` starts with the command's name. Every command takes --help. */
rdfcard_status invocation_parse(Invocation *call, const Command *command, int count,
                                char **arguments);
void invocation_free(Invocation *call);

void command_print_help(const Command *command);

/* The last value of an option, "" for a flag, or NULL if it was not given. */
const char *option_text(const Invocation *call, const char *name);

static inline bool option_given(const Invocation *call, const char *name) {
  return option_text(call, name) != NULL;
}

/* These leave the value alone if the option was not given. */
rdfcard_status option_integer(Invocation *call, const char *name, uint64_t least, uint64_t most,
                              uint64_t *value);
rdfcard_status option_real(Invocation *call, const char *name, double above, double below,
                           double *value);
rdfcard_status option_real_from(Invocation *call, const char *name, double least, double most,
                                double *value);

rdfcard_status parse_integer(Invocation *call, const char *name, const char *text, uint64_t least,
                             uint64_t most, uint64_t *value);

/* Fails if both options were given. */
rdfcard_status options_exclude(Invocation *call, const char *first, const char *second);

/* `names` says what is missing, such as "SUMMARY and WORKLOAD". */
rdfcard_status operands_expect(Invocation *call, size_t least, size_t most, const char *names);

#endif
