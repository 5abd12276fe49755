#include "estimator/from_data/pattern/sampled/visit.h"

enum {
  CANDIDATES_PER_SAMPLE = 3,
  LEAST_CANDIDATES = 6,
  MOST_LISTED_PER_CANDIDATE = 48,
  STEPS_PER_VISIT = 50,
  STEPS_PER_LISTED = 8,
  NUMBER_BITS = 16,
};

/* Differences between successive samples, whose order follows the data's. */
typedef struct {
  double samples;
  double previous;
  double differences;
  double exposure; /* what turns the variance of one sample's yield into that of their sum */
} Scatter;

static rdfcard_status visit_children(Pass *pass, OrderNode *node, double samples,
                                     Sampled *product) {
  *product = (Sampled){.count = 1, .seen = 1, .is_exact = true};
  for (OrderNode *child = node->first_child; child && product->count > 0;
       child = child->next_sibling) {
    Sampled factor;
    TRY(visit(pass, child, samples, &factor));
    product->variance = saturate(saturate(product->variance * factor.count) * factor.count +
                                 saturate(factor.variance * product->count) * product->count);
    product->count = saturate(product->count * factor.count);
    product->seen = saturate(product->seen * factor.seen);
    product->cost += factor.cost;
    product->is_exact = factor.is_exact && (product->is_exact || factor.count == 0);
  }
  return RDFCARD_OK;
}

/* The variance of a systematic sample, from successive differences. The yield is a count over its
 * weight. Earlier visits stand in for one more difference. */
static double yield_variance(const Record *record, const Scatter *scatter) {
  const double mean = record->sum / record->samples;
  const double usual =
      (MAX(record->squares - record->sum * mean, 0) + mean * mean) / record->samples;
  return (scatter->differences / 2 + usual) / scatter->samples;
}

static rdfcard_status take(Pass *pass, OrderNode *node, const Candidates *all, Candidate candidate,
                           double chance, double samples, Scatter *scatter, Sampled *result) {
  const Search *search = pass->search;
  uint64_t repeats = 1;
  TRY(all->repeating ? reader_matches(search->reader, all->repeating, candidate.value, &repeats)
                     : RDFCARD_OK);
  Sampled below;
  search->values[node->variable] = candidate.value;
  const rdfcard_status status = visit_children(pass, node, samples, &below);
  search->values[node->variable] = NO_VALUE;
  TRY(status);
  const double factor = candidate.expansion / chance;
  const double count = below.count / (double)MAX(repeats, 1);
  result->count = saturate(result->count + count * factor);
  result->seen =
      all->repeating ? MAX(result->seen, below.seen) : saturate(result->seen + below.seen);
  result->cost += below.cost * factor / (double)MAX(repeats, 1);
  result->is_exact &= below.is_exact;
  const double yield = count / candidate.weight;
  node->record = (Record){node->record.samples + 1, node->record.sum + yield,
                          node->record.squares + yield * yield};
  if (factor == 1) {
    result->variance += below.variance;
    return RDFCARD_OK;
  }
  scatter->differences += scatter->samples > 0 ? pow(yield - scatter->previous, 2) : 0;
  scatter->samples++;
  scatter->previous = yield;
  scatter->exposure += pow(candidate.weight * factor, 2) * (below.is_exact ? 1 - 1 / factor : 1);
  return RDFCARD_OK;
}

static rdfcard_status take_sample(Pass *pass, OrderNode *node, Candidates *candidates,
                                  double samples, Sampled *result) {
  Choice choice;
  candidates_choose(candidates, samples, &pass->random, &choice);
  result->is_exact &= choice.is_complete;
  const Reader *reader = pass->search->reader;
  const Candidate *chosen = candidates->items;
  for (size_t i = 0; i < choice.count; i++) {
    reader_expect(reader, chosen[i].value);
  }
  for (size_t i = 0; i < MIN(choice.count, 2); i++) {
    reader_expect_soon(reader, chosen[i].value);
  }
  Scatter scatter = {0};
  for (size_t i = 0; i < choice.count; i++) {
    if (i + 1 < choice.count) {
      reader_expect_next(reader, chosen[i + 1].value);
    }
    if (i + 2 < choice.count) {
      reader_expect_soon(reader, chosen[i + 2].value);
    }
    TRY(take(pass, node, candidates, chosen[i], choice_chance(&choice, chosen[i]),
             choice_samples(&choice, chosen[i]), &scatter, result));
  }
  if (scatter.samples > 0) {
    const double failing =
        candidates->is_complete
            ? 0
            : (1 - (double)candidates->count / candidates->looked_at) / (double)candidates->count;
    result->variance =
        saturate(result->variance + scatter.exposure * yield_variance(&node->record, &scatter) +
                 result->count * result->count * failing);
  }
  return RDFCARD_OK;
}

