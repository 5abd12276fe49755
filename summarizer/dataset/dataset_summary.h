/* Adds what a summary knows of named graphs. */
#ifndef RDFCARD_SUMMARIZER_DATASET_DATASET_SUMMARY_H
#define RDFCARD_SUMMARIZER_DATASET_DATASET_SUMMARY_H

#include "summarizer/build.h"
#include "summary/encode.h"

/* For an update, `earlier` is the summary of `before`; else both are NULL. */
rdfcard_status summarize_dataset(const Build *build, const Summary *earlier, const Graph *before,
                                 SummaryParts *parts);

#endif
