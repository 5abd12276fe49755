/* The bucket of each term, found by a fingerprint of the term's text: docs/formats.md. */
#ifndef RDFCARD_SUMMARY_TERM_TABLE_H
#define RDFCARD_SUMMARY_TERM_TABLE_H

#include "summary/quotient.h"

enum {
  LEAST_FINGERPRINT_BITS = 32,
  MOST_FINGERPRINT_BITS = 56,
  TERM_TABLE_HEAD_SIZE = 8
};

typedef struct {
  Container *file;
  uint32_t term_count;
  uint32_t bucket_count;
  uint32_t slot_count;
  unsigned fingerprint_bits;
  unsigned bucket_bits;
  const uint8_t *directory;
  const uint8_t *records;
} TermTable;

typedef struct {
  uint32_t bucket; /* NONE if the graph lacks the term */
  uint32_t record; /* tells terms apart */
} TermEntry;

/* The top bits of `print` are the fingerprint. */
typedef struct {
  uint32_t slot;
  uint64_t print;
} TermAddress;

static inline TermAddress term_address(Text term, uint32_t slot_count) {
  const XXH128_hash_t hash = XXH3_128bits(term.bytes, term.length);
  return (TermAddress){(uint32_t)((uint128)hash.high64 * slot_count >> 64), hash.low64};
}

/* In bits. */
static inline uint64_t term_record_start(const TermTable *table, uint64_t record) {
  return record * (table->fingerprint_bits + table->bucket_bits);
}

/* Reads only the head of the section. */
rdfcard_status term_table_open(TermTable *table, Container *file, uint32_t term_count,
                               uint32_t bucket_count, rdfcard_error *error);

rdfcard_status term_table_find(const TermTable *table, Text term, TermEntry *entry,
                               rdfcard_error *error);

/* The buckets of `count` records, which must be in the table. */
rdfcard_status term_table_buckets(const TermTable *table, uint32_t first, uint32_t count,
                                  uint32_t *buckets, rdfcard_error *error);

/* Checks every record of a file that is fully loaded. */
rdfcard_status term_table_verify(const TermTable *table, const uint32_t *bucket_sizes,
                                 rdfcard_error *error);

#endif
