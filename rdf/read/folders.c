#include "rdf/read/folders.h"

#include "base/unicode.h"
#include "rdf/read/reading.h"
#include "rdf/read/syntaxes.h"
#include "rdf/term.h"

#include <errno.h>
#include <fts.h>
#include <sys/stat.h>

static int by_name(const FTSENT **a, const FTSENT **b) {
  return strcmp((*a)->fts_name, (*b)->fts_name);
}

static rdfcard_status add_entries(FileList *list, FTS *walk, const char *path,
                                  rdfcard_error *error) {
  for (FTSENT *entry; errno = 0, (entry = fts_read(walk));) {
    if (entry->fts_level && entry->fts_name[0] == '.') {
      (void)fts_set(walk, entry, FTS_SKIP);
    } else if (entry->fts_info == FTS_F || entry->fts_info == FTS_SLNONE) {
      const char *kept = arena_string(&list->memory, entry->fts_path, strlen(entry->fts_path));
      TRY_MEMORY(kept);
      TRY(VECTOR_PUSH(list->paths, kept));
    } else if (entry->fts_info == FTS_DNR || entry->fts_info == FTS_ERR ||
               entry->fts_info == FTS_NS) {
      errno = entry->fts_errno;
      return FAIL_ERRNO(error, entry->fts_path, "list");
    }
  }
  return errno ? FAIL_ERRNO(error, path, "list") : RDFCARD_OK;
}

/* If no name tells, as with the parts that a cluster writes, all files are taken. */
static void keep_rdf_files(FileList *list, size_t first, const rdfcard_load_options *options) {
  const char **paths = list->paths.items;
  const char *left_out = NULL;
  size_t kept = first;
  for (size_t i = first; i < list->paths.count; i++) {
    if (has_rdf_extension(paths[i])) {
      paths[kept++] = paths[i];
    } else if (!left_out) {
      left_out = paths[i];
    }
  }
  if (kept > first && left_out) {
    loading_note(options, "files whose names are not those of RDF are left out: %zu, first %s",
                 list->paths.count - kept, left_out);
    list->paths.count = kept;
  }
}

static rdfcard_status add_path(FileList *list, const char *path,
                               const rdfcard_load_options *options, rdfcard_error *error) {
  struct stat facts;
  if (!strcmp(path, "-") || stat(path, &facts) || !S_ISDIR(facts.st_mode)) {
    return VECTOR_PUSH(list->paths, path);
  }
  const size_t first = list->paths.count;
  char *roots[] = {arena_string(&list->memory, path, strlen(path)), NULL};
  TRY_MEMORY(roots[0]);
  FTS *walk = fts_open(roots, FTS_LOGICAL | FTS_NOCHDIR, by_name);
  if (!walk) {
    return FAIL_ERRNO(error, path, "list");
  }
  const rdfcard_status status = add_entries(list, walk, path, error);
  (void)fts_close(walk);
  TRY(status);
  keep_rdf_files(list, first, options);
  return list->paths.count > first
             ? RDFCARD_OK
             : FAIL_AT(error, RDFCARD_ERR_IO, (Place){.name = path}, "the folder has no files");
}

static rdfcard_status spell_name(FileList *list, const char *iri, const char **name,
                                 rdfcard_error *error) {
  const size_t scheme = strcspn(iri, ":/?#");
  if (!is_letter((uint8_t)*iri) || iri[scheme] != ':' || strpbrk(iri, " <>") ||
      utf8_valid_length(text_of(iri)) < strlen(iri)) {
    return FAIL(error, RDFCARD_ERR_ARGUMENT,
                "a graph's name is an absolute IRI, and \"%.200s\" is none", iri);
  }
  Buffer term = {0};
  term_append_iri(&term, text_of(iri));
  *name = term.failed ? NULL : arena_string(&list->memory, term.bytes, term.length);
  buffer_free(&term);
  return *name ? RDFCARD_OK : RDFCARD_ERR_MEMORY;
}

rdfcard_status file_list_make(FileList *list, const char *const *paths, size_t count,
                              const rdfcard_load_options *options, rdfcard_error *error) {
  for (size_t i = 0; i < count; i++) {
    const char *name = options->graph_names ? options->graph_names[i] : NULL;
    TRY(name ? spell_name(list, name, &name, error) : RDFCARD_OK);
    TRY(paths[i] ? add_path(list, paths[i], options, error) : RDFCARD_ERR_ARGUMENT);
    while (list->graph_names.count < list->paths.count) {
      TRY(VECTOR_PUSH(list->graph_names, name));
    }
  }
  return RDFCARD_OK;
}

void file_list_free(FileList *list) {
  VECTOR_FREE(list->graph_names);
  VECTOR_FREE(list->paths);
  arena_free(&list->memory);
}
