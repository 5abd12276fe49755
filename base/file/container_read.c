#include "base/file/container.h"

#include "base/file/stream.h"
#include <fcntl.h>
#include <inttypes.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>
#include <xxhash.h>

/* Reading this much takes a few milliseconds; a larger summary is read on demand. */
enum {
  LARGEST_READ_AT_ONCE = 8 << 20
};

static Place place_of(const Container *container) {
  return (Place){.name = container->name};
}

static size_t block_count(size_t body_size) {
  return body_size / CONTAINER_BLOCK_SIZE + (body_size % CONTAINER_BLOCK_SIZE != 0);
}

const FileKind *container_kind_of(Span start) {
  const FileKind *const kinds[] = {&SUMMARY_FILE, &INDEX_FILE, &SEARCH_FILE};
  for (size_t i = 0; i < COUNT_OF(kinds) && start.length >= CONTAINER_MAGIC_SIZE; i++) {
    if (!memcmp(start.bytes, kinds[i]->magic, CONTAINER_MAGIC_SIZE)) {
      return kinds[i];
    }
  }
  return NULL;
}

rdfcard_status container_read(const Container *container, uint64_t offset, size_t length,
                              void *bytes, rdfcard_error *error) {
  return file_read_at(container->descriptor, container->name, offset, length, bytes, error);
}

/* Copying, unlike mapping, survives a file that someone shortens or overwrites under us. */
static rdfcard_status fetch(Container *container, size_t offset, size_t length,
                            rdfcard_error *error) {
  return container->descriptor < 0
             ? RDFCARD_OK
             : container_read(container, offset, length, container->bytes + offset, error);
}

static size_t block_length(const Container *container, size_t block) {
  return MIN(CONTAINER_BLOCK_SIZE, container->body_size - block * CONTAINER_BLOCK_SIZE);
}

static rdfcard_status check_block(const Container *container, size_t block, const uint8_t *bytes,
                                  rdfcard_error *error) {
  const size_t offset = block * CONTAINER_BLOCK_SIZE;
  const size_t length = block_length(container, block);
  if (XXH3_64bits(bytes, length) != load_u64(container->checksums + 8 * block)) {
    return FAIL_AT(error, RDFCARD_ERR_CORRUPT, place_of(container),
                   "the file is corrupt: wrong checksum for bytes %zu to %zu", offset,
                   offset + length - 1);
  }
  return RDFCARD_OK;
}

static rdfcard_status load_block(Container *container, size_t block, rdfcard_error *error) {
  const size_t offset = block * CONTAINER_BLOCK_SIZE;
  TRY(fetch(container, offset, block_length(container, block), error));
  TRY(check_block(container, block, container->bytes + offset, error));
  atomic_store_explicit(&container->verified[block], true, memory_order_release);
  return RDFCARD_OK;
}

rdfcard_status container_verify_part(const Container *container, size_t part, size_t parts,
                                     rdfcard_error *error) {
  const size_t blocks = block_count(container->body_size);
  uint8_t *bytes = malloc(CONTAINER_BLOCK_SIZE);
  TRY_MEMORY(bytes);
  rdfcard_status status = RDFCARD_OK;
  for (size_t block = blocks * part / parts;
       block < blocks * (part + 1) / parts && status == RDFCARD_OK; block++) {
    status = container_read(container, block * CONTAINER_BLOCK_SIZE, block_length(container, block),
                            bytes, error);
    status = status != RDFCARD_OK ? status : check_block(container, block, bytes, error);
  }
  free(bytes);
  return status;
}

rdfcard_status container_load(Container *container, Span part, rdfcard_error *error) {
  const size_t offset = (size_t)(part.bytes - container->bytes);
  const size_t end = block_count(offset + part.length);
  for (size_t block = offset / CONTAINER_BLOCK_SIZE; block < end; block++) {
    if (!atomic_load_explicit(&container->verified[block], memory_order_acquire)) {
      pthread_mutex_lock(&container->lock);
      const rdfcard_status status =
          container->verified[block] ? RDFCARD_OK : load_block(container, block, error);
      pthread_mutex_unlock(&container->lock);
      TRY(status);
    }
  }
  return RDFCARD_OK;
}

rdfcard_status container_load_all(Container *container, rdfcard_error *error) {
  return container_load(container, (Span){container->bytes, container->body_size}, error);
}

