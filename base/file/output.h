/* Writing a file so that its path always holds either the old content or all of the new. A symbolic
 * link is followed, and an existing file keeps its permissions. A device or a pipe cannot be
 * replaced, and is written directly. */
#ifndef RDFCARD_BASE_FILE_OUTPUT_H
#define RDFCARD_BASE_FILE_OUTPUT_H

#include "base/file/bytes.h"

/* All zeros is closed. */
typedef struct {
  char *path;   /* as the user gave it */
  char *target; /* NULL for a device or a pipe */
  Buffer folder;
  Buffer draft_path; /* empty while the draft has no name */
  int descriptor;
  rdfcard_error *error;
} Output;

/* Close the output also after a failure. */
rdfcard_status output_open(Output *output, const char *path, rdfcard_error *error);

rdfcard_status output_append(Output *output, Span bytes);
rdfcard_status output_write_at(Output *output, uint64_t offset, Span bytes);

/* Puts the file in its place. It may not outlive a crash of the machine. */
rdfcard_status output_commit(Output *output);

/* Drops what was not committed. */
void output_close(Output *output);

typedef struct {
  const char *path; /* NULL for a file that is not wanted */
  rdfcard_status (*write)(const void *content, Output *output);
  const void *content;
} FileToSave;

/* All of the above, for files that belong together: none is replaced until all are written. */
rdfcard_status output_save(const FileToSave *files, size_t count, bool is_lasting,
                           rdfcard_error *error);

rdfcard_status output_save_bytes(const char *path, Span bytes, rdfcard_error *error);

/* Appends the folder that a path is in. */
void path_append_folder(Buffer *folder, const char *path);

#endif
