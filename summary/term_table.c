#include "summary/term_table.h"

#include "base/hash.h"

enum {
  TERMS_PER_SLOT = 16,
  LEAST_FINGERPRINT_BITS = 32,
  MOST_FINGERPRINT_BITS = 56,
  HEAD_SIZE = 8
};

/* The top bits of `print` are the fingerprint. */
typedef struct {
  uint32_t slot;
  uint64_t print;
} Address;

static Address address_of(Text term, uint32_t slot_count) {
  const XXH128_hash_t hash = XXH3_128bits(term.bytes, term.length);
  return (Address){(uint32_t)((uint128)hash.high64 * slot_count >> 64), hash.low64};
}

static uint64_t record_start(const TermTable *table, uint64_t record) {
  return record * (table->fingerprint_bits + table->bucket_bits);
}

static uint64_t fingerprint_at(const TermTable *table, uint32_t record) {
  return load_bits(table->records, record_start(table, record), table->fingerprint_bits);
}

static uint32_t bucket_at(const TermTable *table, uint32_t record) {
  return (uint32_t)load_bits(table->records, record_start(table, record) + table->fingerprint_bits,
                             table->bucket_bits);
}

static uint32_t first_record(const TermTable *table, size_t slot) {
  return load_u32(table->directory + 4 * slot);
}

/* Orders the terms by slot and print. `starts` has room for two more than there are slots. */
static void sort_terms(const Graph *graph, uint32_t slot_count, uint32_t *starts, Keyed *sorted) {
  for (uint32_t term = 0; term < graph->term_count; term++) {
    starts[address_of(graph_term(graph, term), slot_count).slot + 2]++;
  }
  for (size_t slot = 1; slot <= slot_count; slot++) {
    starts[slot + 1] += starts[slot];
  }
  for (uint32_t term = 0; term < graph->term_count; term++) {
    const Address address = address_of(graph_term(graph, term), slot_count);
    sorted[starts[address.slot + 1]++] = (Keyed){address.print, term};
  }
  for (size_t slot = 0; slot < slot_count; slot++) {
    sort_keyed(sorted + starts[slot], starts[slot + 1] - starts[slot]);
  }
}

/* Fingerprints are as long as it takes to tell apart all terms that share a slot. */
static rdfcard_status choose_width(const Graph *graph, const uint32_t *starts, const Keyed *sorted,
                                   TermTable *table, rdfcard_error *error) {
  for (size_t slot = 0; slot < table->slot_count; slot++) {
    for (size_t i = (size_t)starts[slot] + 1; i < starts[slot + 1]; i++) {
      const unsigned shared = (unsigned)__builtin_clzll((sorted[i - 1].key ^ sorted[i].key) | 1);
      table->fingerprint_bits = MAX(table->fingerprint_bits, shared + 1);
      if (shared >= MOST_FINGERPRINT_BITS) {
        return FAIL(error, RDFCARD_ERR_LIMIT, "%.*s and %.*s have the same fingerprint",
                    TEXT_EXCERPT(graph_term(graph, (uint32_t)sorted[i - 1].value)),
                    TEXT_EXCERPT(graph_term(graph, (uint32_t)sorted[i].value)));
      }
    }
  }
  return RDFCARD_OK;
}

static rdfcard_status put_table(const TermTable *table, const uint32_t *starts, const Keyed *sorted,
                                const uint32_t *bucket_of, Buffer *section) {
  put_u32(section, table->slot_count);
  put_u32(section, table->fingerprint_bits);
  buffer_append(section, starts, 4 * ((size_t)table->slot_count + 1));
  const size_t size = bit_array_size(record_start(table, table->term_count));
  TRY_MEMORY(buffer_reserve(section, size));
  uint8_t *records = memset(section->bytes + section->length, 0, size);
  section->length += size;
  for (uint32_t record = 0; record < table->term_count; record++) {
    const uint64_t start = record_start(table, record);
    store_bits(records, start, sorted[record].key >> (64 - table->fingerprint_bits));
    store_bits(records, start + table->fingerprint_bits, bucket_of[sorted[record].value]);
  }
  return RDFCARD_OK;
}

rdfcard_status term_table_encode(const Graph *graph, Buckets buckets, Buffer *section,
                                 rdfcard_error *error) {
  TermTable table = {.term_count = graph->term_count,
                     .slot_count = graph->term_count / TERMS_PER_SLOT + 1,
                     .fingerprint_bits = LEAST_FINGERPRINT_BITS,
                     .bucket_bits = bits_for(buckets.count)};
  uint32_t *starts = NEW_ZEROED(uint32_t, (size_t)table.slot_count + 2);
  Keyed *sorted = NEW_ZEROED(Keyed, graph->term_count);
  rdfcard_status status = RDFCARD_ERR_MEMORY;
  if (starts && sorted) {
    sort_terms(graph, table.slot_count, starts, sorted);
    status = choose_width(graph, starts, sorted, &table, error);
  }
  if (status == RDFCARD_OK) {
    status = put_table(&table, starts, sorted, buckets.bucket_of, section);
  }
  free(starts);
  free(sorted);
  return status;
}

