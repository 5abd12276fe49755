#include "evaluation/generators/query_generator.h"

#include "evaluation/generators/spelling.h"
#include "rdf/graph_change.h"
#include "rdf/term.h"
#include "summarizer/build.h"

#include <stdio.h>

enum {
  EMPTY_KIND = 2 * SHAPE_COUNT,
  KIND_COUNT,
  ROUND = 2 * EMPTY_KIND + 1, /* each shape twice, and one empty query */
  MOST_WALKS = 20000,         /* for one query */
  MOST_COUNTS = 50,
  MOST_SUBGRAPH_COUNTS = 6, /* one that is too costly to count takes long to tell */
  MOST_LINKS_IN_CONSTRUCT = 4,
  MOST_ANSWERS_IN_CONSTRUCT = 100000,
};

static const char *const KIND_NAMES[KIND_COUNT] = {"chain",           "star",        "snowflake",
                                                   "cycle",           "chain+const", "star+const",
                                                   "snowflake+const", "cycle+const", "empty"};

static const uint32_t SUBGRAPH_SIZES[] = {4, 8, 12, 16, 24, 32};
static const char *const DENSITY_NAMES[DENSITY_COUNT] = {"tree", "sparse", "dense"};

/* The kinds of queries are the shapes, then the constructs, and then the subgraphs. */
enum {
  FIRST_SUBGRAPH = KIND_COUNT + CONSTRUCT_COUNT,
  SUBGRAPH_KINDS = DENSITY_COUNT * COUNT_OF(SUBGRAPH_SIZES)
};

static bool is_construct(uint32_t kind) {
  return kind >= KIND_COUNT && kind < FIRST_SUBGRAPH;
}

typedef struct {
  const Graph *graph; /* that queries are counted on */
  Walker walker;
  GeneratorOptions options;
  Workload *workload;
  uint32_t *uses;
  Interner seen;
  Buffer text;
  size_t too_costly;
  rdfcard_error *error;
} Generator;

static uint32_t links_at(const Subgraph *found, uint32_t place) {
  uint32_t links = 0;
  for (const Triple *link = found->links; link < found->links + found->link_count; link++) {
    links += link->at[SUBJECT] == place || link->at[OBJECT] == place;
  }
  return links;
}

/* Fixes one or two leaves, or at times a node of the cycle. */
static bool fix_constants(Walker *walker, Subgraph *found) {
  const bool on_cycle = found->cycle_length && walker_between(walker, 1, 5) == 1;
  uint32_t choices[WALK_MOST_NODES];
  uint32_t count = 0;
  for (uint32_t place = 0; place < found->node_count; place++) {
    if (!found->is_constant[place] && can_be_named(walker->graph, found->nodes[place]) &&
        (on_cycle ? place < found->cycle_length : links_at(found, place) == 1)) {
      choices[count++] = place;
    }
  }
  const uint32_t wanted = on_cycle ? 1 : walker_between(walker, 1, 2);
  for (uint32_t i = 0; i < MIN(wanted, count); i++) {
    const uint32_t chosen = walker_between(walker, i, count - 1);
    found->is_constant[choices[chosen]] = true;
    choices[chosen] = choices[i];
  }
  return count > 0;
}

/* Changes one term of a link, so that the link alone still has an answer. */
static void mutate(Walker *walker, Subgraph *found) {
  const Graph *graph = walker->graph;
  Triple *link = &found->links[walker_between(walker, 0, found->link_count - 1)];
  for (Direction side = OUT; side <= IN; side++) {
    const uint32_t place = link->at[start_position(side)];
    if (found->is_constant[place]) {
      found->nodes[place] = walker_pick(walker, graph_members(graph, link->at[PREDICATE], side));
      return;
    }
  }
  link->at[PREDICATE] = walker_pick(walker, (TermList){graph->predicates, graph->predicate_count});
}

static bool names_only_what_it_can(const Graph *graph, const Subgraph *found) {
  bool can = true;
  for (uint32_t place = 0; place < found->node_count; place++) {
    can &= !found->is_constant[place] || can_be_named(graph, found->nodes[place]);
  }
  return can;
}

static bool draw_construct(Generator *generator, uint32_t construct, Subgraph *found) {
  Walker *walker = &generator->walker;
  return walk_shape(walker, walker_between(walker, 0, 1) ? SHAPE_CHAIN : SHAPE_STAR, found) &&
         found->link_count <= MOST_LINKS_IN_CONSTRUCT &&
         (walker_between(walker, 0, 3) || fix_constants(walker, found)) &&
         names_only_what_it_can(walker->graph, found) &&
         spell_construct(walker, found, construct, &generator->text);
}

/* NONE if the pattern gives it no class. */
static uint32_t class_at(const Subgraph *found, uint32_t place) {
  for (const Triple *link = found->links; link < found->links + found->link_count; link++) {
    if (link->at[SUBJECT] == place && found->is_constant[link->at[OBJECT]]) {
      return found->nodes[link->at[OBJECT]];
    }
  }
  return NONE;
}

