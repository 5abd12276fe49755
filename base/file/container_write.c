#include "base/file/container.h"
#include "base/file/output.h"

#include <xxhash.h>

const FileKind SUMMARY_FILE = {"\x89RCS\r\n\x1A\n", "a summary", 1, false};
const FileKind INDEX_FILE = {"\x89RCI\r\n\x1A\n", "an index", 1, true};

/* A file as a list of pieces, so that large sections are never copied. */
typedef struct {
  Buffer head;
  Buffer checksums;
  Span pieces[2 * CONTAINER_MOST_SECTIONS + 2];
  size_t piece_count;
} Layout;

static size_t padding_after(size_t length) {
  return (8 - length % 8) % 8;
}

static void put_head(Buffer *head, const FileKind *kind, const Section *sections, size_t count) {
  const size_t head_size = CONTAINER_HEADER_SIZE + count * CONTAINER_ENTRY_SIZE;
  size_t body_size = head_size;
  for (size_t i = 0; i < count; i++) {
    body_size += sections[i].content.length + padding_after(sections[i].content.length);
  }
  buffer_append(head, kind->magic, CONTAINER_MAGIC_SIZE);
  put_u32(head, kind->version);
  put_u32(head, (uint32_t)count);
  put_u64(head, body_size);
  put_u64(head, XXH3_64bits(head->bytes, head->length));
  for (size_t i = 0, offset = head_size; i < count; i++) {
    char tag[CONTAINER_TAG_SIZE] = {0};
    memcpy(tag, sections[i].tag, strnlen(sections[i].tag, sizeof tag));
    buffer_append(head, tag, sizeof tag);
    put_u64(head, offset);
    put_u64(head, sections[i].content.length);
    offset += sections[i].content.length + padding_after(sections[i].content.length);
  }
}

static rdfcard_status put_checksums(Layout *layout) {
  uint8_t *block = malloc(CONTAINER_BLOCK_SIZE);
  TRY_MEMORY(block);
  size_t filled = 0;
  for (size_t i = 0; i < layout->piece_count; i++) {
    for (Span rest = layout->pieces[i]; rest.length;) {
      const size_t taken = MIN(rest.length, CONTAINER_BLOCK_SIZE - filled);
      memcpy(block + filled, rest.bytes, taken);
      rest = (Span){rest.bytes + taken, rest.length - taken};
      filled = (filled + taken) % CONTAINER_BLOCK_SIZE;
      if (!filled) {
        put_u64(&layout->checksums, XXH3_64bits(block, CONTAINER_BLOCK_SIZE));
      }
    }
  }
  if (filled) {
    put_u64(&layout->checksums, XXH3_64bits(block, filled));
  }
  free(block);
  put_u64(&layout->checksums, XXH3_64bits(layout->checksums.bytes, layout->checksums.length));
  return buffer_status(&layout->checksums);
}

static rdfcard_status lay_out(Layout *layout, const FileKind *kind, const Section *sections,
                              size_t count) {
  static const uint8_t zeros[8] = {0};
  put_head(&layout->head, kind, sections, count);
  TRY(buffer_status(&layout->head));
  layout->pieces[layout->piece_count++] = buffer_span(&layout->head);
  for (size_t i = 0; i < count; i++) {
    layout->pieces[layout->piece_count++] = sections[i].content;
    layout->pieces[layout->piece_count++] =
        (Span){zeros, padding_after(sections[i].content.length)};
  }
  TRY(put_checksums(layout));
  layout->pieces[layout->piece_count++] = buffer_span(&layout->checksums);
  return RDFCARD_OK;
}

static void layout_free(Layout *layout) {
  buffer_free(&layout->head);
  buffer_free(&layout->checksums);
}

rdfcard_status container_save(const FileKind *kind, const Section *sections, size_t count,
                              const char *path, rdfcard_error *error) {
  Layout layout = {0};
  rdfcard_status status = lay_out(&layout, kind, sections, count);
  if (status == RDFCARD_OK) {
    status = output_write(path, layout.pieces, layout.piece_count, error);
  }
  layout_free(&layout);
  return status;
}

rdfcard_status container_encode(const FileKind *kind, const Section *sections, size_t count,
                                Buffer *image) {
  Layout layout = {0};
  const rdfcard_status status = lay_out(&layout, kind, sections, count);
  for (size_t i = 0; status == RDFCARD_OK && i < layout.piece_count; i++) {
    buffer_append(image, layout.pieces[i].bytes, layout.pieces[i].length);
  }
  layout_free(&layout);
  return status != RDFCARD_OK ? status : buffer_status(image);
}