static rdfcard_status fail_table(const TermTable *table, rdfcard_error *error) {
  return FAIL_CORRUPT(error, table->file, "its term table is inconsistent");
}

rdfcard_status term_table_open(TermTable *table, Container *file, uint32_t term_count,
                               uint32_t bucket_count, rdfcard_error *error) {
  *table = (TermTable){.file = file,
                       .term_count = term_count,
                       .bucket_count = bucket_count,
                       .bucket_bits = bits_for(bucket_count)};
  const Span section = container_find(file, "terms");
  if (section.length < HEAD_SIZE) {
    return fail_table(table, error);
  }
  TRY(container_load(file, (Span){section.bytes, HEAD_SIZE}, error));
  table->slot_count = load_u32(section.bytes);
  table->fingerprint_bits = load_u32(section.bytes + 4);
  const size_t directory_size = 4 * ((size_t)table->slot_count + 1);
  if (!table->slot_count || table->fingerprint_bits < LEAST_FINGERPRINT_BITS ||
      table->fingerprint_bits > MOST_FINGERPRINT_BITS ||
      section.length !=
          HEAD_SIZE + directory_size + bit_array_size(record_start(table, term_count))) {
    return fail_table(table, error);
  }
  table->directory = section.bytes + HEAD_SIZE;
  table->records = table->directory + directory_size;
  return RDFCARD_OK;
}

static rdfcard_status load_records(const TermTable *table, uint32_t first, uint32_t end,
                                   rdfcard_error *error) {
  const size_t first_byte = record_start(table, first) / 8;
  const Span part = {table->records + first_byte,
                     bit_array_size(record_start(table, end)) - first_byte};
  return container_load(table->file, part, error);
}

rdfcard_status term_table_buckets(const TermTable *table, uint32_t first, uint32_t count,
                                  uint32_t *buckets, rdfcard_error *error) {
  TRY(load_records(table, first, first + count, error));
  for (uint32_t i = 0; i < count; i++) {
    buckets[i] = bucket_at(table, first + i);
    if (buckets[i] >= table->bucket_count) {
      return fail_table(table, error);
    }
  }
  return RDFCARD_OK;
}

rdfcard_status term_table_find(const TermTable *table, Text term, TermEntry *entry,
                               rdfcard_error *error) {
  const Address address = address_of(term, table->slot_count);
  TRY(container_load(table->file, (Span){table->directory + 4 * (size_t)address.slot, 8}, error));
  uint32_t low = first_record(table, address.slot);
  uint32_t high = first_record(table, (size_t)address.slot + 1);
  if (low > high || high > table->term_count) {
    return fail_table(table, error);
  }
  TRY(load_records(table, low, high, error));

  const uint64_t wanted = address.print >> (64 - table->fingerprint_bits);
  while (low < high) {
    const uint32_t middle = low + (high - low) / 2;
    const uint64_t found = fingerprint_at(table, middle);
    if (found == wanted) {
      *entry = (TermEntry){bucket_at(table, middle), middle};
      return entry->bucket < table->bucket_count ? RDFCARD_OK : fail_table(table, error);
    }
    if (found < wanted) {
      low = middle + 1;
    } else {
      high = middle;
    }
  }
  *entry = (TermEntry){NONE, NONE};
  return RDFCARD_OK;
}

static bool count_records(const TermTable *table, uint32_t *sizes) {
  if (first_record(table, 0) || first_record(table, table->slot_count) != table->term_count) {
    return false;
  }
  for (size_t slot = 0; slot < table->slot_count; slot++) {
    const uint32_t start = first_record(table, slot);
    const uint32_t end = first_record(table, slot + 1);
    if (start > end || end > table->term_count) {
      return false;
    }
    for (uint32_t record = start; record < end; record++) {
      if (bucket_at(table, record) >= table->bucket_count ||
          (record > start && fingerprint_at(table, record - 1) >= fingerprint_at(table, record))) {
        return false;
      }
      sizes[bucket_at(table, record)]++;
    }
  }
  return true;
}

rdfcard_status term_table_verify(const TermTable *table, const uint32_t *bucket_sizes,
                                 rdfcard_error *error) {
  uint32_t *sizes = NEW_ZEROED(uint32_t, table->bucket_count);
  TRY_MEMORY(sizes);
  const bool valid = count_records(table, sizes) &&
                     !memcmp(sizes, bucket_sizes, table->bucket_count * sizeof *sizes);
  free(sizes);
  return valid ? RDFCARD_OK : fail_table(table, error);
}