/* Vertices of different classes are taken to be distinct without a filter. */
static bool draw_subgraph(Generator *generator, uint32_t kind, Subgraph *found) {
  const uint32_t vertices = SUBGRAPH_SIZES[kind / DENSITY_COUNT];
  if (!walk_subgraph(&generator->walker, vertices, kind % DENSITY_COUNT, found)) {
    return false;
  }
  buffer_printf(&generator->text, "SELECT * WHERE {");
  spell_links(generator->walker.graph, found, 0, found->link_count, &generator->text);
  for (uint32_t a = 0; a < vertices && generator->options.isomorphic; a++) {
    for (uint32_t b = a + 1; b < vertices; b++) {
      if (class_at(found, a) == class_at(found, b) ||
          MAX(class_at(found, a), class_at(found, b)) == NONE) {
        buffer_printf(&generator->text, " FILTER(?v%u != ?v%u)", a, b);
      }
    }
  }
  buffer_printf(&generator->text, " }");
  return names_only_what_it_can(generator->walker.graph, found);
}

static bool draw_query(Generator *generator, uint32_t kind, Subgraph *found) {
  Walker *walker = &generator->walker;
  buffer_clear(&generator->text);
  if (kind >= KIND_COUNT) {
    return is_construct(kind) ? draw_construct(generator, kind - KIND_COUNT, found)
                              : draw_subgraph(generator, kind - FIRST_SUBGRAPH, found);
  }
  const uint32_t base = kind == EMPTY_KIND ? walker_between(walker, 0, EMPTY_KIND - 1) : kind;
  if (!walk_shape(walker, base % SHAPE_COUNT, found) ||
      (base >= SHAPE_COUNT && !fix_constants(walker, found))) {
    return false;
  }
  if (kind == EMPTY_KIND) {
    mutate(walker, found);
  }
  buffer_printf(&generator->text, "SELECT * WHERE {");
  spell_links(walker->graph, found, 0, found->link_count, &generator->text);
  buffer_printf(&generator->text, " }");
  return names_only_what_it_can(walker->graph, found);
}

/* Other engines must be able to list the answers of a construct's patterns, to check its count. */
static rdfcard_status is_small(const Generator *generator, const Subgraph *found, bool *small) {
  Buffer text = {0};
  rdfcard_query *query = NULL;
  char *count = NULL;
  buffer_printf(&text, "SELECT * {");
  spell_links(generator->walker.graph, found, 0, found->link_count, &text);
  buffer_printf(&text, " }");
  rdfcard_status status = text.failed
                              ? RDFCARD_ERR_MEMORY
                              : rdfcard_query_parse(text.bytes, text.length, NULL, &query, NULL);
  status = status != RDFCARD_OK
               ? status
               : rdfcard_graph_count(generator->walker.graph, query, 0, &count, NULL);
  *small = count && strtod(count, NULL) <= MOST_ANSWERS_IN_CONSTRUCT;
  rdfcard_string_free(count);
  rdfcard_query_free(query);
  buffer_free(&text);
  return status;
}

static void name_kind(uint32_t kind, char *name, size_t size) {
  if (kind >= FIRST_SUBGRAPH) {
    (void)snprintf(name, size, "%s_%02u", DENSITY_NAMES[(kind - FIRST_SUBGRAPH) % DENSITY_COUNT],
                   SUBGRAPH_SIZES[(kind - FIRST_SUBGRAPH) / DENSITY_COUNT]);
  } else {
    (void)snprintf(name, size, "%s",
                   is_construct(kind) ? construct_name(kind - KIND_COUNT) : KIND_NAMES[kind]);
  }
}

static rdfcard_status keep_if_counted(Generator *generator, uint32_t kind, bool *kept) {
  const Text text = buffer_text(&generator->text);
  rdfcard_query *query = NULL;
  char *count = NULL;
  TRY(rdfcard_query_parse(text.bytes, text.length, NULL, &query, generator->error));
  rdfcard_status status =
      rdfcard_graph_count(generator->graph, query, generator->options.step_limit, &count, NULL);
  rdfcard_query_free(query);
  *kept = status == RDFCARD_OK && (kind == EMPTY_KIND) == !strcmp(count, "0") &&
          (!is_construct(kind) || strtod(count, NULL) <= 10 * MOST_ANSWERS_IN_CONSTRUCT);
  if (*kept) {
    char id[32];
    (void)snprintf(id, sizeof id, "g%zu", generator->workload->queries.count + 1);
    char shape[64];
    name_kind(kind, shape, sizeof shape);
    const WrittenQuery written = {text_of(id), text_of(shape), text_of(count), .text = text};
    status = workload_add(generator->workload, written, generator->error);
  }
  rdfcard_string_free(count);
  generator->too_costly += status == RDFCARD_ERR_LIMIT && kind != EMPTY_KIND;
  return status == RDFCARD_ERR_LIMIT ? RDFCARD_OK : status;
}

