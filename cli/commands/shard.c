#include "cli/console.h"
#include "cli/inputs.h"
#include "summarizer/sharded/job.h"

#include <inttypes.h>
#include <stdio.h>

static const Option OPTIONS[] = {
    {"step", 0, "N", "from 0"},
    {"task", 0, "N", "from 0; without it, begin the step and print its number of tasks"},
    {0},
};

static rdfcard_status run(Invocation *call, Inputs *inputs) {
  uint64_t step = 0;
  uint64_t task = 0;
  uint32_t tasks = 0;
  (void)inputs;
  TRY(operands_expect(call, 1, 1, "FOLDER"));
  if (!option_given(call, "step")) {
    return FAIL_USAGE(call, "expected --step");
  }
  TRY(option_integer(call, "step", 0, INT32_MAX, &step));
  TRY(option_integer(call, "task", 0, INT32_MAX, &task));
  Job job;
  rdfcard_status status = job_load(&job, call->operands.items[0], &call->error);
  job.load.note = console_note;
  if (status == RDFCARD_OK) {
    status = option_given(call, "task") ? job_run_task(&job, (uint32_t)step, (uint32_t)task)
                                        : job_advance(&job, (uint32_t)step, &tasks);
  }
  job_free(&job);
  if (status == RDFCARD_OK && !option_given(call, "task")) {
    printf("%" PRIu32 "\n", tasks);
  }
  return status;
}

const Command SHARD_COMMAND = {
    .name = "shard",
    .operands = "FOLDER --step N [--task N]",
    .purpose = "Do one part of a build, for a cluster's scheduler.",
    .details =
        "FOLDER is from --prepare. Begin step 0, run its tasks anywhere and in any order, and "
        "go on with\nthe next step until one has no tasks. Whatever was interrupted may be "
        "run again.",
    .options = {OPTIONS},
    .run = run,
};
