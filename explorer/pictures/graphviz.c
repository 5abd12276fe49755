/* Graphviz runs as a program, so that rdfcard needs it only for this. */
#include "explorer/pictures/picture.h"

#include <errno.h>
#include <spawn.h>
#include <stdio.h>
#include <sys/wait.h>
#include <unistd.h>

extern char **environ;

/* Gives an errno. */
static int spawn_dot(FILE *input, FILE *output, pid_t *child) {
  char name[] = "dot";
  char format[] = "-Tsvg";
  char *arguments[] = {name, format, NULL};
  posix_spawn_file_actions_t actions;
  int failure = posix_spawn_file_actions_init(&actions);
  if (!failure) {
    failure = posix_spawn_file_actions_adddup2(&actions, fileno(input), STDIN_FILENO);
    failure = failure ? failure
                      : posix_spawn_file_actions_adddup2(&actions, fileno(output), STDOUT_FILENO);
    failure = failure ? failure : posix_spawnp(child, name, &actions, NULL, arguments, environ);
    (void)posix_spawn_file_actions_destroy(&actions);
  }
  return failure;
}

static rdfcard_status run_dot(Text dot, FILE *input, FILE *output, Buffer *svg,
                              rdfcard_error *error) {
  if (!input || !output || fwrite(dot.bytes, 1, dot.length, input) != dot.length ||
      fseek(input, 0, SEEK_SET)) {
    return FAIL_ERRNO(error, "a temporary file", "write");
  }
  pid_t child = 0;
  int outcome = 0;
  errno = spawn_dot(input, output, &child);
  if (errno == ENOENT) {
    return FAIL(error, RDFCARD_ERR_IO,
                "Graphviz's dot is not installed; install it, or write a .dot file");
  }
  if (errno || waitpid(child, &outcome, 0) < 0) {
    return FAIL_ERRNO(error, "dot", "run");
  }
  const long size = outcome || fseek(output, 0, SEEK_END) ? -1 : ftell(output);
  if (size <= 0 || fseek(output, 0, SEEK_SET)) {
    return FAIL(error, RDFCARD_ERR_IO, "Graphviz's dot failed");
  }
  TRY_MEMORY(buffer_reserve(svg, (size_t)size));
  svg->length = fread(svg->bytes, 1, (size_t)size, output);
  return svg->length == (size_t)size ? RDFCARD_OK : FAIL_ERRNO(error, "a temporary file", "read");
}

rdfcard_status dot_to_svg(Text dot, Buffer *svg, rdfcard_error *error) {
  FILE *files[] = {tmpfile(), tmpfile()};
  const rdfcard_status status = run_dot(dot, files[0], files[1], svg, error);
  for (size_t i = 0; i < COUNT_OF(files); i++) {
    if (files[i]) {
      (void)fclose(files[i]);
    }
  }
  return status;
}
