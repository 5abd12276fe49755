/* The making of the profiles: choosing the rows that they describe, coding each term's, and putting
 * the codes in the order of the term table. */
#ifndef RDFCARD_SUMMARIZER_STATISTICS_PROFILES_H
#define RDFCARD_SUMMARIZER_STATISTICS_PROFILES_H

#include "summarizer/statistics/analysis.h"

/* The size that a choice of rows comes to is known only once it is coded. */
typedef struct {
  double room; /* for the codes */
  double planned;
  uint32_t attempts;
  bool is_cut; /* the plan leaves something out */
} ProfilePlan;

/* Sets the analysis's ranking, from its degrees. */
rdfcard_status rank_details(Analysis *analysis);

ProfilePlan profile_plan_start(const Analysis *analysis);

/* Puts the section of details for the plan, unless that is `is_hopeless`: then it has none. */
rdfcard_status put_details(Analysis *analysis, ProfilePlan *plan, bool *is_hopeless);

/* True if codes of so many bits will do; else it corrects the plan. */
bool profile_plan_settle(ProfilePlan *plan, double bits);

typedef struct {
  const uint8_t *bytes; /* with 8 to spare */
  uint64_t first_bit;
  uint64_t bits;
} ProfileCode;

/* The codes of a graph's or a shard's terms. All zeros is empty. */
typedef struct {
  Buffer *parts;
  size_t part_count;
  uint64_t *ends; /* by term: within its part, in bits */
  uint64_t bits;
} ProfileCodes;

enum {
  TERMS_PER_CODE_PART = 1 << 12
};

/* Codes one term in `stride`, by the analysis's details. Free the codes also after a failure. */
rdfcard_status profile_codes_make(ProfileCodes *codes, Analysis *analysis, const Graph *graph,
                                  uint32_t stride);
void profile_codes_free(ProfileCodes *codes);

static inline ProfileCode profile_code(const ProfileCodes *codes, uint32_t node) {
  const uint64_t start = node % TERMS_PER_CODE_PART ? codes->ends[node - 1] : 0;
  return (ProfileCode){(const uint8_t *)codes->parts[node / TERMS_PER_CODE_PART].bytes, start,
                       codes->ends[node] - start};
}

static inline void write_code(BitWriter *out, ProfileCode code) {
  for (uint64_t done = 0; done < code.bits; done += 32) {
    const unsigned width = (unsigned)MIN(code.bits - done, 32);
    write_bits(out, load_bits(code.bytes, code.first_bit + done, width), width);
  }
}

/* Takes the codes in the order of the records. The section is the offsets and then the blocks; the
 * caller may take bytes out of both as they grow. */
typedef struct {
  Buffer *offsets;
  BitWriter blocks;
  uint32_t count;
  uint64_t bits;
} ProfileWriter;

void profile_writer_add(ProfileWriter *writer, ProfileCode code);
void profile_writer_finish(ProfileWriter *writer);

/* All of the above, for a graph in memory. */
rdfcard_status put_profiles(Analysis *analysis, const TermPrint *prints);

#endif
