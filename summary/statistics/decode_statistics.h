/* Readers of the sections that hold statistics, to be called in this order once the edges are
 * known. */
#ifndef RDFCARD_SUMMARY_STATISTICS_DECODE_STATISTICS_H
#define RDFCARD_SUMMARY_STATISTICS_DECODE_STATISTICS_H

#include "summary/summary.h"

/* Builds the tables that lead from a bucket to its rows. */
rdfcard_status index_matrix(Summary *summary, EdgeMatrix *matrix);
rdfcard_status index_rows(Summary *summary);

rdfcard_status read_degrees(Summary *summary, Decoder *in);
rdfcard_status read_details(Summary *summary, Decoder *in);
rdfcard_status read_overlaps(Summary *summary, Decoder *in);

#endif
