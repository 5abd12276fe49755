/* METIS is slow on large skewed graphs and counts in 32 bits, so it gets a smaller one: leaves join
 * their neighbour, label propagation forms clusters, and a sample of the links remains. It is also
 * quadratic in the number of components, which every bisection of a star multiplies, so the
 * clusters are merged until there are few, whatever the graph's shape. */
#include "summarizer/communities.h"

#include "base/union_find.h"

#include <metis.h>
#include <signal.h>

enum {
  LEAST_VERTICES_PER_PART = 8, /* with fewer, METIS may print complaints */
  CLUSTERS_PER_PART = 200,
  MOST_UNCLUSTERED = 20000,
  MOST_CLUSTERS = 20000,
  PROPAGATION_ROUNDS = 3,
  MOST_LINKS = 1 << 20,
  NESTED_COARSENESS = 16,
};

typedef struct {
  const Graph *graph;
  const uint8_t *roles;
  uint64_t seed;
  bool nested;
  uint32_t resource_count;
  uint32_t *cluster_of; /* by term; a cluster is named by a term */
  uint32_t *weights;    /* by cluster */
  uint32_t *votes;      /* by cluster; all 0 between uses */
  U32Vector voted;
  U64Vector links;     /* both ways, between vertices of the smaller graph */
  uint32_t *vertex_of; /* by cluster */
  idx_t vertex_count;
  idx_t *starts;
  idx_t *neighbours;
  idx_t *link_weights;
  idx_t *vertex_weights;
  idx_t *parts;
} Partitioner;

static uint32_t coarseness(const Partitioner *work) {
  return work->nested ? NESTED_COARSENESS : 1;
}

static TermList all_neighbours(const Graph *graph, uint32_t node, Direction direction) {
  const Adjacency *side = &graph->sides[direction];
  return (TermList){side->neighbours + side->first_neighbour[side->first_group[node]],
                    graph_degree(graph, node, direction)};
}

static rdfcard_status collect_votes(Partitioner *work, uint32_t node) {
  work->voted.count = 0;
  for (Direction direction = OUT; direction <= IN; direction++) {
    const TermList neighbours = all_neighbours(work->graph, node, direction);
    for (size_t i = 0; i < neighbours.count; i++) {
      const uint32_t other = neighbours.items[i];
      if (work->roles[other] == ROLE_RESOURCE && other != node &&
          work->votes[work->cluster_of[other]]++ == 0) {
        TRY(VECTOR_PUSH(work->voted, work->cluster_of[other]));
      }
    }
  }
  return RDFCARD_OK;
}

/* Moves each resource to the cluster that has most of its links and still has room. */
static rdfcard_status propagate(Partitioner *work, uint32_t capacity, bool leaves_only) {
  for (uint32_t node = 0; node < work->graph->term_count; node++) {
    if (work->roles[node] != ROLE_RESOURCE) {
      continue;
    }
    TRY(collect_votes(work, node));
    const uint32_t own = work->cluster_of[node];
    uint32_t best = own;
    uint64_t best_score = pack_pair(work->votes[own], UINT32_MAX);
    for (size_t i = 0; i < work->voted.count; i++) {
      const uint32_t cluster = work->voted.items[i];
      const uint64_t score = pack_pair(work->votes[cluster],
                                       pair_low(hash_mix(pack_pair(node, cluster) ^ work->seed)));
      if (score > best_score && work->weights[cluster] < capacity &&
          (!leaves_only || work->voted.count == 1)) {
        best = cluster;
        best_score = score;
      }
      work->votes[cluster] = 0;
    }
    work->weights[own]--;
    work->weights[best]++;
    work->cluster_of[node] = best;
  }
  return RDFCARD_OK;
}

/* Gives each cluster the far end of a random one of its links, in the low half; NONE without any.
 */
static void choose_partners(const Partitioner *work, uint64_t seed, uint64_t *partners) {
  Random random = random_seeded(seed);
  memset(partners, 0xFF, work->graph->term_count * sizeof *partners);
  for (uint32_t node = 0; node < work->graph->term_count; node++) {
    const TermList objects = all_neighbours(work->graph, node, OUT);
    const uint32_t from = work->cluster_of[node];
    for (size_t i = 0; i < objects.count && work->roles[node] == ROLE_RESOURCE; i++) {
      const uint32_t to = work->cluster_of[objects.items[i]];
      if (to != from && work->roles[objects.items[i]] == ROLE_RESOURCE) {
        const uint32_t lot = pair_low(random_next(&random));
        partners[from] = MIN(partners[from], pack_pair(lot, to));
        partners[to] = MIN(partners[to], pack_pair(lot, from));
      }
    }
  }
}

static bool merge_if_room(Partitioner *work, uint32_t *parents, uint32_t cluster, uint32_t other,
                          uint32_t capacity) {
  if (other == NONE) {
    return false;
  }
  cluster = sets_find(parents, cluster);
  other = sets_find(parents, other);
  if (cluster != other && work->weights[cluster] + work->weights[other] <= capacity) {
    parents[cluster] = other;
    work->weights[other] += work->weights[cluster];
    work->weights[cluster] = 0;
    return true;
  }
  return cluster == other;
}

