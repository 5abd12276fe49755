/* Variable elimination that needs nothing larger than a matrix. A vertex with one neighbour becomes
 * a vector on it, and one with two becomes a matrix between them. If all have more, one vertex is
 * fixed to each of its buckets in turn. */
#include "estimator/from_summary/pattern/expected/sum_product/network.h"

void network_add_scalar(Network *network, const Factor *scalar) {
  if (scalar && scalar->count) {
    network->value = number_multiply(network->store->exact, network->value, scalar->values[0]);
  }
  network->empty |= scalar && !scalar->count;
}

void network_add_vector(Network *network, uint32_t vertex, const Factor *vector) {
  const Factor **held = &network->vertices[vertex].vector;
  *held = *held ? vector_multiply(network->store, *held, vector) : vector;
  network->empty |= *held && !(*held)->count;
}

static Axis axis_of(const NetworkLink *link, uint32_t vertex) {
  return link->ends[ROWS] == vertex ? ROWS : COLUMNS;
}

static uint32_t far_end(const NetworkLink *link, uint32_t vertex) {
  return link->ends[other_axis(axis_of(link, vertex))];
}

/* The link's matrix, turned so that the vertex is on the given axis. */
static const Factor *facing(Store *store, const NetworkLink *link, uint32_t vertex, Axis axis) {
  return link->ends[axis] == vertex ? link->matrix : matrix_transpose(store, link->matrix);
}

/* The next link of a vertex from `index` on, or the number of links. */
static uint32_t find_link(const Network *network, uint32_t vertex, uint32_t index) {
  while (index < network->link_count && network->links[index].ends[ROWS] != vertex &&
         network->links[index].ends[COLUMNS] != vertex) {
    index++;
  }
  return index;
}

static NetworkLink take_link(Network *network, uint32_t index) {
  const NetworkLink link = network->links[index];
  network->links[index] = network->links[--network->link_count];
  network->vertices[link.ends[ROWS]].degree--;
  network->vertices[link.ends[COLUMNS]].degree--;
  return link;
}

static NetworkLink take_link_of(Network *network, uint32_t vertex) {
  return take_link(network, find_link(network, vertex, 0));
}

void network_add_matrix(Network *network, uint32_t row_vertex, uint32_t column_vertex,
                        const Factor *matrix) {
  NetworkLink link = {{row_vertex, column_vertex}, matrix};
  uint32_t index = find_link(network, row_vertex, 0);
  while (index < network->link_count &&
         far_end(&network->links[index], row_vertex) != column_vertex) {
    index = find_link(network, row_vertex, index + 1);
  }
  if (matrix && index < network->link_count) {
    NetworkLink smaller = take_link(network, index);
    if (smaller.matrix->count > matrix->count) {
      SWAP(NetworkLink, smaller, link);
    }
    link.matrix = matrix_overlay(network->store, link.matrix,
                                 facing(network->store, &smaller, link.ends[ROWS], ROWS));
  }
  if (link.matrix) {
    network->empty |= !link.matrix->count;
    network->links[network->link_count++] = link;
    network->vertices[row_vertex].degree++;
    network->vertices[column_vertex].degree++;
  }
}

static const Factor *take_weights(Network *network, uint32_t index) {
  Vertex *vertex = &network->vertices[index];
  const Factor *weights = vertex->vector
                              ? vector_weigh(network->store, vertex->vector, vertex->exponent)
                              : vector_of_sizes(network->store, vertex->exponent);
  vertex->vector = NULL;
  return weights;
}

static void eliminate_leaf(Network *network, uint32_t vertex) {
  const NetworkLink link = take_link_of(network, vertex);
  const Factor *weights = take_weights(network, vertex);
  network_add_vector(network, far_end(&link, vertex),
                     matrix_apply(network->store, link.matrix, axis_of(&link, vertex), weights));
}

static void eliminate_middle(Network *network, uint32_t vertex) {
  NetworkLink first = take_link_of(network, vertex);
  NetworkLink second = take_link_of(network, vertex);
  /* The larger matrix is the dearer to transpose, so it keeps its direction. */
  const bool first_is_larger = first.matrix->count >= second.matrix->count;
  if (first_is_larger ? first.ends[ROWS] == vertex : second.ends[COLUMNS] == vertex) {
    SWAP(NetworkLink, first, second);
  }
  const Factor *inward = facing(network->store, &first, vertex, COLUMNS);
  const Factor *outward = facing(network->store, &second, vertex, ROWS);
  const Factor *weights = take_weights(network, vertex);
  network_add_matrix(network, far_end(&first, vertex), far_end(&second, vertex),
                     matrix_compose(network->store, inward, weights, outward));
}

