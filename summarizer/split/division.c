#include "summarizer/split/division.h"

#include "rdf/term.h"
#include "summarizer/communities.h"
#include "summarizer/split/first_buckets.h"

static rdfcard_status choose_first_buckets(Division *division, size_t budget, Buckets *buckets,
                                           EdgeVector *edges) {
  Schema schema;
  Quotas quotas = quotas_at_first(division->graph->predicate_count, budget);
  rdfcard_status status = schema_rank(&(GraphView){division->graph, NULL}, &schema, NULL);
  for (bool settled = false; status == RDFCARD_OK && !settled;) {
    division->predicate_cells = assign_first_buckets(&schema, quotas, buckets);
    status = quotient_edges(division->graph, *buckets, budget, edges);
    settled = quotas_settle(&quotas, edges->count, budget);
  }
  schema_free(&schema);
  return status;
}

static rdfcard_status weigh_labels(Division *division, const GraphView *whole) {
  const Graph *graph = whole->graph;
  const size_t count = 2 * (size_t)division->predicate_cells;
  double *weights = division->label_weights = NEW_ZEROED(double, count);
  TRY_MEMORY(weights);
  for (uint32_t rank = 0; rank < graph->predicate_count; rank++) {
    weights[division_label(division, graph->predicates[rank], OUT)] +=
        (double)graph->predicate_triples[rank];
  }
  for (size_t label = 0; label < count; label += 2) {
    weights[label] = weights[label + 1] = triple_weight(weights[label]);
  }
  const uint32_t type = view_find_term(whole, RDF_TERM("type"));
  division->type_label =
      graph_predicate_rank(graph, type) == NONE ? NONE : division_label(division, type, OUT);
  return RDFCARD_OK;
}

/* Priority sampling (Duffield, Lund and Thorup): a term's mass over a uniform random number. */
static rdfcard_status prioritize(Division *division, const Build *build) {
  const Graph *graph = division->graph;
  Random random = random_seeded(build->options.seed);
  NodeWeigher weigher;
  rdfcard_status status = weigher_start(&weigher, &(GraphView){graph, NULL}, NULL);
  for (uint32_t term = 0; term < graph->term_count && status == RDFCARD_OK; term++) {
    NodeWeight weight = {0};
    status = weigh_node(&weigher, graph, term, &weight) ? RDFCARD_OK : build_fail_graph(build);
    division->weights[term] = weight;
    division->priorities[term] = (float)(weight.mass / (1 - random_unit(&random)));
  }
  weigher_free(&weigher);
  return status;
}

/* Other queries start from any triple. So that these count as much as the ones about rare things,
 * every node gets the triples' mean importance on top of its own. */
static void blend_importances(Division *division) {
  NodeWeight *weights = division->weights;
  const uint32_t terms = division->graph->term_count;
  double with = 0;
  double without = 0;
  for (uint32_t term = 0; term < terms; term++) {
    const double mass = fmax(weights[term].mass, division->least_priority);
    with += mass;
    without += mass / weights[term].importance;
  }
  for (uint32_t term = 0; term < terms; term++) {
    const float blended = (float)(1 + weights[term].importance * without / with) / 2;
    /* A sample was drawn by the masses as they are. */
    const float change = division->least_priority > 0 ? 1 : blended / weights[term].importance;
    weights[term] = (NodeWeight){blended, weights[term].mass * change};
    division->priorities[term] *= change;
  }
}

static rdfcard_status list_members(Division *division) {
  const uint32_t terms = division->graph->term_count;
  Cell *cells = division->cells.items;
  for (uint32_t term = 0; term < terms; term++) {
    cells[division->bucket_of[term]].size++;
  }
  for (uint32_t bucket = 0, start = 0; bucket < division->cells.count; bucket++) {
    cells[bucket].start = start;
    start += cells[bucket].size;
    cells[bucket].size = 0;
  }
  uint64_t *order = NEW_ARRAY(uint64_t, terms);
  TRY_MEMORY(order);
  for (uint32_t term = 0; term < terms; term++) {
    order[term] = pack_pair(pair_high(key_descending(division->priorities[term])), term);
  }
  sort_u64(order, terms);
  for (uint32_t i = 0; i < terms; i++) {
    Cell *cell = &cells[division->bucket_of[pair_low(order[i])]];
    division->members[cell->start + cell->size++] = pair_low(order[i]);
  }
  free(order);
  return RDFCARD_OK;
}

static rdfcard_status find_communities(Division *division, const uint8_t *roles, uint64_t seed) {
  const CommunityOptions options = {.parts = COMMUNITY_COUNT, .seed = seed, .nested = true};
  double cut_share = 0;
  TRY(communities_find(division->graph, roles, options, division->communities, &cut_share));

  for (uint32_t term = 0; term < division->graph->term_count; term++) {
    division->communities[term] = roles[term] == ROLE_RESOURCE ? division->communities[term] : NONE;
  }
  return RDFCARD_OK;
}