/* A cluster joins its partner. If that is full or missing, it joins the last one that was turned
 * away there too (two-hop matching), which gathers a hub's leaves and nodes without links. */
static void merge_partners(Partitioner *work, uint32_t capacity, const uint64_t *partners,
                           uint32_t *parents, uint32_t *turned_away) {
  const uint32_t terms = work->graph->term_count;
  sets_reset(parents, terms);
  fill_none(turned_away, (size_t)terms + 1);
  for (uint32_t cluster = 0; cluster < terms; cluster++) {
    const uint32_t partner = pair_low(partners[cluster]);
    uint32_t *last = &turned_away[MIN(partner, terms)];
    if (work->weights[cluster] && !merge_if_room(work, parents, cluster, partner, capacity) &&
        !merge_if_room(work, parents, cluster, *last, capacity)) {
      *last = cluster;
    }
  }
  for (uint32_t term = 0; term < terms; term++) {
    work->cluster_of[term] = sets_find(parents, work->cluster_of[term]);
  }
}

static uint32_t count_clusters(const Partitioner *work) {
  uint32_t count = 0;
  for (uint32_t cluster = 0; cluster < work->graph->term_count; cluster++) {
    count += work->weights[cluster] > 0;
  }
  return count;
}

/* The capacity doubles when clusters stop merging, so this ends on any graph. */
static rdfcard_status merge_clusters(Partitioner *work, uint32_t capacity, uint64_t most) {
  const size_t terms = work->graph->term_count;
  uint64_t *partners = NEW_ARRAY(uint64_t, terms);
  uint32_t *parents = NEW_ARRAY(uint32_t, terms);
  uint32_t *turned_away = NEW_ARRAY(uint32_t, terms + 1);
  const bool has_memory = partners && parents && turned_away;
  for (uint32_t count = count_clusters(work); has_memory && count > most;) {
    const uint32_t before = count;
    choose_partners(work, work->seed + count, partners);
    merge_partners(work, capacity, partners, parents, turned_away);
    count = count_clusters(work);
    capacity = count > before / 4 * 3 ? 2 * capacity + 1 : capacity;
  }
  free(partners);
  free(parents);
  free(turned_away);
  return has_memory ? RDFCARD_OK : RDFCARD_ERR_MEMORY;
}

static rdfcard_status form_clusters(Partitioner *work, uint32_t parts) {
  const uint32_t terms = work->graph->term_count;
  TRY_MEMORY(work->weights = NEW_ZEROED(uint32_t, terms));
  TRY_MEMORY(work->votes = NEW_ZEROED(uint32_t, terms));
  for (uint32_t term = 0; term < terms; term++) {
    work->cluster_of[term] = term;
    work->weights[term] = work->roles[term] == ROLE_RESOURCE;
    work->resource_count += work->weights[term];
  }
  const uint32_t capacity = work->resource_count / parts / (CLUSTERS_PER_PART / coarseness(work));
  TRY(propagate(work, capacity, true));
  for (int round = 0; round < PROPAGATION_ROUNDS && work->resource_count > MOST_UNCLUSTERED;
       round++) {
    TRY(propagate(work, capacity, false));
  }
  TRY(merge_clusters(work, capacity,
                     MAX(MOST_CLUSTERS, 4 * (uint64_t)LEAST_VERTICES_PER_PART * parts)));
  TRY_MEMORY(work->vertex_of = NEW_ARRAY(uint32_t, terms));
  TRY_MEMORY(work->vertex_weights = NEW_ARRAY(idx_t, work->resource_count));
  for (uint32_t cluster = 0; cluster < terms; cluster++) {
    work->vertex_of[cluster] = (uint32_t)work->vertex_count;
    if (work->weights[cluster]) {
      work->vertex_weights[work->vertex_count++] = (idx_t)work->weights[cluster];
    }
  }
  return RDFCARD_OK;
}

/* Counts the triples between resources, and those whose ends have different labels. Of the latter
 * it keeps a share as links. */
static rdfcard_status scan_links(Partitioner *work, const uint32_t *label_of, double kept_share,
                                 uint64_t *total, uint64_t *crossing) {
  Random random = random_seeded(work->seed);
  *total = *crossing = 0;
  for (uint32_t node = 0; node < work->graph->term_count; node++) {
    const TermList objects = all_neighbours(work->graph, node, OUT);
    for (size_t i = 0; i < objects.count && work->roles[node] == ROLE_RESOURCE; i++) {
      const uint32_t other = objects.items[i];
      const bool crosses = work->roles[other] == ROLE_RESOURCE && label_of[other] != label_of[node];
      *total += work->roles[other] == ROLE_RESOURCE;
      *crossing += crosses;
      if (crosses && kept_share > 0 && random_unit(&random) < kept_share) {
        const uint32_t from = work->vertex_of[label_of[node]];
        const uint32_t to = work->vertex_of[label_of[other]];
        TRY(VECTOR_PUSH(work->links, pack_pair(from, to)));
        TRY(VECTOR_PUSH(work->links, pack_pair(to, from)));
      }
    }
  }
  return RDFCARD_OK;
}

