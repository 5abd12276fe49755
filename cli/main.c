#include "cli/console.h"
#include "cli/inputs.h"

#include <signal.h>
#include <stdio.h>

enum {
  EXIT_USAGE = 2
};

static const Command *const COMMANDS[] = {
    &SUMMARIZE_COMMAND, &INDEX_COMMAND,  &UPDATE_COMMAND,   &ESTIMATE_COMMAND, &PLAN_COMMAND,
    &COUNT_COMMAND,     &EVAL_COMMAND,   &WORKLOAD_COMMAND, &GENERATE_COMMAND, &INFO_COMMAND,
    &DRAW_COMMAND,      &EXPORT_COMMAND, &SEARCH_COMMAND,   &SHARD_COMMAND};

static void print_overview(FILE *out) {
  (void)fprintf(out,
                "Usage: rdfcard COMMAND [ARGUMENT]...\n"
                "Estimate how many answers a SPARQL query has, from a summary of the graph.\n\n"
                "Commands:\n");
  for (size_t i = 0; i < COUNT_OF(COMMANDS); i++) {
    (void)fprintf(out, "  %-10s %s\n", COMMANDS[i]->name, COMMANDS[i]->purpose);
  }
  (void)fprintf(out,
                "\nrdfcard COMMAND --help describes a command; --version shows the version.\n");
}

static const Command *find_command(const char *name) {
  for (size_t i = 0; i < COUNT_OF(COMMANDS); i++) {
    if (!strcmp(name, COMMANDS[i]->name)) {
      return COMMANDS[i];
    }
  }
  return NULL;
}

static rdfcard_status dispatch(Invocation *call, const Command *command, int count,
                               char **arguments) {
  const char *name = arguments[0];
  if (command) {
    TRY(invocation_parse(call, command, count, arguments));
    if (!option_given(call, "help")) {
      Inputs inputs = {0};
      const rdfcard_status status = command->run(call, &inputs);
      inputs_close(&inputs);
      return status;
    }
    command_print_help(command);
  } else if (!strcmp(name, "--version") || !strcmp(name, "-V")) {
    printf("rdfcard %s\n", rdfcard_version());
  } else if (!strcmp(name, "help") && count > 1 && find_command(arguments[1])) {
    command_print_help(find_command(arguments[1]));
  } else if (!strcmp(name, "--help") || !strcmp(name, "-h") || !strcmp(name, "help")) {
    print_overview(stdout);
  } else {
    return FAIL_USAGE(call, "unknown command \"%s\"", name);
  }
  return RDFCARD_OK;
}

int main(int count, char **arguments) {
  if (count < 2) {
    print_overview(stderr);
    return EXIT_USAGE;
  }
  /* A file size limit is then an ordinary write error. */
  (void)signal(SIGXFSZ, SIG_IGN);
  const Command *command = find_command(arguments[1]);
  Invocation call = {0};
  rdfcard_status status = dispatch(&call, command, count - 1, arguments + 1);
  invocation_free(&call);
  console_clear_progress();
  if (status == RDFCARD_OK && (fflush(stdout) || ferror(stdout))) {
    status = FAIL_ERRNO(&call.error, "standard output", "write");
  }
  if (error_finish(&call.error, status) == RDFCARD_OK) {
    return EXIT_SUCCESS;
  }
  console_message("%s", call.error.message);
  if (status != RDFCARD_ERR_ARGUMENT) {
    return EXIT_FAILURE;
  }
  (void)fprintf(stderr, "Try 'rdfcard %s%s--help'.\n", command ? command->name : "",
                command ? " " : "");
  return EXIT_USAGE;
}