static rdfcard_status check_magic(const Container *container, const FileKind *kind,
                                  rdfcard_error *error) {
  const size_t present = MIN(container->size, CONTAINER_MAGIC_SIZE);
  if (!present) {
    return FAIL_AT(error, RDFCARD_ERR_TRUNCATED, place_of(container), "the file is empty");
  }
  if (!memcmp(container->bytes, kind->magic, present)) {
    return RDFCARD_OK;
  }
  const FileKind *other = container_kind_of((Span){container->bytes, present});
  if (other) {
    return FAIL_AT(error, RDFCARD_ERR_FOREIGN_FILE, place_of(container), "this is %s, not %s",
                   other->noun, kind->noun);
  }
  return FAIL_AT(error, RDFCARD_ERR_FOREIGN_FILE, place_of(container),
                 "this is not %s made by rdfcard", kind->noun);
}

static rdfcard_status read_header(Container *container, const FileKind *kind,
                                  rdfcard_error *error) {
  const uint8_t *header = container->bytes;
  TRY(fetch(container, 0, MIN(container->size, CONTAINER_HEADER_SIZE), error));
  TRY(check_magic(container, kind, error));
  if (container->size < CONTAINER_HEADER_SIZE) {
    return FAIL_AT(error, RDFCARD_ERR_TRUNCATED, place_of(container),
                   "the file is truncated inside its header");
  }
  if (XXH3_64bits(header, 24) != load_u64(header + 24)) {
    return FAIL_CORRUPT(error, container, "wrong checksum for the header");
  }
  container->version = load_u32(header + 8);
  container->section_count = load_u32(header + 12);
  container->body_size = load_u64(header + 16);
  if (container->version > kind->version) {
    return FAIL_AT(error, RDFCARD_ERR_NEWER_VERSION, place_of(container),
                   "format version %" PRIu32
                   " needs a newer rdfcard; this one reads up to %" PRIu32,
                   container->version, kind->version);
  }
  if (!container->version || container->section_count > CONTAINER_MOST_SECTIONS ||
      container->body_size > SIZE_MAX / 2 ||
      container->body_size <
          CONTAINER_HEADER_SIZE + (size_t)container->section_count * CONTAINER_ENTRY_SIZE) {
    return FAIL_CORRUPT(error, container, "impossible header");
  }
  const size_t expected = container->body_size + 8 * block_count(container->body_size) + 8;
  if (container->size < expected) {
    return FAIL_AT(error, RDFCARD_ERR_TRUNCATED, place_of(container),
                   "the file is truncated: it has %zu of %zu bytes", container->size, expected);
  }
  return container->size > expected ? FAIL_CORRUPT(error, container, "bytes after its end")
                                    : RDFCARD_OK;
}

static const uint8_t *entry_of(const Container *container, size_t index) {
  return container->bytes + CONTAINER_HEADER_SIZE + index * CONTAINER_ENTRY_SIZE;
}

static rdfcard_status read_tables(Container *container, rdfcard_error *error) {
  const size_t blocks = block_count(container->body_size);
  uint8_t *checksums = container->checksums = NEW_ARRAY(uint8_t, 8 * blocks + 8);
  TRY_MEMORY(checksums);
  if (container->descriptor < 0) {
    memcpy(checksums, container->bytes + container->body_size, 8 * blocks + 8);
  } else {
    TRY(container_read(container, container->body_size, 8 * blocks + 8, checksums, error));
  }
  if (XXH3_64bits(checksums, 8 * blocks) != load_u64(checksums + 8 * blocks)) {
    return FAIL_CORRUPT(error, container, "wrong checksum for the table of checksums");
  }
  TRY_MEMORY(container->verified = NEW_ZEROED(atomic_bool, blocks));
  TRY(load_block(container, 0, error));
  for (size_t i = 0; i < container->section_count; i++) {
    const uint64_t offset = load_u64(entry_of(container, i) + 8);
    const uint64_t length = load_u64(entry_of(container, i) + 16);
    if (offset % 8 || offset > container->body_size || length > container->body_size - offset) {
      return FAIL_CORRUPT(error, container, "a section lies outside the file");
    }
  }
  return RDFCARD_OK;
}

static void close_descriptor(Container *container) {
  if (container->descriptor >= 0) {
    close(container->descriptor);
    container->descriptor = -1;
  }
}

