#include "summary/term_table.h"

static uint64_t fingerprint_at(const TermTable *table, uint32_t record) {
  return load_bits(table->records, term_record_start(table, record), table->fingerprint_bits);
}

static uint32_t bucket_at(const TermTable *table, uint32_t record) {
  return (uint32_t)load_bits(table->records,
                             term_record_start(table, record) + table->fingerprint_bits,
                             table->bucket_bits);
}

static uint32_t first_record(const TermTable *table, size_t slot) {
  return load_u32(table->directory + 4 * slot);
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
  if (section.length < TERM_TABLE_HEAD_SIZE) {
    return fail_table(table, error);
  }
  TRY(container_load(file, (Span){section.bytes, TERM_TABLE_HEAD_SIZE}, error));
  table->slot_count = load_u32(section.bytes);
  table->fingerprint_bits = load_u32(section.bytes + 4);
  const size_t directory_size = 4 * ((size_t)table->slot_count + 1);
  if (!table->slot_count || table->fingerprint_bits < LEAST_FINGERPRINT_BITS ||
      table->fingerprint_bits > MOST_FINGERPRINT_BITS ||
      section.length != TERM_TABLE_HEAD_SIZE + directory_size +
                            bit_array_size(term_record_start(table, term_count))) {
    return fail_table(table, error);
  }
  table->directory = section.bytes + TERM_TABLE_HEAD_SIZE;
  table->records = table->directory + directory_size;
  return RDFCARD_OK;
}

static rdfcard_status load_records(const TermTable *table, uint32_t first, uint32_t end,
                                   rdfcard_error *error) {
  const size_t first_byte = term_record_start(table, first) / 8;
  const Span part = {table->records + first_byte,
                     bit_array_size(term_record_start(table, end)) - first_byte};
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
  const TermAddress address = term_address(term, table->slot_count);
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
