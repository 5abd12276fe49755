/* Little-endian integers, variable-length integers and bit fields. */
#ifndef RDFCARD_BASE_FILE_BYTES_H
#define RDFCARD_BASE_FILE_BYTES_H

#include "base/buffer.h"

/* An index is used in place, as arrays of the machine's own integers. */
#if __BYTE_ORDER__ != __ORDER_LITTLE_ENDIAN__
#error "rdfcard needs a little-endian machine"
#endif

typedef struct {
  const uint8_t *bytes;
  size_t length;
} Span;

static inline Span buffer_span(const Buffer *buffer) {
  return (Span){(const uint8_t *)buffer_text(buffer).bytes, buffer->length};
}

static inline uint32_t load_u32(const uint8_t *bytes) {
  uint32_t value = 0;
  memcpy(&value, bytes, sizeof value);
  return value;
}

static inline uint64_t load_u64(const uint8_t *bytes) {
  uint64_t value = 0;
  memcpy(&value, bytes, sizeof value);
  return value;
}

static inline void put_u32(Buffer *buffer, uint32_t value) {
  buffer_append(buffer, &value, sizeof value);
}

static inline void put_u64(Buffer *buffer, uint64_t value) {
  buffer_append(buffer, &value, sizeof value);
}

/* LEB128: seven bits a byte, low bits first. */
static inline void put_varint(Buffer *buffer, uint64_t value) {
  for (; value >= 0x80; value >>= 7) {
    buffer_append_char(buffer, (char)(value | 0x80));
  }
  buffer_append_char(buffer, (char)value);
}

static inline void put_text(Buffer *buffer, Text text) {
  put_varint(buffer, text.length);
  buffer_append_text(buffer, text);
}

/* Reads untrusted bytes. After a failure every read gives 0, so one check at the end is enough. */
typedef struct {
  Span rest;
  bool failed;
} Decoder;

static inline uint64_t take_varint(Decoder *decoder) {
  uint64_t value = 0;
  for (unsigned shift = 0; shift < 64 && decoder->rest.length && !decoder->failed; shift += 7) {
    const uint8_t byte = *decoder->rest.bytes++;
    decoder->rest.length--;
    value |= (uint64_t)(byte & 0x7F) << shift;
    if (byte < 0x80) {
      return value;
    }
  }
  decoder->failed = true;
  return 0;
}

static inline uint64_t take_below(Decoder *decoder, uint64_t bound) {
  const uint64_t value = take_varint(decoder);
  decoder->failed |= value >= bound;
  return decoder->failed ? 0 : value;
}

/* A number of items that follow, each of at least a byte, so that it is safe to allocate. */
static inline uint32_t take_count(Decoder *decoder) {
  const uint64_t count = take_below(decoder, INT32_MAX);
  decoder->failed |= count > decoder->rest.length;
  return decoder->failed ? 0 : (uint32_t)count;
}

static inline Text take_text(Decoder *decoder) {
  const size_t length = take_count(decoder);
  const Text text = {(const char *)decoder->rest.bytes, length};
  decoder->rest = (Span){decoder->rest.bytes + length, decoder->rest.length - length};
  return text;
}

static inline void take_bytes(Decoder *decoder, void *bytes, size_t length) {
  decoder->failed |= length > decoder->rest.length;
  if (decoder->failed) {
    memset(bytes, 0, length);
  } else if (length) {
    memcpy(bytes, decoder->rest.bytes, length);
    decoder->rest = (Span){decoder->rest.bytes + length, decoder->rest.length - length};
  }
}

static inline bool decoder_finished(const Decoder *decoder) {
  return !decoder->failed && !decoder->rest.length;
}

/* The number of bits that hold every value below `bound`. */
static inline unsigned bits_for(uint64_t bound) {
  return bound > 1 ? 64U - (unsigned)__builtin_clzll(bound - 1) : 0;
}

/* A field has at most 57 bits, and is reached as a whole word: an array of fields needs the spare
 * bytes that bit_array_size adds. */
static inline size_t bit_array_size(uint64_t bits) {
  return (bits + 7) / 8 + 8;
}

static inline uint64_t load_bits(const uint8_t *array, uint64_t first_bit, unsigned width) {
  return load_u64(array + first_bit / 8) >> first_bit % 8 & (((uint64_t)1 << width) - 1);
}

#endif