static rdfcard_status attach_file(Container *container, const FileKind *kind, bool only_tables,
                                  rdfcard_error *error) {
  struct stat facts;
  container->descriptor = open(container->name, O_RDONLY | O_CLOEXEC | O_NONBLOCK);
  if (container->descriptor < 0 || fstat(container->descriptor, &facts)) {
    return FAIL_ERRNO(error, container->name, "open");
  }
  if (!S_ISREG(facts.st_mode)) {
    return FAIL_AT(error, RDFCARD_ERR_FOREIGN_FILE, place_of(container),
                   "%s must be a regular file", kind->noun);
  }
  container->size = (size_t)facts.st_size;
  if (only_tables || !kind->mapped || !container->size) {
    /* Not in huge pages, as most of it may never be read. */
    TRY_MEMORY(container->bytes = malloc(only_tables ? CONTAINER_BLOCK_SIZE : container->size + 1));
    return RDFCARD_OK;
  }
  void *mapping = mmap(NULL, container->size, PROT_READ, MAP_PRIVATE, container->descriptor, 0);
  if (mapping == MAP_FAILED) {
    return FAIL_ERRNO(error, container->name, "map");
  }
  container->bytes = mapping;
  container->mapped = true;
  close_descriptor(container);
  return RDFCARD_OK;
}

static rdfcard_status read_container(Container *container, const FileKind *kind, const Span *image,
                                     bool only_tables, rdfcard_error *error) {
  TRY_MEMORY(container->name);
  if (image) {
    TRY_MEMORY(container->bytes = NEW_ARRAY(uint8_t, image->length));
    memcpy(container->bytes, image->bytes, image->length);
    container->size = image->length;
  } else {
    TRY(attach_file(container, kind, only_tables, error));
  }
  TRY(read_header(container, kind, error));
  TRY(read_tables(container, error));
  if (!only_tables && (container->descriptor < 0 || container->size <= LARGEST_READ_AT_ONCE)) {
    TRY(container_load_all(container, error));
    close_descriptor(container);
  }
  return RDFCARD_OK;
}

static rdfcard_status open_either(const FileKind *kind, const char *name, const Span *image,
                                  bool only_tables, Container **opened, rdfcard_error *error) {
  Container *container = NEW_ARRAY(Container, 1);
  TRY_MEMORY(container);
  *container =
      (Container){.name = memory_string(name), .descriptor = -1, .lock = PTHREAD_MUTEX_INITIALIZER};
  const rdfcard_status status = read_container(container, kind, image, only_tables, error);
  if (status != RDFCARD_OK) {
    container_close(container);
    return status;
  }
  *opened = container;
  return RDFCARD_OK;
}

rdfcard_status container_open(const FileKind *kind, const char *path, Container **container,
                              rdfcard_error *error) {
  return open_either(kind, path, NULL, false, container, error);
}

rdfcard_status container_open_tables(const FileKind *kind, const char *path, Container **container,
                                     rdfcard_error *error) {
  return open_either(kind, path, NULL, true, container, error);
}

rdfcard_status container_open_memory(const FileKind *kind, const char *name, Span image,
                                     Container **container, rdfcard_error *error) {
  return open_either(kind, name, &image, false, container, error);
}

rdfcard_status container_locate(const Container *container, const char *tag, Range *bytes,
                                rdfcard_error *error) {
  for (size_t i = 0; i < container->section_count; i++) {
    const uint8_t *entry = entry_of(container, i);
    if (!strncmp((const char *)entry, tag, CONTAINER_TAG_SIZE)) {
      *bytes = (Range){load_u64(entry + 8), load_u64(entry + 8) + load_u64(entry + 16)};
      return RDFCARD_OK;
    }
  }
  return FAIL_AT(error, RDFCARD_ERR_CORRUPT, place_of(container),
                 "the file is corrupt: it has no section \"%s\"", tag);
}

Span container_find(const Container *container, const char *tag) {
  Range bytes = {0};
  return container_locate(container, tag, &bytes, NULL) == RDFCARD_OK
             ? (Span){container->bytes + bytes.start, range_length(bytes)}
             : (Span){0};
}

rdfcard_status container_section(Container *container, const char *tag, Span *section,
                                 rdfcard_error *error) {
  Range bytes = {0};
  TRY(container_locate(container, tag, &bytes, error));
  *section = (Span){container->bytes + bytes.start, range_length(bytes)};
  return container_load(container, *section, error);
}

void container_close(Container *container) {
  if (!container) {
    return;
  }
  if (container->mapped) {
    munmap(container->bytes, container->size);
  } else {
    free(container->bytes);
  }
  close_descriptor(container);
  pthread_mutex_destroy(&container->lock);
  free((void *)container->verified);
  free(container->checksums);
  free(container->name);
  free(container);
}
