/* Only pairs are known, and all of them together would count the same cause many times. So the
 * strongest ones that form a tree are used, as in a Chow-Liu tree. */
#include "estimator/from_summary/pattern/model/correlation.h"

#include "summary/statistics/pairs.h"

enum {
  MOST_LABELS = 16,
  STEPS_PER_PAIR = 3
};

typedef struct {
  const RowDegrees *row;
  const RowDegrees *partner; /* its strongest tie into the tree so far */
  int code;
} Tie;

static int strength(int code) {
  return abs(code - PAIR_INDEPENDENT);
}

/* Presence cannot follow degrees beyond what the two supports allow: the Fréchet bounds. */
static double lift_of_presence(double lift, double a, double b) {
  return MIN(MAX(lift, (a + b - 1) / (a * b)), 1 / MAX(a, b));
}

static Contribution lift_along_tree(const Summary *summary, const uint8_t *codes, Tie *ties,
                                    uint32_t count) {
  Contribution lift = {1, 1};
  for (const RowDegrees *added = ties[--count].row; count && lift.count > 0; count--) {
    Tie *best = ties;
    for (Tie *tie = ties; tie < ties + count; tie++) {
      const int code = codes[pair_place(added->paired, tie->row->paired)];
      if (strength(code) >= strength(tie->code)) {
        *tie = (Tie){tie->row, added, code};
      }
      best = strength(tie->code) > strength(best->code) ? tie : best;
    }
    const double factor = summary->pair_lifts[best->code];
    lift.count *= factor;
    lift.chance *= lift_of_presence(factor, best->row->support, best->partner->support);
    added = best->row;
    *best = ties[count - 1];
  }
  return lift;
}

void correlate_halves(const Propagation *propagation, QueryVertex *vertex) {
  const Summary *summary = propagation->model->summary;
  const EdgeMatrix *matrices[MOST_LABELS];
  bool has_hidden = false;
  uint32_t labels = 0;
  FOR_HALF_EDGES (half, vertex) {
    bool is_new = half->rank == 0 && half->role != HALF_LOOP && labels < MOST_LABELS;
    for (uint32_t i = 0; i < labels; i++) {
      is_new &= matrices[i] != half->matrix;
    }
    if (is_new) {
      matrices[labels++] = half->matrix;
      has_hidden |= half->is_hidden;
    }
  }
  if (labels < 2) {
    return;
  }
  Message *message = &vertex->message;
  bool has_zero = false;
  for (uint32_t i = 0; i < message->count; i++) {
    const uint32_t bucket = message->buckets[i];
    if (!summary->pairs[bucket]) {
      continue;
    }
    Tie ties[MOST_LABELS];
    uint32_t count = 0;
    for (uint32_t label = 0; label < labels; label++) {
      const RowDegrees *row = &matrices[label]->degrees[matrix_find_row(matrices[label], bucket)];
      ties[count] = (Tie){row, row, PAIR_INDEPENDENT};
      count += row->paired != 0;
    }
    const Contribution lift = count > 1
                                  ? lift_along_tree(summary, summary->pairs[bucket], ties, count)
                                  : (Contribution){1, 1};
    message->contributions[i] = (Contribution){
        message->contributions[i].count * (has_hidden && lift.count > 0 ? lift.chance : lift.count),
        message->contributions[i].chance * lift.chance};
    has_zero |= lift.count == 0;
  }
  propagation->model->work += (uint64_t)message->count * STEPS_PER_PAIR * labels * labels / 2;
  if (has_zero) {
    message_drop_zeros(message);
  }
}