rdfcard_status division_allocate(Division *division, uint32_t terms) {
  TRY_MEMORY(division->members = NEW_ARRAY(uint32_t, terms));
  TRY_MEMORY(division->weights = NEW_ARRAY(NodeWeight, terms));
  TRY_MEMORY(division->priorities = NEW_ARRAY(float, terms));
  TRY_MEMORY(division->communities = NEW_ARRAY(uint32_t, terms));
  TRY_MEMORY(division->moves = NEW_ARRAY(bool, terms));
  return RDFCARD_OK;
}

rdfcard_status division_resume(Division *division, const GraphView *whole) {
  fill_none(division->communities, division->graph->term_count);
  TRY(weigh_labels(division, whole));
  blend_importances(division);
  return list_members(division);
}

static rdfcard_status start(Division *division, const Build *build, const uint8_t *roles,
                            EdgeVector *edges) {
  const uint32_t terms = build->graph->term_count;
  Buckets buckets = {division->bucket_of, 0};
  TRY(division_allocate(division, terms));
  TRY(choose_first_buckets(division, build->options.edges, &buckets, edges));
  for (uint32_t bucket = 0; bucket < buckets.count; bucket++) {
    TRY(VECTOR_PUSH(division->cells, (Cell){.parent = NONE}));
  }
  TRY(weigh_labels(division, &(GraphView){build->graph, NULL}));
  TRY(prioritize(division, build));
  blend_importances(division);
  TRY(list_members(division));
  TRY(build_report(build, "finding communities", terms, "terms"));
  return find_communities(division, roles, build->options.seed);
}

rdfcard_status division_start(Division *division, const Build *build, uint32_t *bucket_of,
                              size_t *edge_count) {
  *division = (Division){.graph = build->graph, .bucket_of = bucket_of, .target_of = bucket_of};
  uint8_t *roles = term_roles(build->graph);
  TRY_MEMORY(roles);
  EdgeVector edges = {0};
  const rdfcard_status status = start(division, build, roles, &edges);
  *edge_count = edges.count;
  VECTOR_FREE(edges);
  free(roles);
  return status;
}

rdfcard_status division_split(Division *division, uint32_t bucket, U32Vector *scratch, bool *done) {
  const Cell whole = division->cells.items[bucket];
  TRY(VECTOR_RESERVE(*scratch, whole.size));
  TRY(VECTOR_RESERVE(division->cells, division->cells.count));
  uint32_t *members = division->members + whole.start;
  uint32_t kept = 0;
  uint32_t moved = 0;
  for (uint32_t i = 0; i < whole.size; i++) {
    const uint32_t term = members[i];
    *(division->moves[term] ? &scratch->items[moved++] : &members[kept++]) = term;
  }
  memcpy(members + kept, scratch->items, moved * sizeof *members);
  *done = kept && moved;
  if (*done) {
    const uint32_t added = (uint32_t)division->cells.count++;
    for (uint32_t i = kept; i < whole.size; i++) {
      division->bucket_of[members[i]] = added;
    }
    Cell *cells = division->cells.items;
    cells[bucket] = (Cell){.start = whole.start, .size = kept, .parent = whole.parent};
    cells[added] = (Cell){.start = whole.start + kept, .size = moved, .parent = bucket};
  }
  return RDFCARD_OK;
}

/* Sets what each bucket was part of when there were only `count`. */
static void find_ancestors(const Division *division, uint32_t count, uint32_t *ancestors) {
  for (uint32_t bucket = 0; bucket < division->cells.count; bucket++) {
    const uint32_t parent = division->cells.items[bucket].parent;
    ancestors[bucket] = bucket < count || parent == NONE ? bucket : ancestors[parent];
  }
}

static size_t count_merged_edges(const EdgeVector *edges, const uint32_t *ancestors, Keyed *keys) {
  for (size_t i = 0; i < edges->count; i++) {
    const uint32_t *at = edges->items[i].at;
    keys[i] = (Keyed){pack_pair(ancestors[at[SUBJECT]], ancestors[at[OBJECT]]), at[PREDICATE]};
  }
  sort_keyed(keys, edges->count);
  size_t count = 0;
  for (size_t i = 0; i < edges->count; i++) {
    count += !i || keys[i].key != keys[i - 1].key || keys[i].value != keys[i - 1].value;
  }
  return count;
}

rdfcard_status division_fit_budget(const Division *division, const EdgeVector *edges, size_t budget,
                                   uint32_t *ancestors) {
  Keyed *keys = NEW_ARRAY(Keyed, edges->count);
  TRY_MEMORY(keys);
  uint32_t too_many = (uint32_t)division->cells.count;
  uint32_t fitting = edges->count <= budget ? too_many : 0;
  while (too_many - fitting > 1) {
    const uint32_t middle = fitting + (too_many - fitting) / 2;
    find_ancestors(division, middle, ancestors);
    *(count_merged_edges(edges, ancestors, keys) <= budget ? &fitting : &too_many) = middle;
  }
  find_ancestors(division, fitting, ancestors);
  free(keys);
  return RDFCARD_OK;
}

void division_free(Division *division) {
  VECTOR_FREE(division->cells);
  free(division->members);
  free(division->label_weights);
  free(division->weights);
  free(division->priorities);
  free(division->communities);
  free(division->moves);
  free(division->degrees[OUT]);
  free(division->degrees[IN]);
}
