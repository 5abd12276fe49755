/* The checksummed file of tagged sections that holds a summary or an index: docs/formats.md. */
#ifndef RDFCARD_BASE_FILE_CONTAINER_H
#define RDFCARD_BASE_FILE_CONTAINER_H

#include "base/file/output.h"

#include <pthread.h>
#include <stdatomic.h>

enum {
  CONTAINER_MAGIC_SIZE = 8,
  CONTAINER_HEADER_SIZE = 32,
  CONTAINER_ENTRY_SIZE = 24,
  CONTAINER_TAG_SIZE = 8,
  CONTAINER_BLOCK_SIZE = 1 << 16,
  CONTAINER_MOST_SECTIONS = 64,
};

typedef struct {
  const char *magic;
  const char *noun; /* "a summary" */
  uint32_t version; /* the one that is written, and the newest that is read */
  bool mapped;      /* the file is mapped, rather than copied into memory of our own */
} FileKind;

extern const FileKind SUMMARY_FILE;
extern const FileKind INDEX_FILE;
extern const FileKind SEARCH_FILE;

/* The kind whose magic number the bytes start with, or NULL. */
const FileKind *container_kind_of(Span start);

/* Writing */

typedef struct {
  const char *tag;
  Span content;
} Section;

/* Writes a file of which only the tags and lengths are known at the start. It goes to `output`, or
 * if that is NULL stays in `pending`. The rest starts as zeros. */
typedef struct {
  Output *output;
  Buffer pending;
  size_t summed; /* the pending bytes that have their checksums */
  Buffer checksums;
} ContainerWriter;

void container_begin(ContainerWriter *writer, const FileKind *kind, const Section *sections,
                     size_t count);
rdfcard_status container_append(ContainerWriter *writer, Span bytes);
rdfcard_status container_end_section(ContainerWriter *writer);
rdfcard_status container_end(ContainerWriter *writer);
void container_writer_free(ContainerWriter *writer);

rdfcard_status container_write(const FileKind *kind, const Section *sections, size_t count,
                               Output *output);
rdfcard_status container_encode(const FileKind *kind, const Section *sections, size_t count,
                                Buffer *image);

/* Reading */

typedef struct {
  char *name;
  uint8_t *bytes; /* only those that container_load has covered may be read */
  size_t size;
  size_t body_size; /* all but the checksums at the end */
  uint8_t *checksums;
  uint32_t version;
  uint32_t section_count;
  bool mapped;
  int descriptor;        /* -1 unless blocks are read on first use */
  atomic_bool *verified; /* by block */
  pthread_mutex_t lock;
} Container;

rdfcard_status container_open(const FileKind *kind, const char *path, Container **container,
                              rdfcard_error *error);
rdfcard_status container_open_memory(const FileKind *kind, const char *name, Span image,
                                     Container **container, rdfcard_error *error);

/* For a file that may not fit in memory: only its tables are loaded, and only the three functions
 * that follow apply. */
rdfcard_status container_open_tables(const FileKind *kind, const char *path, Container **container,
                                     rdfcard_error *error);

/* The bytes of a section that must be there. */
rdfcard_status container_locate(const Container *container, const char *tag, Range *bytes,
                                rdfcard_error *error);

/* Copies bytes of the file, and does not verify them. */
rdfcard_status container_read(const Container *container, uint64_t offset, size_t length,
                              void *bytes, rdfcard_error *error);

/* Verifies one of so many equal parts of the file. */
rdfcard_status container_verify_part(const Container *container, size_t part, size_t parts,
                                     rdfcard_error *error);

/* Where a section lies, or no bytes if the file lacks it. Nothing is loaded. */
Span container_find(const Container *container, const char *tag);

/* Makes a part of the file readable, and verifies it. Safe on any thread. */
rdfcard_status container_load(Container *container, Span part, rdfcard_error *error);
rdfcard_status container_load_all(Container *container, rdfcard_error *error);

/* Finds and loads a section that must be there. */
rdfcard_status container_section(Container *container, const char *tag, Span *section,
                                 rdfcard_error *error);

#define FAIL_CORRUPT(error, container, what)                                                       \
  FAIL_AT((error), RDFCARD_ERR_CORRUPT, (Place){.name = (container)->name},                        \
          "the file is corrupt: %s", (what))

void container_close(Container *container);

#endif
