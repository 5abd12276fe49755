/* The task of each pass, and the advance that follows it. */
#ifndef RDFCARD_SUMMARIZER_SHARDED_PASSES_H
#define RDFCARD_SUMMARIZER_SHARDED_PASSES_H

#include "summarizer/sharded/work.h"

/* From RDF files to an index. */
rdfcard_status read_into_pieces(Work *work);
rdfcard_status merge_dictionaries(Work *work);
rdfcard_status renumber_piece(Work *work);
rdfcard_status merge_quads(Work *work);
rdfcard_status merge_arcs(Work *work);
rdfcard_status assemble_index(Work *work, const char *path);

/* From the index to the summary of its named graphs, if it has any, and on to plan_shards. */
rdfcard_status start_summary(Work *work);
rdfcard_status run_projection_task(Work *work);
rdfcard_status advance_projection(Work *work);

/* The sections of a summary that come from that. `named` stays NULL without named graphs. */
rdfcard_status load_projection(Work *work, Stream **named);

/* From the index to buckets. */
rdfcard_status plan_shards(Work *work);
rdfcard_status take_census(Work *work);
rdfcard_status choose_sample(Work *work);
rdfcard_status draw_sample(Work *work);
rdfcard_status start_buckets(Work *work);
rdfcard_status count_shard_edges(Work *work);
rdfcard_status judge_buckets(Work *work);
rdfcard_status move_nodes(Work *work);

/* From those to a summary. */
rdfcard_status start_statistics(Work *work);
rdfcard_status tally_degrees(Work *work);
rdfcard_status settle_degrees(Work *work);
rdfcard_status tally_pairs(Work *work);
rdfcard_status settle_pairs(Work *work);
rdfcard_status code_profiles(Work *work);
rdfcard_status settle_profiles(Work *work);

#endif
