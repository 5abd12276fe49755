#include "base/file/container.h"

#include <xxhash.h>

const FileKind SUMMARY_FILE = {"\x89RCS\r\n\x1A\n", "a summary", 1, false};
const FileKind INDEX_FILE = {"\x89RCI\r\n\x1A\n", "an index", 1, true};
const FileKind SEARCH_FILE = {"\x89RCK\r\n\x1A\n", "a search index", 1, false};

enum {
  LARGEST_WRITE = 4 * CONTAINER_BLOCK_SIZE
};

static size_t padding_after(size_t length) {
  return (8 - length % 8) % 8;
}

void container_begin(ContainerWriter *writer, const FileKind *kind, const Section *sections,
                     size_t count) {
  Buffer *head = &writer->pending;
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

static void sum_block(ContainerWriter *writer, size_t length) {
  put_u64(&writer->checksums, XXH3_64bits(writer->pending.bytes + writer->summed, length));
  writer->summed += length;
}

rdfcard_status container_append(ContainerWriter *writer, Span bytes) {
  Buffer *pending = &writer->pending;
  while (bytes.length) {
    const size_t taken =
        MIN(bytes.length, CONTAINER_BLOCK_SIZE - pending->length % CONTAINER_BLOCK_SIZE);
    buffer_append(pending, bytes.bytes, taken);
    TRY(buffer_status(pending));
    bytes = (Span){bytes.bytes + taken, bytes.length - taken};
    if (pending->length % CONTAINER_BLOCK_SIZE == 0) {
      sum_block(writer, CONTAINER_BLOCK_SIZE);
    }
    if (writer->output && pending->length == LARGEST_WRITE) {
      TRY(output_append(writer->output, buffer_span(pending)));
      pending->length = writer->summed = 0;
    }
  }
  return buffer_status(pending);
}

rdfcard_status container_end_section(ContainerWriter *writer) {
  static const uint8_t zeros[8] = {0};
  return container_append(writer, (Span){zeros, padding_after(writer->pending.length)});
}

rdfcard_status container_end(ContainerWriter *writer) {
  if (writer->pending.length > writer->summed) {
    sum_block(writer, writer->pending.length - writer->summed);
  }
  TRY(buffer_status(&writer->checksums));
  buffer_append_text(&writer->pending, buffer_text(&writer->checksums));
  put_u64(&writer->pending, XXH3_64bits(writer->checksums.bytes, writer->checksums.length));
  TRY(buffer_status(&writer->pending));
  return writer->output ? output_append(writer->output, buffer_span(&writer->pending)) : RDFCARD_OK;
}

void container_writer_free(ContainerWriter *writer) {
  buffer_free(&writer->pending);
  buffer_free(&writer->checksums);
}

static rdfcard_status write_sections(ContainerWriter *writer, const FileKind *kind,
                                     const Section *sections, size_t count) {
  container_begin(writer, kind, sections, count);
  for (size_t i = 0; i < count; i++) {
    TRY(container_append(writer, sections[i].content));
    TRY(container_end_section(writer));
  }
  return container_end(writer);
}

rdfcard_status container_write(const FileKind *kind, const Section *sections, size_t count,
                               Output *output) {
  ContainerWriter writer = {.output = output};
  const rdfcard_status status = write_sections(&writer, kind, sections, count);
  container_writer_free(&writer);
  return status;
}

rdfcard_status container_encode(const FileKind *kind, const Section *sections, size_t count,
                                Buffer *image) {
  ContainerWriter writer = {0};
  const rdfcard_status status = write_sections(&writer, kind, sections, count);
  SWAP(Buffer, *image, writer.pending);
  container_writer_free(&writer);
  return status;
}
