#include "evaluation/generators/walk.h"

#include "summarizer/build.h"

enum {
  TRIES_PER_STEP = 8,
  TRIES_TO_CLOSE = 24,
  ONE_TYPED_IN = 10,
  STEPS_PER_VERTEX = 8
};

typedef struct {
  uint32_t predicate; /* NONE if there is no step */
  Direction direction;
  double offered; /* the sum of the weights of the steps that it was chosen from */
} Step;

static void offer(Walker *walker, Step *chosen, uint32_t predicate, Direction direction) {
  if (predicate != walker->type) {
    const double weight = 1.0 / (1 + walker->uses[graph_predicate_rank(walker->graph, predicate)]);
    chosen->offered += weight;
    if (random_unit(&walker->random) * chosen->offered < weight) {
      *chosen = (Step){predicate, direction, chosen->offered};
    }
  }
}

/* One of the ways out of a node, and if `target` is not NONE, one that leads there. */
static Step choose_step(Walker *walker, uint32_t node, uint32_t target) {
  Step chosen = {.predicate = NONE};
  for (Direction direction = OUT; direction <= IN; direction++) {
    const TermList predicates = graph_predicates_of(walker->graph, node, direction);
    for (size_t i = 0; i < predicates.count; i++) {
      const TermList ends = graph_neighbours(walker->graph, node, predicates.items[i], direction);
      if (target == NONE || sorted_contains(ends.items, ends.count, target)) {
        offer(walker, &chosen, predicates.items[i], direction);
      }
    }
  }
  return chosen;
}

static void add_link(Subgraph *found, uint32_t from, Step step, uint32_t to) {
  found->links[found->link_count++] = step.direction == OUT ? (Triple){{from, step.predicate, to}}
                                                            : (Triple){{to, step.predicate, from}};
}

/* The count of nodes if it is none of them. */
static uint32_t place_of(const Subgraph *found, uint32_t node) {
  uint32_t place = 0;
  while (place < found->node_count && found->nodes[place] != node) {
    place++;
  }
  return place;
}

/* Walks do not pass through literals or classes, which link everything with everything. */
static bool is_passable(const Walker *walker, uint32_t node) {
  return walker->roles[node] == ROLE_RESOURCE;
}

static bool start(Walker *walker, Subgraph *found) {
  const Graph *graph = walker->graph;
  Step step = {.predicate = NONE};
  for (uint32_t rank = 0; rank < graph->predicate_count; rank++) {
    offer(walker, &step, graph->predicates[rank], OUT);
  }
  if (step.predicate == NONE) {
    return false;
  }
  const Direction side = walker_between(walker, 0, 1) ? OUT : IN;
  uint32_t node = walker_pick(walker, graph_members(graph, step.predicate, side));
  if (!is_passable(walker, node) || walker_between(walker, 0, 1)) {
    node = walker_pick(walker, graph_neighbours(graph, node, step.predicate, side));
  }
  *found = (Subgraph){.nodes = {node}, .node_count = 1};
  return is_passable(walker, node);
}

static bool extend(Walker *walker, Subgraph *found, uint32_t from, bool must_be_passable) {
  const uint32_t node = found->nodes[from];
  for (int try = 0; try < TRIES_PER_STEP && is_passable(walker, node); try++) {
    const Step step = choose_step(walker, node, NONE);
    if (step.predicate == NONE) {
      return false;
    }
    const uint32_t next =
        walker_pick(walker, graph_neighbours(walker->graph, node, step.predicate, step.direction));
    if (place_of(found, next) == found->node_count &&
        (!must_be_passable || is_passable(walker, next))) {
      add_link(found, from, step, found->node_count);
      found->nodes[found->node_count++] = next;
      return true;
    }
  }
  return false;
}

static bool walk_path(Walker *walker, Subgraph *found, uint32_t length, bool goes_on) {
  bool alive = true;
  for (uint32_t i = 0; i < length && alive; i++) {
    alive = extend(walker, found, i, goes_on || i + 1 < length);
  }
  return alive;
}

static bool add_leaves(Walker *walker, Subgraph *found, uint32_t inner_nodes, uint32_t count) {
  bool alive = true;
  for (uint32_t i = 0; i < count && alive; i++) {
    alive = extend(walker, found, walker_between(walker, 0, inner_nodes - 1), false);
  }
  return alive;
}

