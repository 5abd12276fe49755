/* A summary is a model in which each member of a bucket draws its counts from the same Poisson
 * distributions. The gain of a split is the rise in that model's log-likelihood, with each label
 * weighted. Single features suggest splits, and each split is judged on all features. */
#include "summarizer/split/proposal.h"

enum {
  DEGREE_BINS = 64, /* two to an octave */

  SUGGESTIONS = 4,

  EDGES_PER_BUCKET = 2, /* what one more bucket costs an estimate, in edges */
};

static const double COMMUNITY_WEIGHT = 0.5;
static const double PRIOR_TRIPLES = 1; /* keeps the rate of an unseen feature above 0 */
static const double LEAST_GAIN = 1e-9;

/* Moves the members whose counts, times the slopes, add up to the threshold; without slopes, those
 * in the upper half of the communities. */
typedef struct {
  double *slopes; /* by feature */
  double threshold;
  double score;
  double added_edges;
} Rule;

typedef struct {
  uint32_t feature;
  double threshold;
  double gain;
} Suggestion;

typedef struct {
  const Division *division;
  const Sample *sample;
  Arena *arena;
  double *moved; /* by feature: the part of its total that the latest rule moves */
  double moved_size;
  Rule best;
} Search;

static double likelihood(double count, double exposure) {
  return count > 1e-6 && exposure > 1e-6 ? count * log(count / exposure) : 0;
}

static double gain_of(double part, double part_exposure, double whole, double exposure) {
  return likelihood(part, part_exposure) + likelihood(whole - part, exposure - part_exposure) -
         likelihood(whole, exposure);
}

static void apply_to_sample(Search *search, const Rule *rule) {
  const Sample *sample = search->sample;
  const Entry *entries = sample->entries.items;
  for (size_t i = 0; i < sample->features.count; i++) {
    search->moved[i] = 0;
  }
  search->moved_size = 0;
  for (uint32_t i = 0, first = 0; i < sample->members.count;
       first = sample->members.items[i++].end) {
    Member *member = &sample->members.items[i];
    double sum = rule->slopes ? 0 : search->division->communities[member->term];
    for (uint32_t entry = first; rule->slopes && entry < member->end; entry++) {
      sum += rule->slopes[entries[entry].feature] * entries[entry].count;
    }
    member->moves = sum >= rule->threshold;
    if (member->moves) {
      search->moved_size += member->weight;
      for (uint32_t entry = first; entry < member->end; entry++) {
        search->moved[entries[entry].feature] += member->weight * entries[entry].count;
      }
    }
  }
}

/* `promised` is a gain that the counts do not show yet. */
static void judge(Search *search, Rule *rule, double promised) {
  const Sample *sample = search->sample;
  apply_to_sample(search, rule);
  double gain = promised;
  rule->added_edges = rule->score = 0;
  if (search->moved_size < 0.5 || sample->size - search->moved_size < 0.5) {
    return;
  }
  for (size_t i = 0; i < sample->features.count; i++) {
    const Feature *feature = &sample->features.items[i];
    const double moved = search->moved[i];
    if (feature->target == NONE) {
      gain += feature->weight * gain_of(moved, search->moved_size, feature->total, sample->size);
    } else {
      gain += feature->weight * gain_of(moved, search->moved[feature->degree], feature->total,
                                        sample->features.items[feature->degree].total);
      rule->added_edges += moved > 0.5 && feature->total - moved > 0.5;
    }
  }
  rule->score = gain > LEAST_GAIN ? gain / (rule->added_edges + EDGES_PER_BUCKET) : 0;
  if (rule->score > search->best.score) {
    search->best = *rule;
  }
}

/* Splitting along communities gains only once the neighbours have been split likewise. */
static void try_communities(Search *search) {
  const Sample *sample = search->sample;
  double promised = 0;
  for (size_t i = 0; i < sample->features.count; i++) {
    const Feature *feature = &sample->features.items[i];
    const double(*halves)[2] = feature->halves;
    if (feature->target != NONE) {
      const double lower = halves[0][0] + halves[0][1];
      const double shown =
          gain_of(halves[0][0], lower, halves[0][0] + halves[1][0], feature->total) +
          gain_of(halves[0][1], lower, halves[0][1] + halves[1][1], feature->total);
      promised += feature->weight * shown;
    }
  }
  judge(search, &(Rule){.threshold = sample->border}, COMMUNITY_WEIGHT * promised);
}

typedef struct {
  double members;
  double total;
  double least;
} Bin;

static void choose_threshold(const Sample *sample, const Bin *bins, Suggestion *suggestion) {
  const double total = sample->features.items[suggestion->feature].total;
  Bin above = {0};
  for (const Bin *bin = bins + DEGREE_BINS; bin-- > bins;) {
    if (bin->members > 0) {
      above.members += bin->members;
      above.total += bin->total;
      const double gain = gain_of(above.total, above.members, total, sample->size);
      if (gain > suggestion->gain) {
        *suggestion = (Suggestion){suggestion->feature, bin->least, gain};
      }
    }
  }
}

/* A histogram for each degree; NULL for other features. */
static rdfcard_status bin_degrees(const Search *search, Bin **bins) {
  const Sample *sample = search->sample;
  for (size_t i = 0; i < sample->features.count; i++) {
    if (sample->features.items[i].target == NONE) {
      TRY_MEMORY(bins[i] = ARENA_ZEROED(search->arena, Bin, DEGREE_BINS));
    }
  }
  const Member *member = sample->members.items;
  for (uint32_t i = 0; i < sample->entries.count; i++) {
    const Entry entry = sample->entries.items[i];
    while (member->end <= i) {
      member++;
    }
    if (bins[entry.feature]) {
      const uint64_t scale = (key_ascending(entry.count) - key_ascending(1)) >> 51;
      Bin *bin = &bins[entry.feature][MIN(scale, DEGREE_BINS - 1)];
      bin->least = bin->members > 0 ? MIN(bin->least, entry.count) : entry.count;
      bin->members += member->weight;
      bin->total += member->weight * entry.count;
    }
  }
  return RDFCARD_OK;
}

