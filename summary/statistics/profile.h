/* How one term differs from the average member of its bucket: its degrees, and the buckets of its
 * neighbours, as far as the file has room for them. */
#ifndef RDFCARD_SUMMARY_STATISTICS_PROFILE_H
#define RDFCARD_SUMMARY_STATISTICS_PROFILE_H

#include "summary/summary.h"

enum {
  PROFILES_PER_BLOCK = 16,
  PROFILE_PADDING = 8
};

typedef struct {
  uint32_t edge; /* in the label's matrix */
  uint32_t count;
} Target;

typedef struct {
  uint32_t label;
  uint32_t degree;
  uint32_t target_count; /* 0 if they are not stored */
  Target *targets;
} ProfileRow;

/* The rows with some detail in which the term has triples. */
typedef struct {
  uint32_t bucket;
  uint32_t row_count;
  ProfileRow *rows;
} Profile;

/* A term's neighbours by one label. A bucket that is not listed certainly holds none. */
typedef struct {
  uint32_t count;
  const uint32_t *buckets;
  const double *chances; /* that a member of the bucket is a neighbour */
  const double *usual;   /* the same for the average member of the term's own bucket */
  double degree;
  Detail detail;
  RowDegrees degrees; /* as of a bucket that holds only this term */
} Neighbours;

static inline unsigned target_order(uint32_t columns, uint32_t targets) {
  return bits_for(columns / targets / 2 + 1);
}

rdfcard_status profile_read(const Summary *summary, TermEntry term, Arena *arena, Profile *profile,
                            rdfcard_error *error);

/* The label may be one of the relation of all triples. */
rdfcard_status profile_neighbours(const Summary *summary, const Profile *profile, uint32_t label,
                                  Arena *arena, Neighbours *neighbours);

/* Decodes every profile. */
rdfcard_status profiles_verify(const Summary *summary, rdfcard_error *error);

#endif