static void count_leaf(const Candidates *candidates, Sampled *result) {
  result->seen = (double)candidates->count;
  result->count = candidates->is_complete ? result->seen : 0;
  for (size_t i = 0; !candidates->is_complete && i < candidates->count; i++) {
    const double expansion = candidates->items[i].expansion;
    result->count += expansion;
    result->variance += expansion * (expansion - 1) * (1 - result->seen / candidates->looked_at);
  }
}

rdfcard_status visit_candidates(Pass *pass, OrderNode *node, double samples,
                                Candidates *candidates) {
  Reader *reader = pass->search->reader;
  const uint64_t before = reader->work;
  TRY(guard_check(reader->guard));
  if (before > pass->deadline) {
    return RDFCARD_ERR_LIMIT;
  }
  /* The fewer values of a long list have passed so far, the more are read. */
  const double listed_each =
      MIN((node->looked_at + 2) / (node->passed + 1), MOST_LISTED_PER_CANDIDATE);
  const double wanted = samples * CANDIDATES_PER_SAMPLE + LEAST_CANDIDATES;
  const double affordable = (double)(pass->deadline - before) / STEPS_PER_LISTED;
  TRY(candidates_find(pass->search, node, MIN(wanted * listed_each, affordable + 1), &pass->random,
                      candidates));
  if (isinf(samples) && !candidates->is_complete) {
    return RDFCARD_ERR_LIMIT;
  }
  if (!candidates->is_complete) {
    node->looked_at += candidates->looked_at;
    node->passed += (double)candidates->count;
  }
  reader->work +=
      STEPS_PER_VISIT + (uint64_t)candidates->looked_at * (node->weights ? STEPS_PER_LISTED : 1);
  return RDFCARD_OK;
}

static rdfcard_status explore(Pass *pass, OrderNode *node, double samples, Sampled *result) {
  const Reader *reader = pass->search->reader;
  const uint64_t before = reader->work;
  Candidates candidates;
  TRY(visit_candidates(pass, node, samples, &candidates));
  *result = (Sampled){.cost = (double)(reader->work - before) *
                              MAX(candidates.listed / (candidates.looked_at + 1), 1),
                      .is_exact = candidates.is_complete};
  if (!node->first_child && !candidates.repeating) {
    count_leaf(&candidates, result);
    return RDFCARD_OK;
  }
  return take_sample(pass, node, &candidates, samples, result);
}

rdfcard_status visit(Pass *pass, OrderNode *node, double samples, Sampled *result) {
  const Search *search = pass->search;
  const Value context = node->context == NONE ? NO_VALUE : search->values[node->context];
  const bool recurs = context && node->first_child && !(context >> (63 - NUMBER_BITS)) &&
                      !(node->number >> NUMBER_BITS);
  const uint64_t key = context << NUMBER_BITS | node->number;
  const uint64_t *known = recurs ? map_find(pass->counted, key) : NULL;
  if (known) {
    search->reader->work += STEPS_PER_VISIT;
    *result = (Sampled){key_value(*known), 0, key_value(*known), STEPS_PER_VISIT, true};
    return RDFCARD_OK;
  }
  const ArenaMark mark = arena_mark(search->arena);
  const rdfcard_status status = explore(pass, node, samples, result);
  arena_release(search->arena, mark);
  if (status == RDFCARD_OK && recurs && result->is_exact) {
    uint64_t *kept = map_insert(pass->counted, key);
    TRY_MEMORY(kept);
    *kept = key_ascending(result->count);
  }
  return status;
}
