/* The workloads of rdfcard-build.h. */
#include "evaluation/workloads/workload.h"
#include "rdfcard-build.h"

rdfcard_status rdfcard_workload_open(const char *path, const rdfcard_parse_options *options,
                                     rdfcard_workload **workload, rdfcard_error *error) {
  error_clear(error);
  CLEAR_RESULT(workload);
  if (!path || !workload) {
    return error_finish(error, RDFCARD_ERR_ARGUMENT);
  }
  Workload *made = NEW_ZEROED(Workload, 1);
  if (!made) {
    return error_finish(error, RDFCARD_ERR_MEMORY);
  }
  /* The cause of a skipped query is taken from the error, which the caller may not want. */
  rdfcard_error unwanted = {0};
  made->skips_bad_queries = true;
  rdfcard_status status = sized_read(&made->parsing, sizeof made->parsing, options, error);
  status = status != RDFCARD_OK ? status : workload_read(path, made, error ? error : &unwanted);
  if (status == RDFCARD_OK) {
    *workload = made;
  } else {
    rdfcard_workload_close(made);
  }
  return error_finish(error, status);
}

size_t rdfcard_workload_size(const rdfcard_workload *workload) {
  return workload ? workload->queries.count + workload->skipped.count : 0;
}

rdfcard_status rdfcard_workload_get(const rdfcard_workload *workload, size_t number,
                                    rdfcard_workload_entry *entry, rdfcard_error *error) {
  error_clear(error);
  if (!workload || !entry || number >= rdfcard_workload_size(workload)) {
    return error_finish(error, RDFCARD_ERR_ARGUMENT);
  }
  rdfcard_workload_entry ours;
  if (number < workload->queries.count) {
    const WorkloadQuery *own = &workload->queries.items[number];
    ours =
        (rdfcard_workload_entry){0, own->id, NULL, own->shape, own->count, own->text, own->query};
  } else {
    const SkippedQuery *own = &workload->skipped.items[number - workload->queries.count];
    ours = (rdfcard_workload_entry){.id = own->id, .problem = own->cause};
  }
  return error_finish(error, sized_write(entry, &ours, sizeof ours, error));
}

void rdfcard_workload_close(rdfcard_workload *workload) {
  if (workload) {
    workload_free(workload);
    free(workload);
  }
}