/* The thresholds on single features that gain most on their own feature, best first. */
static rdfcard_status suggest(const Search *search, Suggestion *best) {
  const Sample *sample = search->sample;
  Bin **bins = ARENA_ZEROED(search->arena, Bin *, sample->features.count);
  TRY_MEMORY(bins);
  TRY(bin_degrees(search, bins));
  for (uint32_t i = 0; i < sample->features.count; i++) {
    const Feature *feature = &sample->features.items[i];
    Suggestion next = {i, 0.5, 0};
    if (bins[i]) {
      choose_threshold(sample, bins[i], &next);
    } else {
      const double degrees = sample->features.items[feature->degree].total;
      next.gain = gain_of(feature->total, feature->holder_degrees, feature->total, degrees);
    }
    next.gain *= feature->weight;
    for (int place = 0; place < SUGGESTIONS; place++) {
      if (next.gain > best[place].gain) {
        SWAP(Suggestion, next, best[place]);
      }
    }
  }
  return RDFCARD_OK;
}

/* The rule that sends each member to the side, of the latest rule, on which it is more likely. */
static void fit_rule(const Search *search, Rule *rule) {
  const Sample *sample = search->sample;

  rule->threshold = 0;
  for (size_t i = 0; i < sample->features.count; i++) {
    const Feature *feature = &sample->features.items[i];
    const bool is_degree = feature->target == NONE;
    const double exposure =
        is_degree ? sample->size : sample->features.items[feature->degree].total;
    const double moved_exposure = is_degree ? search->moved_size : search->moved[feature->degree];
    const double padding = PRIOR_TRIPLES * exposure / feature->total;
    const double moved_rate = (search->moved[i] + PRIOR_TRIPLES) / (moved_exposure + padding);
    const double kept_rate = (fmax(feature->total - search->moved[i], 0) + PRIOR_TRIPLES) /
                             (fmax(exposure - moved_exposure, 0) + padding);
    rule->slopes[i] = feature->weight * log(moved_rate / kept_rate);
    rule->threshold += is_degree ? feature->weight * (moved_rate - kept_rate) : 0;
  }
}

static rdfcard_status search_rules(Search *search) {
  const size_t features = search->sample->features.count;
  Suggestion suggestions[SUGGESTIONS] = {0};
  TRY_MEMORY(search->moved = ARENA_ARRAY(search->arena, double, features));
  TRY(suggest(search, suggestions));
  for (int i = 0; i < SUGGESTIONS && suggestions[i].gain > LEAST_GAIN; i++) {
    Rule rule = {ARENA_ZEROED(search->arena, double, features), suggestions[i].threshold, 0, 0};
    TRY_MEMORY(rule.slopes);
    rule.slopes[suggestions[i].feature] = 1;
    judge(search, &rule, 0);
  }
  if (search->best.score > 0) {
    apply_to_sample(search, &search->best);
    Rule rule = {.slopes = ARENA_ARRAY(search->arena, double, features)};
    TRY_MEMORY(rule.slopes);
    fit_rule(search, &rule);
    judge(search, &rule, 0);
  }
  if (search->sample->border != NONE) {
    try_communities(search);
  }
  return RDFCARD_OK;
}

static rdfcard_status keep_rule(const Search *search, SplitRule *rule) {
  const Sample *sample = search->sample;
  rule->threshold = search->best.threshold;
  for (size_t i = 0; search->best.slopes && i < sample->features.count; i++) {
    const Feature *feature = &sample->features.items[i];
    const float slope = (float)search->best.slopes[i];
    TRY(slope != 0 ? rule_add_slope(rule, feature->label, feature->target, slope) : RDFCARD_OK);
  }
  return RDFCARD_OK;
}

rdfcard_status propose_split(Proposer *proposer, Division *division, uint32_t bucket,
                             SplitRule *rule) {
  Cell *cell = &division->cells.items[bucket];
  Search search = {.division = division, .sample = &proposer->sample, .arena = &proposer->arena};
  arena_reset(&proposer->arena, SIZE_MAX);
  if (cell->size < 2 || bucket < division->predicate_cells) {
    cell->score = 0;
    cell->added_edges = 0;
    cell->is_marked = false;
    return RDFCARD_OK;
  }
  TRY(sample_take(&proposer->sample, division, bucket));
  proposer->entries += proposer->sample.entries.count;
  TRY(search_rules(&search));
  cell->score = search.best.score;
  cell->added_edges = search.best.added_edges;
  const bool is_whole = proposer->sample.members.count == cell->size;
  cell->is_marked = cell->score > 0 && is_whole;
  if (cell->is_marked) {
    apply_to_sample(&search, &search.best);
    for (uint32_t i = 0; i < cell->size; i++) {
      const Member *member = &proposer->sample.members.items[i];
      division->moves[member->term] = member->moves;
    }
  }
  return rule && cell->score > 0 ? keep_rule(&search, rule) : RDFCARD_OK;
}

void proposer_free(Proposer *proposer) {
  sample_free(&proposer->sample);
  arena_free(&proposer->arena);
}
