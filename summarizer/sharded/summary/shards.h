/* What the passes over an index share. */
#ifndef RDFCARD_SUMMARIZER_SHARDED_SUMMARY_SHARDS_H
#define RDFCARD_SUMMARIZER_SHARDED_SUMMARY_SHARDS_H

#include "summarizer/sharded/passes.h"
#include "summarizer/split/split.h"

/* Opens the index and the borders of its shards, and a view for the analysis. */
rdfcard_status open_shards(Work *work);

/* The same, and loads the task's shard. */
rdfcard_status load_shard(Work *work, ShardParts parts);

/* All terms' buckets, of the step's round. */
rdfcard_status load_buckets(Work *work);
rdfcard_status save_buckets(Work *work);

/* The nodes of the highest priority, in a division whose cells the caller has set. */
rdfcard_status load_sample(Work *work, Division *division);

/* Merges the shards' prints. If `codes` is set, each comes with its profile. */
typedef rdfcard_status (*PrintVisitor)(Work *work, TermPrint print, ProfileCode code,
                                       void *context);
rdfcard_status visit_prints(Work *work, bool has_codes, PrintVisitor visit, void *context);

rdfcard_status assemble_summary(Work *work, bool has_profiles);

#endif
