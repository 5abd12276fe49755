/* Turns the folders among a list of paths into their files. */
#ifndef RDFCARD_RDF_READ_FOLDERS_H
#define RDFCARD_RDF_READ_FOLDERS_H

#include "base/arena.h"
#include "rdfcard-build.h"

/* All zeros is empty. */
typedef struct {
  VECTOR(const char *) paths;
  Arena memory;
} FileList;

/* Adds the path itself unless it is a folder. Free the list also after a failure. */
rdfcard_status file_list_add(FileList *list, const char *path, const rdfcard_load_options *options,
                             rdfcard_error *error);
void file_list_free(FileList *list);

#endif