/* The number of paths through a vertex of two links, if entries were spread evenly. */
static double middle_cost(const Network *network, uint32_t vertex) {
  double paths = 1;
  double widest = 1;
  for (uint32_t i = 0; (i = find_link(network, vertex, i)) < network->link_count; i++) {
    const NetworkLink *link = &network->links[i];
    paths *= link->matrix->count;
    widest = fmax(widest, axis_of(link, vertex) == ROWS ? link->matrix->row_count
                                                        : link->matrix->column_count);
  }
  const Factor *vector = network->vertices[vertex].vector;
  return paths / widest * (vector ? fmin(1, vector->count / widest) : 1);
}

/* The cheapest vertex of two links, or else the one with most links. */
static uint32_t choose_inner_vertex(Network *network) {
  uint32_t best = 0;
  double best_cost = INFINITY;
  for (uint32_t vertex = 0; vertex < network->vertex_count; vertex++) {
    const uint32_t degree = network->vertices[vertex].degree;
    const double cost = degree == 2 ? middle_cost(network, vertex) : INFINITY;
    network->store->work += degree == 2 ? 10 + network->link_count : 1;
    if (cost < best_cost || (isinf(best_cost) && degree > network->vertices[best].degree)) {
      best = vertex;
      best_cost = cost;
    }
  }
  return best;
}

/* A copy of the network in which the vertex, whose links are `cut`, has become one bucket. */
static Network fix_vertex(const Network *network, uint32_t vertex, const NetworkLink *cut,
                          uint32_t cut_count, uint32_t bucket) {
  Store *store = network->store;
  Network fixed = *network;
  fixed.vertices = STORE_ARRAY(store, Vertex, network->vertex_count);
  fixed.links = STORE_ARRAY(store, NetworkLink, network->link_count);
  if (fixed.vertices && fixed.links && store_charge(store, 4 * (uint64_t)network->vertex_count)) {
    memcpy(fixed.vertices, network->vertices, network->vertex_count * sizeof(Vertex));
    memcpy(fixed.links, network->links, network->link_count * sizeof(NetworkLink));
    for (uint32_t i = 0; i < cut_count && network_is_live(&fixed); i++) {
      network_add_vector(&fixed, far_end(&cut[i], vertex),
                         matrix_row(store, cut[i].matrix, bucket));
    }
  }
  return fixed;
}

static void eliminate_by_cases(Network *network, uint32_t vertex) {
  Store *store = network->store;
  const uint32_t cut_count = network->vertices[vertex].degree;
  NetworkLink *cut = STORE_ARRAY(store, NetworkLink, cut_count);
  if (!cut) {
    return;
  }
  for (uint32_t i = 0; i < cut_count; i++) {
    const NetworkLink link = take_link_of(network, vertex);
    cut[i] = (NetworkLink){{vertex, far_end(&link, vertex)}, facing(store, &link, vertex, ROWS)};
  }
  const Factor *weights = take_weights(network, vertex);
  Number total = number_of(store->exact, 0);
  bool empty = true;
  for (uint32_t i = 0; weights && i < weights->count && store->status == RDFCARD_OK; i++) {
    const StoreMark mark = store_mark(store);
    Network fixed = fix_vertex(network, vertex, cut, cut_count, weights->columns[i]);
    network_eliminate(&fixed);
    if (network_is_live(&fixed)) {
      number_add_product(store->exact, &total, fixed.value, weights->values[i]);
      empty = false;
    }
    store_release(store, mark);
  }
  network->value = total;
  network->empty = empty;
}

/* Sums out the vertices of at most one link, and says whether there were any. */
static bool eliminate_outer_vertices(Network *network) {
  bool any = false;
  for (uint32_t index = 0; index < network->vertex_count && network_is_live(network); index++) {
    Vertex *vertex = &network->vertices[index];
    if (vertex->degree == 1 && !vertex->vector) {
      eliminate_leaf(network, index);
      any = true;
    }
  }
  for (uint32_t index = network->vertex_count; index-- > 0 && network_is_live(network);) {
    Vertex *vertex = &network->vertices[index];
    if (vertex->degree == 1) {
      eliminate_leaf(network, index);
      any = true;
    } else if (vertex->degree == 0 && vertex->vector) {
      network_add_scalar(network, vector_total(network->store, vertex->vector, vertex->exponent));
      vertex->vector = NULL;
      any = true;
    }
  }
  return any;
}

void network_eliminate(Network *network) {
  while (network_is_live(network) &&
         store_charge(network->store, 2 * (uint64_t)network->vertex_count)) {
    if (eliminate_outer_vertices(network)) {
      continue;
    }
    if (!network->link_count) {
      return;
    }
    const uint32_t vertex = choose_inner_vertex(network);
    if (network->vertices[vertex].degree > 2) {
      eliminate_by_cases(network, vertex);
      return;
    }
    eliminate_middle(network, vertex);
  }
}
