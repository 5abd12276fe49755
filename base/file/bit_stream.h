/* Codes of variable length, packed from the low bit of each byte up. */
#ifndef RDFCARD_BASE_FILE_BIT_STREAM_H
#define RDFCARD_BASE_FILE_BIT_STREAM_H

#include "base/file/bytes.h"

typedef struct {
  Buffer *out;
  uint64_t pending;
  unsigned pending_bits;
} BitWriter;

/* `width` is at most 32. */
static inline void write_bits(BitWriter *writer, uint64_t value, unsigned width) {
  writer->pending |= (value & (((uint64_t)1 << width) - 1)) << writer->pending_bits;
  writer->pending_bits += width;
  if (writer->pending_bits >= 32) {
    put_u32(writer->out, (uint32_t)writer->pending);
    writer->pending >>= 32;
    writer->pending_bits -= 32;
  }
}

/* Exponential Golomb: short for values up to about 2^order. The value is below 2^31. */
static inline void write_golomb(BitWriter *writer, uint64_t value, unsigned order) {
  const uint64_t high = (value >> order) + 1;
  const unsigned zeros = 63U - (unsigned)__builtin_clzll(high);
  const unsigned width = 2 * zeros + 1;
  const uint64_t code = (2 * (high - ((uint64_t)1 << zeros)) + 1) << zeros;
  if (width + order <= 32) {
    write_bits(writer, code | value << width, width + order);
  } else {
    write_bits(writer, code, zeros + 1);
    write_bits(writer, high, zeros);
    write_bits(writer, value, order);
  }
}

/* Pads to a whole byte. */
static inline void writer_align(BitWriter *writer) {
  buffer_append(writer->out, &writer->pending, (writer->pending_bits + 7) / 8);
  writer->pending = 0;
  writer->pending_bits = 0;
}

/* Reads untrusted bits, which must be followed by 8 readable bytes. After a failure every read
 * gives 0. */
typedef struct {
  const uint8_t *bytes;
  uint64_t position;
  uint64_t end;
  bool failed;
} BitReader;

static inline uint64_t read_bits(BitReader *reader, unsigned width) {
  reader->failed |= width > reader->end - reader->position;
  if (reader->failed) {
    return 0;
  }
  reader->position += width;
  return load_bits(reader->bytes, reader->position - width, width);
}

static inline uint64_t read_golomb(BitReader *reader, unsigned order) {
  const unsigned zeros =
      (unsigned)__builtin_ctzll(load_bits(reader->bytes, reader->position, 31) | 1U << 31);
  uint64_t high = read_bits(reader, zeros + 1);
  high += read_bits(reader, zeros);
  const uint64_t value = (high - 1) << order | read_bits(reader, order);
  return reader->failed ? 0 : value;
}

#endif
