#include "summary/statistics/profile.h"

#include "base/file/bit_stream.h"

/* Without an arena, the codes are only passed over. */
static rdfcard_status read_targets(BitReader *in, const ProfileField *field, Arena *arena,
                                   ProfileRow *row) {
  const uint32_t columns = field->columns;
  const uint64_t count = row->degree > 1 ? read_golomb(in, 0) + 1 : 1;
  in->failed |= count > MIN(columns, row->degree);
  row->target_count = in->failed ? 0 : (uint32_t)count;
  if (arena) {
    TRY_MEMORY(row->targets = ARENA_ARRAY(arena, Target, row->target_count));
  }
  const unsigned order = row->target_count > 1 ? target_order(columns, row->target_count) : 0;
  uint64_t spare = row->degree - row->target_count;
  for (uint64_t i = 0, column = 0; i < row->target_count && !in->failed; i++, column++) {
    column += count == 1 ? read_bits(in, bits_for(columns)) : read_golomb(in, order);
    const uint64_t extra = spare && i + 1 < count ? read_golomb(in, 0) : spare;
    in->failed |= column >= columns || extra > spare;
    spare -= extra;
    if (arena) {
      row->targets[i] = (Target){field->first_edge + (uint32_t)column, (uint32_t)extra + 1};
    }
  }
  return RDFCARD_OK;
}

static rdfcard_status read_one(const Summary *summary, BitReader *in, Arena *arena,
                               Profile *profile) {
  const ProfileField *field = summary->fields + summary->first_field[profile->bucket];
  const ProfileField *end = summary->fields + summary->first_field[profile->bucket + 1];
  if (arena) {
    TRY_MEMORY(profile->rows = ARENA_ARRAY(arena, ProfileRow, (size_t)(end - field)));
  }
  /* One more than the optional rows that are still to be passed over; 0 if that is yet unread. */
  uint64_t absent = 0;
  for (; field < end && !in->failed; field++) {
    if (field->is_optional) {
      absent = (absent ? absent : read_golomb(in, 0) + 1) - 1;
      if (absent) {
        continue;
      }
    }
    const uint64_t degree =
        field->degree ? field->degree : read_golomb(in, field->degree_order) + 1;
    in->failed |= degree > summary->term_count;
    ProfileRow row = {field->label, (uint32_t)degree, 0, NULL};
    TRY(field->columns ? read_targets(in, field, arena, &row) : RDFCARD_OK);
    if (arena) {
      profile->rows[profile->row_count++] = row;
    }
  }
  return RDFCARD_OK;
}

static rdfcard_status fail_profiles(const Summary *summary, rdfcard_error *error) {
  return FAIL_CORRUPT(error, summary->file, "its profiles are inconsistent");
}

static rdfcard_status open_block(const Summary *summary, uint32_t block, BitReader *in,
                                 rdfcard_error *error) {
  const Span section = summary->profiles;
  const size_t blocks = ((size_t)summary->term_count + PROFILES_PER_BLOCK - 1) / PROFILES_PER_BLOCK;
  const size_t codes = 4 * (blocks + 1);
  if (section.length < codes + PROFILE_PADDING) {
    return fail_profiles(summary, error);
  }
  const uint8_t *offsets = section.bytes + 4 * (size_t)block;
  TRY(container_load(summary->file, (Span){offsets, 8}, error));
  const size_t start = load_u32(offsets);
  const size_t end = load_u32(offsets + 4);
  if (start > end || end > section.length - codes - PROFILE_PADDING) {
    return fail_profiles(summary, error);
  }
  *in = (BitReader){.bytes = section.bytes + codes + start, .end = 8 * (end - start)};
  return container_load(summary->file, (Span){in->bytes, end - start + PROFILE_PADDING}, error);
}

/* Decodes a block up to the record, as nothing tells where a profile starts. */
static rdfcard_status read_through(const Summary *summary, uint32_t record, Arena *arena,
                                   Profile *profile, rdfcard_error *error) {
  const uint32_t place = record % PROFILES_PER_BLOCK;
  uint32_t buckets[PROFILES_PER_BLOCK];
  BitReader in;
  TRY(open_block(summary, record / PROFILES_PER_BLOCK, &in, error));
  TRY(term_table_buckets(&summary->terms, record - place, place + 1, buckets, error));
  for (uint32_t i = 0; i <= place; i++) {
    *profile = (Profile){.bucket = buckets[i]};
    TRY(read_one(summary, &in, i == place ? arena : NULL, profile));
  }
  return in.failed ? fail_profiles(summary, error) : RDFCARD_OK;
}

rdfcard_status profile_read(const Summary *summary, TermEntry term, Arena *arena, Profile *profile,
                            rdfcard_error *error) {
  *profile = (Profile){.bucket = term.bucket};
  const bool has_detail = summary->first_field[term.bucket] < summary->first_field[term.bucket + 1];
  return has_detail ? read_through(summary, term.record, arena, profile, error) : RDFCARD_OK;
}

rdfcard_status profiles_verify(const Summary *summary, rdfcard_error *error) {
  for (uint32_t first = 0; summary->profiles.length && first < summary->term_count;
       first += PROFILES_PER_BLOCK) {
    Profile last;
    TRY(read_through(summary, MIN(first + PROFILES_PER_BLOCK, summary->term_count) - 1, NULL, &last,
                     error));
  }
  return RDFCARD_OK;
}
