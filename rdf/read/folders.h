/* Turns the folders among a list of paths into their files. */
#ifndef RDFCARD_RDF_READ_FOLDERS_H
#define RDFCARD_RDF_READ_FOLDERS_H

#include "base/arena.h"
#include "rdfcard-build.h"

/* All zeros is empty. */
typedef struct {
  VECTOR(const char *) paths;
  VECTOR(const char *) graph_names; /* by path: a term, or NULL */
  Arena memory;
} FileList;

/* Also gives the files the graph names of the options. Free the list also after a failure. */
rdfcard_status file_list_make(FileList *list, const char *const *paths, size_t count,
                              const rdfcard_load_options *options, rdfcard_error *error);
void file_list_free(FileList *list);

#endif