static rdfcard_status contract(Partitioner *work) {
  uint64_t total = 0;
  uint64_t crossing = 0;
  TRY(scan_links(work, work->cluster_of, 0, &total, &crossing));
  TRY(scan_links(work, work->cluster_of,
                 (double)MOST_LINKS / coarseness(work) / (double)(crossing + 1), &total,
                 &crossing));
  const uint64_t *links = work->links.items;
  sort_u64(work->links.items, work->links.count);
  TRY_MEMORY(work->starts = NEW_ZEROED(idx_t, (size_t)work->vertex_count + 1));
  TRY_MEMORY(work->neighbours = NEW_ARRAY(idx_t, work->links.count));
  TRY_MEMORY(work->link_weights = NEW_ZEROED(idx_t, work->links.count));
  for (size_t i = 0, distinct = 0; i < work->links.count; i++) {
    if (i == 0 || links[i] != links[i - 1]) {
      work->neighbours[distinct++] = (idx_t)pair_low(links[i]);
      work->starts[pair_high(links[i]) + 1]++;
    }
    work->link_weights[distinct - 1]++;
  }
  for (idx_t vertex = 0; vertex < work->vertex_count; vertex++) {
    work->starts[vertex + 1] += work->starts[vertex];
  }
  return RDFCARD_OK;
}

typedef struct {
  sigset_t mask;
  struct sigaction on_terminate;
  struct sigaction on_abort;
} HeldSignals;

/* METIS takes SIGTERM for a failure of its own, and puts handlers back without their flags. So the
 * signal waits until the program's own handler is there again. */
static HeldSignals hold_signals(void) {
  HeldSignals held;
  sigset_t terminate;
  sigemptyset(&terminate);
  sigaddset(&terminate, SIGTERM);
  pthread_sigmask(SIG_BLOCK, &terminate, &held.mask);
  sigaction(SIGTERM, NULL, &held.on_terminate);
  sigaction(SIGABRT, NULL, &held.on_abort);
  return held;
}

static void release_signals(const HeldSignals *held) {
  sigaction(SIGTERM, &held->on_terminate, NULL);
  sigaction(SIGABRT, &held->on_abort, NULL);
  pthread_sigmask(SIG_SETMASK, &held->mask, NULL);
}

static rdfcard_status run_metis(Partitioner *work, idx_t parts) {
  /* METIS keeps state in globals. */
  static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
  idx_t options[METIS_NOPTIONS];
  METIS_SetDefaultOptions(options);
  options[METIS_OPTION_SEED] = (idx_t)(hash_mix(work->seed + 1) & INT32_MAX);
  idx_t constraints = 1;
  idx_t cut = 0;
  pthread_mutex_lock(&lock);
  const HeldSignals held = hold_signals();
  const int outcome = (work->nested ? METIS_PartGraphRecursive : METIS_PartGraphKway)(
      &work->vertex_count, &constraints, work->starts, work->neighbours, work->vertex_weights, NULL,
      work->link_weights, &parts, NULL, NULL, options, &cut, work->parts);
  release_signals(&held);
  pthread_mutex_unlock(&lock);
  return outcome == METIS_OK ? RDFCARD_OK : RDFCARD_ERR_MEMORY;
}

static rdfcard_status divide(Partitioner *work, uint32_t parts, uint32_t *part_of,
                             double *cut_share) {
  TRY(form_clusters(work, parts));
  TRY(contract(work));
  TRY_MEMORY(work->parts = NEW_ZEROED(idx_t, (size_t)work->vertex_count));
  while (work->nested && (uint32_t)work->vertex_count / LEAST_VERTICES_PER_PART < parts) {
    parts /= 2;
  }
  if (parts > 1 && (uint32_t)work->vertex_count / LEAST_VERTICES_PER_PART >= parts &&
      work->links.count) {
    TRY(run_metis(work, (idx_t)parts));
  }
  for (uint32_t term = 0; term < work->graph->term_count; term++) {
    part_of[term] = work->roles[term] == ROLE_RESOURCE
                        ? (uint32_t)work->parts[work->vertex_of[work->cluster_of[term]]]
                        : 0;
  }
  uint64_t total = 0;
  uint64_t crossing = 0;
  TRY(scan_links(work, part_of, 0, &total, &crossing));
  *cut_share = (double)crossing / (double)MAX(total, 1);
  return RDFCARD_OK;
}

rdfcard_status communities_find(const Graph *graph, const uint8_t *roles, CommunityOptions options,
                                uint32_t *part_of, double *cut_share) {
  Partitioner work = {.graph = graph,
                      .roles = roles,
                      .seed = options.seed,
                      .nested = options.nested,
                      .cluster_of = part_of};
  const rdfcard_status status = divide(&work, options.parts, part_of, cut_share);
  free(work.weights);
  free(work.votes);
  VECTOR_FREE(work.voted);
  VECTOR_FREE(work.links);
  free(work.vertex_of);
  free(work.starts);
  free(work.neighbours);
  free(work.link_weights);
  free(work.vertex_weights);
  free(work.parts);
  return status;
}
