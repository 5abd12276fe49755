#include "estimator/from_data/pattern/sampled/candidates.h"

enum {
  THRESHOLD_ROUNDS = 3,
  MOST_PREDICATES = 2000,
  FEW_VALUES = 4,        /* of which the chosen one is worth fetching before it is known */
  LISTED_PER_HOLDER = 4, /* holders are drawn by weight, so fewer of them do as well */
};

/* Opens the lists that depend on the variables above, and finds the shortest. */
static rdfcard_status open_lists(const Search *search, const OrderNode *node,
                                 Constraint **shortest) {
  *shortest = node->constraints;
  bool has_exact = false;
  for (int pass = 0; pass < 2; pass++) {
    for (Constraint *constraint = node->constraints;
         constraint < node->constraints + node->constraint_count; constraint++) {
      if (constraint->is_exact == (pass == 0) && !constraint->is_fixed) {
        list_set_pattern(&constraint->list, constraint->atom, search->values);
        constraint->list.count = UINT64_MAX;
        TRY(pass && has_exact ? RDFCARD_OK : reader_open(search->reader, &constraint->list));
        has_exact |= constraint->is_exact;
      }
    }
  }
  for (Constraint *constraint = node->constraints;
       constraint < node->constraints + node->constraint_count; constraint++) {
    *shortest = constraint->list.count < (*shortest)->list.count ? constraint : *shortest;
  }
  return RDFCARD_OK;
}

static rdfcard_status satisfies(const Search *search, const OrderNode *node, Constraint *listing,
                                Value value, bool *passes) {
  uint64_t matches = 1;
  for (Constraint *constraint = node->constraints;
       constraint < node->constraints + node->constraint_count && matches; constraint++) {
    if (constraint->is_exact) {
      TRY(constraint == listing
              ? RDFCARD_OK
              : reader_matches(search->reader, &constraint->list, value, &matches));
    } else if (constraint->completes) {
      ValueList filled = {0};
      search->values[node->variable] = value;
      list_set_pattern(&filled, constraint->atom, search->values);
      search->values[node->variable] = NO_VALUE;
      TRY(reader_count(search->reader, &filled, &matches));
    }
  }
  *passes = matches != 0;
  return RDFCARD_OK;
}

/* Adds a value unless it is certain to lead to no answer. */
static rdfcard_status consider(const Search *search, const OrderNode *node, Constraint *listing,
                               Candidate candidate, Candidates *found) {
  if (node->weights) {
    uint32_t bucket = NONE;
    TRY(reader_bucket(search->reader, candidate.value, &bucket));
    candidate.weight = node->weights[MIN(bucket, search->reader->source->summary->bucket_count)];
  }
  /* A predicate weighs as much as it has triples. */
  if (candidate.weight > 0 && listing && listing->list.position == PREDICATE && !found->repeating) {
    uint64_t triples = 0;
    TRY(reader_matches(search->reader, &listing->list, candidate.value, &triples));
    candidate.weight *= (float)triples;
  }
  bool passes = candidate.weight > 0;
  FOR_VARIABLES (other, node->unequal) {
    passes &= search->values[*other] != candidate.value;
  }
  if (passes && (node->constraint_count > 1 || !listing || !listing->is_exact)) {
    TRY(satisfies(search, node, listing, candidate.value, &passes));
  }
  found->items[found->count] = candidate;
  found->count += passes;
  return RDFCARD_OK;
}

static size_t drop_repeats(Value *values, size_t count) {
  sort_u64(values, count);
  size_t distinct = 0;
  for (size_t i = 0; i < count; i++) {
    values[distinct] = values[i];
    distinct += i + 1 == count || values[i] != values[i + 1];
  }
  return distinct;
}

/* One value from each of `most` equal stretches, so that a regular pattern does not mislead. */
static rdfcard_status draw_from_list(const Search *search, const OrderNode *node,
                                     Constraint *listing, double most, Random *random,
                                     Candidates *found) {
  const uint64_t length = listing->list.count;
  /* A few predicates have most triples, and a sample of the list would miss them. */
  const bool is_of_predicates = listing->list.position == PREDICATE && !listing->list.repeats;
  found->is_complete = (double)length <= (is_of_predicates ? MAX(most, MOST_PREDICATES) : most);
  size_t count = found->is_complete ? length : (size_t)most;
  const double stride = found->is_complete ? 1 : (double)length / (double)count;
  Value *values = ARENA_ARRAY(search->arena, Value, count);
  TRY_MEMORY(values && (found->items = ARENA_ARRAY(search->arena, Candidate, count)));
  for (size_t i = 0; i < count; i++) {
    const uint64_t drawn =
        found->is_complete ? i : (uint64_t)(((double)i + random_unit(random)) * stride);
    values[i] = MIN(drawn, length - 1);
  }
  TRY(reader_fetch(search->reader, &listing->list, values, count));
  found->looked_at = (double)count;
  if (listing->list.repeats) {
    count = found->is_complete ? drop_repeats(values, count) : count;
    found->repeating = found->is_complete ? NULL : &listing->list;
  }
  for (size_t i = 0; node->first_child && count <= FEW_VALUES && i < count; i++) {
    reader_expect(search->reader, values[i]);
  }
  for (size_t i = 0; i < count; i++) {
    TRY(consider(search, node, listing, (Candidate){values[i], 1, (float)stride}, found));
  }
  return RDFCARD_OK;
}

