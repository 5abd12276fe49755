/* Chooses a reader for each file, and builds one graph from all of them. */
#ifndef RDFCARD_RDF_READ_LOAD_H
#define RDFCARD_RDF_READ_LOAD_H

#include "rdf/read/folders.h"
#include "rdf/read/reading.h"

/* Checks the options, and fills in their defaults. */
rdfcard_status load_options_read(rdfcard_load_options *ours, const rdfcard_load_options *options,
                                 rdfcard_error *error);

/* Adds some of the files to a draft that spills. Their places among all tell their blank nodes
 * apart. */
rdfcard_status read_files(const FileList *list, Range files, const rdfcard_load_options *options,
                          GraphDraft *draft, rdfcard_error *error);

#endif
