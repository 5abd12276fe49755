#include "summarizer/split/features.h"

enum {
  LEAST_MEMBERS = 24,
  SAMPLE_ENTRIES = 8000,

  LEAST_HALF_PERCENT = 25,
};

/* Where a triple leads matters less than whether it is there, except for rdf:type. */
static const double TARGET_WEIGHT = 0.25;

static rdfcard_status choose_members(Sample *sample, const Division *division, const Cell *cell) {
  const uint32_t *terms = division->members + cell->start;
  uint32_t count = 0;
  for (uint64_t entries = 0;
       count < cell->size && (count < LEAST_MEMBERS || entries < SAMPLE_ENTRIES); count++) {
    graph_prefetch(division->graph, (TermList){terms, cell->size}, count);
    for (Direction direction = OUT; direction <= IN; direction++) {
      entries += MIN(graph_degree(division->graph, terms[count], direction), MOST_NEIGHBOURS);
    }
  }
  const double threshold =
      count < cell->size ? division->priorities[terms[count]] : division->least_priority;
  for (uint32_t i = 0; i < count; i++) {
    const NodeWeight own = division->weights[terms[i]];
    const double weight = fmax(1, threshold / own.mass) * own.importance;
    TRY(VECTOR_PUSH(sample->members, (Member){.term = terms[i], .weight = weight}));
    sample->size += weight;
  }
  return RDFCARD_OK;
}

/* The border of the earliest bisection that divides the members about evenly. */
static uint32_t find_border(const Sample *sample, const Division *division) {
  double below[COMMUNITY_COUNT + 1] = {0};
  for (size_t i = 0; i < sample->members.count; i++) {
    const uint32_t community = division->communities[sample->members.items[i].term];
    if (community == NONE) {
      return NONE;
    }
    below[community + 1] += sample->members.items[i].weight;
  }
  for (uint32_t border = 0; border < COMMUNITY_COUNT; border++) {
    below[border + 1] += below[border];
  }
  for (uint32_t step = COMMUNITY_COUNT / 2; step; step /= 2) {
    for (uint32_t border = step; border < COMMUNITY_COUNT; border += 2 * step) {
      if (100 * fmin(below[border], sample->size - below[border]) >=
          LEAST_HALF_PERCENT * sample->size) {
        return border;
      }
    }
  }
  return NONE;
}

/* Adds to a count of the member whose entries start at `first`; `degree` is NONE for a degree. */
static rdfcard_status add_count(Sample *sample, uint32_t label, uint32_t target, uint32_t degree,
                                uint32_t first, float count, Feature **added_to) {
  uint64_t *number = map_insert(&sample->feature_of, pack_pair(label, target));
  TRY_MEMORY(number);
  if (!*number) {
    const uint32_t own = (uint32_t)sample->features.count;
    TRY(VECTOR_PUSH(sample->features,
                    (Feature){label, target, degree == NONE ? own : degree, .latest = NONE}));
    *number = own + 1;
  }
  Feature *feature = *added_to = &sample->features.items[*number - 1];
  if (feature->latest == NONE || feature->latest < first) {
    feature->latest = (uint32_t)sample->entries.count;
    TRY(VECTOR_PUSH(sample->entries, (Entry){(uint32_t)*number - 1, 0}));
  }
  sample->entries.items[feature->latest].count += count;
  return RDFCARD_OK;
}

static rdfcard_status describe_group(Sample *sample, const Division *division, const Member *member,
                                     Direction direction, uint64_t group, uint32_t first) {
  const Adjacency *side = &division->graph->sides[direction];
  const uint32_t label = division_label(division, side->predicates[group], direction);
  const TermList neighbours = group_neighbours(side, group);
  const size_t count = *division->degrees ? division->degrees[direction][group] : neighbours.count;
  Feature *feature = NULL;
  TRY(add_count(sample, label, NONE, NONE, first, (float)count, &feature));
  const uint32_t degree = feature->degree;
  const size_t looked_at = MIN(neighbours.count, MOST_NEIGHBOURS);
  const float share = (float)count / (float)looked_at;
  const bool upper = division->communities[member->term] >= sample->border;
  for (size_t i = 0; i < looked_at; i++) {
    const uint32_t other =
        neighbours
            .items[looked_at == neighbours.count ? i : i * neighbours.count / MOST_NEIGHBOURS];
    TRY(add_count(sample, label, division->target_of[other], degree, first, share, &feature));

    if (sample->border != NONE) {
      feature->halves[upper][division->communities[other] >= sample->border] +=
          member->weight * share;
    }
  }
  return RDFCARD_OK;
}

static rdfcard_status describe_member(Sample *sample, const Division *division, Member *member) {
  const uint32_t first = (uint32_t)sample->entries.count;
  for (Direction direction = OUT; direction <= IN; direction++) {
    const Adjacency *side = &division->graph->sides[direction];
    for (uint64_t group = side->first_group[member->term];
         group < side->first_group[member->term + 1]; group++) {
      TRY(describe_group(sample, division, member, direction, group, first));
    }
  }
  member->end = (uint32_t)sample->entries.count;
  const Entry *entries = sample->entries.items;
  Feature *features = sample->features.items;
  for (uint32_t i = first; i < member->end; i++) {
    Feature *feature = &features[entries[i].feature];
    feature->total += member->weight * entries[i].count;
    feature->holders += member->weight;
    feature->holder_degrees += member->weight * entries[features[feature->degree].latest].count;
  }
  return RDFCARD_OK;
}

rdfcard_status sample_take(Sample *sample, const Division *division, uint32_t bucket) {
  sample->members.count = sample->entries.count = sample->features.count = 0;
  sample->size = 0;
  map_clear(&sample->feature_of);
  TRY(choose_members(sample, division, &division->cells.items[bucket]));
  sample->border = find_border(sample, division);
  for (size_t i = 0; i < sample->members.count; i++) {
    graph_prefetch(
        division->graph,
        (TermList){division->members + division->cells.items[bucket].start, sample->members.count},
        i);
    TRY(describe_member(sample, division, &sample->members.items[i]));
  }
  for (size_t i = 0; i < sample->features.count; i++) {
    Feature *feature = &sample->features.items[i];
    const bool is_damped = feature->target != NONE && feature->label != division->type_label;
    feature->weight = division->label_weights[feature->label] * (is_damped ? TARGET_WEIGHT : 1);
  }
  return RDFCARD_OK;
}

void sample_free(Sample *sample) {
  VECTOR_FREE(sample->members);
  VECTOR_FREE(sample->entries);
  VECTOR_FREE(sample->features);
  map_free(&sample->feature_of);
}