static bool walk_snowflake(Walker *walker, Subgraph *found) {
  const uint32_t links = walker_between(walker, 4, 10);
  const uint32_t centres = walker_between(walker, 2, MIN(links / 2, 4));
  bool alive = true;
  for (uint32_t i = 1; i < centres && alive; i++) {
    alive = extend(walker, found, walker_between(walker, 0, i - 1), true);
  }
  for (uint32_t i = 0; i < centres && alive; i++) {
    alive = extend(walker, found, i, false);
  }
  return alive && add_leaves(walker, found, centres, links - found->link_count);
}

static bool link_nodes(Walker *walker, Subgraph *found, uint32_t from, uint32_t to) {
  const Step step = choose_step(walker, found->nodes[from], found->nodes[to]);
  if (step.predicate != NONE) {
    add_link(found, from, step, to);
  }
  return step.predicate != NONE;
}

static bool walk_cycle(Walker *walker, Subgraph *found) {
  const uint32_t length = walker_between(walker, 3, 6);
  if (!walk_path(walker, found, length - 2, true)) {
    return false;
  }
  for (int try = 0; try < TRIES_TO_CLOSE && !found->cycle_length; try++) {
    found->node_count = length - 1;
    found->link_count = length - 2;
    if (extend(walker, found, length - 2, true) && link_nodes(walker, found, length - 1, 0)) {
      found->cycle_length = length;
    }
  }
  if (!found->cycle_length) {
    return false;
  }
  if (length > 3 && walker_between(walker, 0, 1)) {
    const uint32_t from = walker_between(walker, 0, length - 1);
    link_nodes(walker, found, from, (from + walker_between(walker, 2, length - 2)) % length);
  }
  return walker_between(walker, 0, 1) ||
         add_leaves(walker, found, length, walker_between(walker, 1, 2));
}

static void add_types(Walker *walker, Subgraph *found, uint32_t one_in) {
  for (uint32_t place = found->node_count; place-- > 0;) {
    const TermList classes =
        graph_neighbours(walker->graph, found->nodes[place], walker->type, OUT);
    if (classes.count && walker_between(walker, 1, one_in) == 1) {
      add_link(found, place, (Step){walker->type, OUT, 0}, found->node_count);
      found->is_constant[found->node_count] = true;
      found->nodes[found->node_count++] = walker_pick(walker, classes);
    }
  }
}

bool walk_shape(Walker *walker, Shape shape, Subgraph *found) {
  if (!start(walker, found)) {
    return false;
  }
  bool alive = false;
  if (shape == SHAPE_CHAIN) {
    alive = walk_path(walker, found, walker_between(walker, 2, 6), false);
  } else if (shape == SHAPE_STAR) {
    alive = add_leaves(walker, found, 1, walker_between(walker, 2, 8));
  } else {
    alive = shape == SHAPE_CYCLE ? walk_cycle(walker, found) : walk_snowflake(walker, found);
  }
  if (alive) {
    add_types(walker, found, ONE_TYPED_IN);
  }
  return alive;
}

static bool wander(Walker *walker, Subgraph *found, uint32_t vertices) {
  for (uint32_t steps = 0, place = 0; found->node_count < vertices; steps++) {
    const Step step = choose_step(walker, found->nodes[place], NONE);
    if (step.predicate == NONE || steps == STEPS_PER_VERTEX * vertices) {
      return false;
    }
    const uint32_t next = walker_pick(walker, graph_neighbours(walker->graph, found->nodes[place],
                                                               step.predicate, step.direction));
    if (is_passable(walker, next)) {
      if (place_of(found, next) == found->node_count) {
        add_link(found, place, step, found->node_count);
        found->nodes[found->node_count++] = next;
      }
      place = place_of(found, next);
    }
  }
  return true;
}

bool walk_subgraph(Walker *walker, uint32_t vertices, Density density, Subgraph *found) {
  if (!start(walker, found) || !wander(walker, found, vertices)) {
    return false;
  }
  const uint32_t least_dense = 3 * vertices / 2 - 1;
  const uint32_t most = density == DENSITY_TREE     ? 0
                        : density == DENSITY_SPARSE ? least_dense - 1
                                                    : WALK_MOST_LINKS - vertices;
  for (uint32_t to = 1; to < vertices; to++) {
    const Triple reached_by = found->links[to - 1];
    for (uint32_t from = 0; from < to && found->link_count < most; from++) {
      if (reached_by.at[SUBJECT] != from && reached_by.at[OBJECT] != from) {
        link_nodes(walker, found, from, to);
      }
    }
  }
  const bool fits = density != DENSITY_DENSE || found->link_count >= least_dense;
  add_types(walker, found, density == DENSITY_TREE ? 2 : 1);
  return fits;
}
