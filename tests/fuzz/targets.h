/* What libFuzzer runs, and what its findings are run through again as tests. */
#ifndef RDFCARD_TESTS_FUZZ_TARGETS_H
#define RDFCARD_TESTS_FUZZ_TARGETS_H

#include "base/buffer.h"
#include "rdfcard-search.h"

/* Loads the graph that the targets work on, tests/data/fuzz.trig. */
void fuzz_start(const char *data_path);
void fuzz_stop(void);

/* `target` is query, workload, summary, index or search. It aborts if a promise is broken. */
void fuzz_run(const char *target, Text input);

/* Searches and updates with files that may be forged. */
void search_every_way(const rdfcard_search_index *index, const rdfcard_graph *graph);

/* Makes the checksums of a file of one block fit its content. */
void forge_checksums(Buffer *file);

#endif