static rdfcard_status add_query(Generator *generator, uint32_t kind, bool *added) {
  const int most_counts = kind < FIRST_SUBGRAPH ? MOST_COUNTS : MOST_SUBGRAPH_COUNTS;
  Subgraph found = {0};
  *added = false;
  for (int walks = 0, counts = 0; !*added && walks < MOST_WALKS && counts < most_counts; walks++) {
    if (draw_query(generator, kind, &found)) {
      const uint32_t known = interner_count(&generator->seen);
      uint32_t id = 0;
      TRY(buffer_status(&generator->text));
      TRY(interner_add(&generator->seen, buffer_text(&generator->text), &id));
      counts += id == known;
      bool is_fit = id == known;
      TRY(is_fit && is_construct(kind) ? is_small(generator, &found, &is_fit) : RDFCARD_OK);
      TRY(is_fit ? keep_if_counted(generator, kind, added) : RDFCARD_OK);
    }
  }
  for (uint32_t i = 0; *added && i < found.link_count; i++) {
    generator->uses[graph_predicate_rank(generator->walker.graph, found.links[i].at[PREDICATE])]++;
  }
  return RDFCARD_OK;
}

static rdfcard_status generate(Generator *generator) {
  bool exhausted[FIRST_SUBGRAPH + SUBGRAPH_KINDS] = {0};
  const uint32_t constructs =
      generator->graph->dataset.quad_count ? CONSTRUCT_COUNT : PLAIN_CONSTRUCTS;
  const uint32_t first = generator->options.subgraphs    ? FIRST_SUBGRAPH
                         : generator->options.constructs ? KIND_COUNT
                                                         : 0;
  const uint32_t kinds = generator->options.subgraphs    ? SUBGRAPH_KINDS
                         : generator->options.constructs ? constructs
                                                         : KIND_COUNT;
  uint32_t kinds_left = kinds;
  for (size_t turn = 0, made = 0; made < generator->options.count && kinds_left; turn++) {
    const uint32_t shape = turn % ROUND == ROUND - 1 ? EMPTY_KIND : turn % ROUND % EMPTY_KIND;
    const uint32_t kind = first ? first + (uint32_t)(turn % kinds) : shape;
    if (!exhausted[kind]) {
      bool added = false;
      TRY(add_query(generator, kind, &added));
      made += added;
      exhausted[kind] = !added;
      kinds_left -= !added;
    }
    if (generator->options.progress) {
      generator->options.progress(NULL, "generating", made, "queries");
    }
  }
  return RDFCARD_OK;
}

static rdfcard_status generate_by_walking(const Graph *graph, const Graph *data,
                                          GeneratorOptions options, Workload *workload,
                                          size_t *too_costly, rdfcard_error *error) {
  uint8_t *roles = term_roles(graph);
  uint32_t *uses = NEW_ZEROED(uint32_t, graph->predicate_count);
  Generator generator = {.graph = data,
                         .walker = {.graph = graph,
                                    .roles = roles,
                                    .uses = uses,
                                    .type = graph_find_term(graph, RDF_TERM("type")),
                                    .random = random_seeded(options.seed)},
                         .options = options,
                         .workload = workload,
                         .uses = uses,
                         .error = error};
  const rdfcard_status status = roles && uses ? generate(&generator) : RDFCARD_ERR_MEMORY;
  *too_costly = generator.too_costly;
  free(roles);
  free(uses);
  interner_free(&generator.seen);
  buffer_free(&generator.text);
  if (status == RDFCARD_OK && !workload->queries.count) {
    return FAIL(error, RDFCARD_ERR_UNSUPPORTED, "the graph has no joins to make queries from");
  }
  return status;
}

/* For queries with GRAPH, the walks must reach the triples that the default graph lacks. */
rdfcard_status workload_generate(const rdfcard_graph *graph, GeneratorOptions options,
                                 Workload *workload, size_t *too_costly, rdfcard_error *error) {
  const Dataset *dataset = &graph->dataset;
  const size_t more =
      options.constructs && dataset->kind == DEFAULT_UNNAMED ? dataset->quad_count : 0;
  GraphChange change = {.graph = graph};
  Graph *all = NULL;
  rdfcard_status status = RDFCARD_OK;
  for (size_t i = 0; i < more && status == RDFCARD_OK; i++) {
    status = VECTOR_PUSH(change.added, triple_of(dataset->quads[i]));
  }
  status = status != RDFCARD_OK || !more ? status : change_apply(&change, 1, &all);
  status = status != RDFCARD_OK ? status
                                : generate_by_walking(all ? all : graph, graph, options, workload,
                                                      too_costly, error);
  change_free(&change);
  rdfcard_graph_close(all);
  return status;
}
