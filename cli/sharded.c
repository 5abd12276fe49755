#include "cli/sharded.h"

#include "summarizer/sharded/job.h"

#include <ctype.h>
#include <errno.h>
#include <signal.h>
#include <sys/wait.h>
#include <unistd.h>

const Option SHARDED_OPTIONS[] = {
    {"memory", 0, "SIZE", "keep to so much, such as 2G or 512M, by working on disk"},
    {"scratch", 0, "FOLDER", "for that work (default: the output's folder)"},
    {"prepare", 0, "FOLDER", "only make this folder, for the steps of rdfcard shard"},
    {0},
};

bool wants_shards(const Invocation *call) {
  return option_given(call, "memory") || option_given(call, "scratch") ||
         option_given(call, "prepare");
}

static rdfcard_status read_memory(Invocation *call, uint64_t *bytes) {
  static const char units[] = "KMGT";
  const char *text = option_text(call, "memory");
  if (!text) {
    return FAIL_USAGE(call, "--scratch and --prepare need --memory");
  }
  char *end = NULL;
  double size = isdigit((unsigned char)*text) ? strtod(text, &end) : 0;
  const char *unit = end && *end ? strchr(units, toupper((unsigned char)*end)) : NULL;
  if (unit) {
    size *= (double)((uint64_t)1 << 10 * (unit - units + 1));
    end += 1 + (end[1] == 'i');
  }
  if (!end || end[toupper((unsigned char)*end) == 'B'] || size > 0x1p60) {
    return FAIL_USAGE(call, "--memory takes a size such as 2G or 512M, not \"%s\"", text);
  }
  *bytes = (uint64_t)size;
  return RDFCARD_OK;
}

/* A process of its own removes the folder once we have ended, in whatever way. It learns of that
 * when the pipe closes. */
static _Noreturn void be_janitor(const char *folder, const int ends[2]) {
  static const int ignored[] = {SIGHUP, SIGINT, SIGQUIT, SIGTERM};
  for (size_t i = 0; i < COUNT_OF(ignored); i++) {
    (void)signal(ignored[i], SIG_IGN);
  }
  (void)setsid();
  close(ends[1]);
  while (read(ends[0], &(char){0}, 1) < 0 && errno == EINTR) {
  }
  scratch_remove(folder);
  _exit(0);
}

static rdfcard_status run_with_janitor(Job *job, const char *scratch) {
  char *folder = NULL;
  int ends[2] = {-1, -1};
  TRY(scratch_make(job, scratch, &folder));
  const pid_t janitor = pipe(ends) ? -1 : fork();
  if (janitor == 0) {
    be_janitor(folder, ends);
  }
  const rdfcard_status status = job_run(job, folder);
  close(ends[0]);
  close(ends[1]);
  if (janitor > 0) {
    waitpid(janitor, NULL, 0);
  }
  scratch_remove(folder);
  free(folder);
  return status;
}

rdfcard_status build_in_shards(Invocation *call, Inputs *inputs, const rdfcard_build_options *build,
                               const char *output) {
  const char *prepared = option_text(call, "prepare");
  const char *scratch = option_text(call, "scratch");
  rdfcard_load_options load;
  uint64_t memory = 0;
  TRY(read_memory(call, &memory));
  TRY(options_exclude(call, "memory", "rdfs"));
  TRY(options_exclude(call, "memory", "ontology"));
  TRY(options_exclude(call, "scratch", "prepare"));
  TRY(read_load_options(call, &load));
  Paths paths = operand_paths(call);
  TRY(inputs_add_named_files(call, inputs, &paths, &load.graph_names));
  Job job;
  rdfcard_status status =
      job_plan(&job, paths.items, paths.count, &load, build, memory, output, &call->error);
  if (status == RDFCARD_OK) {
    status = prepared ? job_save(&job, prepared, load.threads) : run_with_janitor(&job, scratch);
  }
  job_free(&job);
  return status;
}
