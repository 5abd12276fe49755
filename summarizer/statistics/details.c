/* Chooses the rows that profiles describe: those that remove most error for each bit. Both are
 * worked out from the row's statistics, without a look at the data. */
#include "summarizer/statistics/profiles.h"
#include "summary/statistics/profile.h"

enum {
  MOST_ATTEMPTS = 8,
  DETAILS_PER_BYTE = 4
};

/* Most queries that people write name a class, however few instances it has. */
static const double DEMAND_FOR_CLASSES = 30;

typedef struct {
  double gain; /* in the logarithm of the error, over all the row's triples */
  double bits;
} Offer;

/* What the degrees offer, and what the targets offer on top. */
static void appraise(const Summary *summary, BucketRow at, Offer offers[2]) {
  const EdgeMatrix *matrix = summary_matrix(summary, at.label);
  const RowDegrees *row = &matrix->degrees[at.row];
  const double members = summary->bucket_sizes[matrix->rows[at.row]];
  const double triples = members * row->mean;
  const double holders = members * row->support;
  const double degree = triples / holders;
  const double columns = matrix->starts[at.row + 1] - matrix->starts[at.row];
  double same_column = 0;
  double targets = 0;
  for (uint32_t edge = matrix->starts[at.row]; edge < matrix->starts[at.row + 1]; edge++) {
    const double share = (double)matrix->weights[edge] / triples;
    same_column += share * share;
    targets -= expm1(-share * degree);
  }
  targets = fmax(targets, 1);
  const Relation *relation = summary_relation(summary, at.label);
  const double weight = triples / sqrt((double)relation->triples);
  offers[0] = (Offer){weight * degrees_unevenness(row),
                      (row->is_optional ? holders * (1 - 1.5 * log2f(row->support)) : 0) +
                          (row->is_regular ? 0 : holders * (row->degree_order + 2))};
  offers[1] =
      (Offer){weight * log1p((1 / same_column - 1) / degree),
              holders * targets * (log2(columns / targets) + 2 * log2(1 + degree / targets))};
  if (row->is_regular && !row->is_optional) {
    offers[0] = (Offer){0, 0};
  }
  if (columns == 1) {
    offers[1] = (Offer){0, 0};
  }
}

static rdfcard_status rank_row(const Summary *summary, uint32_t row, double demand,
                               DetailRanking *ranking) {
  Offer offers[2];
  appraise(summary, summary->bucket_rows[row], offers);
  /* Targets need the degrees, so they never rank above the two together. */
  const double both = (offers[0].gain + offers[1].gain) / (offers[0].bits + offers[1].bits);
  for (uint32_t step = 0; step < 2; step++) {
    ranking->bits[2 * (size_t)row + step] = offers[step].bits;
    if (offers[step].bits > 0) {
      const double own = offers[step].gain / offers[step].bits;
      const double yield = step ? fmin(own, both) : fmax(own, both);
      TRY(VECTOR_PUSH(ranking->steps,
                      (Keyed){key_descending(demand * yield), pack_pair(row, step)}));
    }
  }
  return RDFCARD_OK;
}

rdfcard_status rank_details(Analysis *analysis) {
  const Summary *summary = analysis->summary;
  DetailRanking *ranking = &analysis->ranking;
  TRY_MEMORY(ranking->bits =
                 NEW_ARRAY(double, 2 * (size_t)summary->first_row[summary->bucket_count]));
  const uint32_t instances = analysis_label_of_instances(analysis);
  for (uint32_t bucket = 0; bucket < summary->bucket_count; bucket++) {
    for (uint32_t i = summary->first_row[bucket]; i < summary->first_row[bucket + 1]; i++) {
      if (summary->bucket_sizes[bucket] > 1 &&
          summary->relations[summary->bucket_rows[i].label / 2].pooled == 1) {
        TRY(rank_row(summary, i,
                     summary->bucket_rows[i].label == instances ? DEMAND_FOR_CLASSES : 1, ranking));
      }
    }
  }
  sort_keyed(ranking->steps.items, ranking->steps.count);
  return RDFCARD_OK;
}

/* Says whether anything was left out. */
static bool choose_details(Summary *summary, const DetailRanking *ranking, double room) {
  bool is_cut = false;
  for (uint32_t i = 0; i < summary->first_row[summary->bucket_count]; i++) {
    bucket_row_degrees(summary, summary->bucket_rows[i])->detail = DETAIL_NONE;
  }
  for (size_t i = 0; i < ranking->steps.count; i++) {
    const size_t place = pair_high(ranking->steps.items[i].value);
    const uint32_t step = pair_low(ranking->steps.items[i].value);
    RowDegrees *row = bucket_row_degrees(summary, summary->bucket_rows[place]);
    const double bits =
        (row->detail ? 0 : ranking->bits[2 * place]) + (step ? ranking->bits[2 * place + 1] : 0);
    if (bits / 8 <= room) {
      room -= bits / 8;
      row->detail = step || row->detail == DETAIL_TARGETS ? DETAIL_TARGETS : DETAIL_DEGREE;
    } else {
      is_cut = true;
    }
  }
  return is_cut;
}

ProfilePlan profile_plan_start(const Analysis *analysis) {
  const Summary *summary = analysis->summary;
  /* A block has an offset, and may end with a byte that it does not fill. */
  const size_t overhead = task_count(summary->first_row[summary->bucket_count], DETAILS_PER_BYTE) +
                          5 * (task_count(summary->term_count, PROFILES_PER_BLOCK) + 1) +
                          PROFILE_PADDING;
  const size_t left = analysis_room(analysis, SECTION_DETAILS);
  const double room = (double)MIN(left, UINT32_MAX) - (double)overhead;
  return (ProfilePlan){.room = room, .planned = room};
}

rdfcard_status put_details(Analysis *analysis, ProfilePlan *plan, bool *is_hopeless) {
  const Summary *summary = analysis->summary;
  const uint32_t rows = summary->first_row[summary->bucket_count];
  Buffer *out = &analysis->parts.sections[SECTION_DETAILS];
  *is_hopeless = plan->room <= 0 || plan->attempts >= MOST_ATTEMPTS;
  if (!*is_hopeless) {
    plan->is_cut = choose_details(analysis->summary, &analysis->ranking, plan->planned);
  }
  buffer_clear(out);
  for (uint32_t first = 0; first < rows; first += DETAILS_PER_BYTE) {
    uint64_t digits = 0;
    for (uint32_t i = MIN(first + DETAILS_PER_BYTE, rows); !*is_hopeless && i-- > first;) {
      digits = digits * DETAIL_COUNT + bucket_row_degrees(summary, summary->bucket_rows[i])->detail;
    }
    put_varint(out, digits);
  }
  return buffer_status(out);
}

bool profile_plan_settle(ProfilePlan *plan, double bits) {
  const double size = bits / 8 + 1;
  if (size <= plan->room && (plan->attempts || !plan->is_cut || size > 0.85 * plan->room)) {
    return true;
  }
  plan->planned *= plan->room / size * pow(0.95, plan->attempts * plan->attempts + 1);
  plan->attempts++;
  return false;
}
