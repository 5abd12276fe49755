/* Writing a file so that its path always holds either the old content or all of the new. */
#ifndef RDFCARD_BASE_FILE_OUTPUT_H
#define RDFCARD_BASE_FILE_OUTPUT_H

#include "base/file/bytes.h"

/* Writes the pieces one after another. A symbolic link is followed, and an existing file keeps its
 * permissions. A device or a pipe cannot be replaced, and is written directly. */
rdfcard_status output_write(const char *path, const Span *pieces, size_t piece_count,
                            rdfcard_error *error);

#endif