/* Draws buckets by their weight, and terms within them evenly. */
static rdfcard_status draw_from_holders(const Search *search, const OrderNode *node, double wanted,
                                        Random *random, Candidates *found) {
  const Source *source = search->reader->source;
  const EdgeMatrix *matrix = summary_matrix(source->summary, node->holders_label);

  Candidates blocks = {.items = ARENA_ARRAY(search->arena, Candidate, node->bucket_count),
                       .count = node->bucket_count};
  TRY_MEMORY(blocks.items);
  double total = 0;
  found->listed = 0;
  for (uint32_t i = 0; i < node->bucket_count; i++) {
    const uint32_t row = matrix_find_row(matrix, node->buckets[i]);
    const size_t size = grouping_list(&source->holders[node->holders_label], row).count;
    blocks.items[i] = (Candidate){
        row, node->weights[node->buckets[i]] / matrix->degrees[row].support, (float)size};
    total += (double)blocks.items[i].weight * (double)size;
    found->listed += (double)size;
  }
  const double threshold = found->listed <= wanted * LISTED_PER_HOLDER ? 0 : total / wanted;
  const size_t room = (size_t)MIN(found->listed, wanted * LISTED_PER_HOLDER) + 2;
  TRY_MEMORY(found->items = ARENA_ARRAY(search->arena, Candidate, room));
  found->is_complete = true;
  double ahead = random_unit(random);
  for (const Candidate *block = blocks.items; block < blocks.items + blocks.count; block++) {
    const TermList terms =
        grouping_list(&source->holders[node->holders_label], (uint32_t)block->value);
    const double stride = MAX(threshold / block->weight, 1);
    found->is_complete &= stride == 1;
    const double due = MAX(ceil((double)terms.count / stride - ahead), 0);
    const size_t drawn = MIN((size_t)due, room - 1 - found->count);
    for (size_t i = 0; i < drawn; i++) {
      const size_t place = (size_t)((ahead + (double)i) * stride);
      const Value value = (Value)terms.items[MIN(place, terms.count - 1)] + 1;
      const size_t before = found->count;
      TRY(consider(search, node, NULL, (Candidate){value, 1, (float)stride}, found));
      found->items[before].weight = block->weight;
    }
    found->looked_at += due;
    ahead = MAX(ahead + due - (double)terms.count / stride, 0);
  }
  search->reader->work += 12 * (uint64_t)node->bucket_count;
  return RDFCARD_OK;
}

/* The values of a list, less those that the variables above have taken. */
static rdfcard_status count_unequal(const Search *search, const OrderNode *node, ValueList *list,
                                    size_t *count) {
  *count = list->count;
  FOR_VARIABLES (other, node->unequal) {
    const uint32_t *first = node->unequal.items;
    while (search->values[*first] != search->values[*other]) {
      first++;
    }
    uint64_t matches = 0;
    TRY(first == other ? reader_matches(search->reader, list, search->values[*other], &matches)
                       : RDFCARD_OK);
    *count -= matches && *count;
  }
  return RDFCARD_OK;
}

rdfcard_status candidates_find(const Search *search, const OrderNode *node, double most,
                               Random *random, Candidates *found) {
  Constraint *listing = NULL;
  TRY(open_lists(search, node, &listing));
  *found = (Candidates){.listed = (double)listing->list.count, .is_complete = true};
  if (!node->first_child && !node->is_wanted && node->constraint_count == 1 && listing->is_exact &&
      !listing->list.repeats) {
    found->listed = 0;
    return count_unequal(search, node, &listing->list, &found->count);
  }
  if (node->holders_label != NONE && found->listed > most) {
    return draw_from_holders(search, node, most / LISTED_PER_HOLDER, random, found);
  }
  return draw_from_list(search, node, listing, most, random, found);
}

/* The weight, of one expanded candidate, from which on it is sure to be among `wanted` draws. */
static double find_threshold(const Candidates *candidates, double wanted) {
  if ((double)candidates->count <= wanted) {
    return 0;
  }
  double threshold = INFINITY;
  for (int round = 0, before = -1; round < THRESHOLD_ROUNDS; round++) {
    int certain = 0;
    double rest = 0;
    for (size_t i = 0; i < candidates->count; i++) {
      const double weight = (double)candidates->items[i].weight * candidates->items[i].expansion;
      certain += weight >= threshold;
      rest += weight >= threshold ? 0 : weight;
    }
    if ((round && certain == before) || wanted - certain < 1) {
      break;
    }
    threshold = rest / (wanted - certain);
    before = certain;
    if (wanted < 2) {
      break;
    }
  }
  return threshold;
}

void candidates_choose(Candidates *candidates, double samples, Random *random, Choice *choice) {
  const double threshold = find_threshold(candidates, samples);
  const Candidate *end = candidates->items + candidates->count;
  *choice = (Choice){.threshold = threshold, .due = threshold, .is_complete = true};
  for (const Candidate *next = candidates->items; threshold == 0 && next < end; next++) {
    choice->due += (double)next->weight * next->expansion / samples;
  }
  double place = threshold > 0 ? random_unit(random) : 0;
  for (const Candidate *next = candidates->items; next < end; next++) {
    const double chance = choice_chance(choice, *next);
    choice->is_complete &= chance == 1;
    place += chance;
    if (place >= 1) {
      place -= 1;
      candidates->items[choice->count++] = *next;
    }
  }
}
