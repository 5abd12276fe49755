/* Weighs the values of each node by the model's messages along the variable order. */
#include "estimator/from_data/pattern/sampled/variable_order.h"

enum {
  /* A constant's list is a better start than holders that outnumber it by more than this. */
  HOLDERS_PER_LISTED = 4
};

static const float LEAST_WEIGHT = 1e-30F;

/* Against the average: what every possible value gets on top, in case the model slights it. */
static const float DEFENSIVE_WEIGHT = 0.25F;

/* Against the average: what a value gets that a summary of other data would rule out. */
static const float STALE_WEIGHT = 0.02F;

typedef struct {
  const Search *search;
  Propagation propagation;
  uint32_t *depths; /* by variable; NONE until it is reached */
  bool *has_parent;
} Guide;

/* Hangs each variable on its latest neighbour, whose choice decides most about it. */
static void grow_tree(Guide *guide, const OrderNode *node, uint32_t depth) {
  for (; node; node = node->next_sibling) {
    const QueryVertex *vertex = &guide->propagation.vertices[node->variable];
    HalfEdge *up = NULL;
    FOR_HALF_EDGES (half, vertex) {
      if (half->role == HALF_OPEN && guide->depths[half->far] != NONE &&
          (!up || guide->depths[half->far] > guide->depths[up->far])) {
        up = half;
      }
    }
    if (up) {
      half_adopt(up->opposite);
    }
    guide->has_parent[node->variable] = up != NULL;
    guide->depths[node->variable] = depth;
    grow_tree(guide, node->first_child, depth + 1);
  }
}

static rdfcard_status spread_weights(const Guide *guide, OrderNode *node) {
  const Source *source = guide->search->reader->source;
  const Message *message = &guide->propagation.vertices[node->variable].message;
  const uint32_t buckets = source->summary->bucket_count;
  float *weights = ARENA_ZEROED(guide->search->arena, float, (size_t)buckets + 1);
  TRY_MEMORY(node->weights = weights);
  double most = 0;
  for (uint32_t i = 0; i < message->count; i++) {
    most = MAX(most, message->contributions[i].count);
  }
  double sum = 0;
  double members = 0;
  for (uint32_t i = 0; i < message->count; i++) {
    const float weight = (float)(message->contributions[i].count / most);
    weights[message->buckets[i]] = MAX(weight, LEAST_WEIGHT);
    sum +=
        (double)weights[message->buckets[i]] * source->summary->bucket_sizes[message->buckets[i]];
    members += source->summary->bucket_sizes[message->buckets[i]];
  }
  weights[buckets] = message->count ? (float)(sum / members) : 1;
  for (uint32_t i = 0; i < message->count; i++) {
    weights[message->buckets[i]] += DEFENSIVE_WEIGHT * weights[buckets];
  }
  for (uint32_t bucket = 0; !source->is_summarized && bucket < buckets; bucket++) {
    weights[bucket] = MAX(weights[bucket], STALE_WEIGHT * weights[buckets]);
  }
  guide->search->reader->work += buckets / 8 + 4 * (uint64_t)message->count;
  return RDFCARD_OK;
}

static void choose_holders(const Guide *guide, OrderNode *node) {
  const Source *source = guide->search->reader->source;
  const QueryVertex *vertex = &guide->propagation.vertices[node->variable];
  double fewest = INFINITY;
  for (const Constraint *constraint = node->constraints;
       constraint < node->constraints + node->constraint_count; constraint++) {
    if (!constraint->is_fixed) {
      return;
    }
    fewest = constraint->is_exact ? MIN(fewest, HOLDERS_PER_LISTED * (double)constraint->list.count)
                                  : fewest;
  }
  FOR_HALF_EDGES (half, vertex) {
    const Grouping *holders = &source->holders[half_label(half)];
    double count = 0;
    for (uint32_t i = 0; holders->items && i < node->bucket_count; i++) {
      const uint32_t row = matrix_find_row(half->matrix, node->buckets[i]);
      count += (double)grouping_list(holders, row).count;
    }
    if (holders->items && count < fewest) {
      fewest = count;
      node->holders_label = half_label(half);
    }
  }
}

static rdfcard_status weigh_nodes(const Guide *guide, OrderNode *node) {
  for (; node; node = node->next_sibling) {
    const QueryVertex *vertex = &guide->propagation.vertices[node->variable];
    if (vertex->degree && !guide->has_parent[node->variable]) {
      TRY(propagate(&guide->propagation, node->variable));
    }
    if (vertex->message.buckets && node->first_child) {
      /* The model's memory may serve another pattern before the node is visited. */
      Arena *arena = guide->search->arena;
      node->bucket_count = vertex->message.count;
      TRY_MEMORY(node->buckets =
                     ARENA_COPY(arena, uint32_t, vertex->message.buckets, node->bucket_count));
      TRY(spread_weights(guide, node));
    }
    TRY(weigh_nodes(guide, node->first_child));
  }
  return RDFCARD_OK;
}

rdfcard_status order_guide(const Search *search, OrderNode *root) {
  if (!search->query_graph) {
    return RDFCARD_OK;
  }
  const uint32_t terms = search->query->term_count;
  const uint64_t before = search->model->work;
  Guide guide = {.search = search,
                 .depths = ARENA_NONES(search->arena, terms),
                 .has_parent = ARENA_ZEROED(search->arena, bool, terms)};
  TRY_MEMORY(guide.depths && guide.has_parent);
  TRY(propagation_start(&guide.propagation, search->model, search->query_graph));
  guide.propagation.keeps_possible = true;
  grow_tree(&guide, root, 0);
  TRY(weigh_nodes(&guide, root));
  if (root->weights && search->reader->source->holders) {
    choose_holders(&guide, root);
  }
  search->reader->work += 2 * (search->model->work - before);
  return RDFCARD_OK;
}
