/* The options of summarize and index for a graph that does not fit in memory. */
#ifndef RDFCARD_CLI_SHARDED_H
#define RDFCARD_CLI_SHARDED_H

#include "cli/inputs.h"

extern const Option SHARDED_OPTIONS[];

bool wants_shards(const Invocation *call);

/* `build` is NULL for an index. */
rdfcard_status build_in_shards(Invocation *call, Inputs *inputs, const rdfcard_build_options *build,
                               const char *output);

#endif
