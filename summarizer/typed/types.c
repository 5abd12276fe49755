#include "summarizer/typed/types.h"

#include "base/union_find.h"
#include "rdf/term.h"
#include "summarizer/communities.h"
#include "summarizer/typed/histogram.h"

static const double LARGEST_CUT_SHARE = 0.2;

typedef struct {
  const Graph *graph;
  const uint8_t *roles;
  uint32_t type_predicate;
  uint32_t *part_of;
  uint32_t *bins[DIRECTIONS]; /* by group */
  Interner datatypes;
  Interner pools;
  Interner signatures;
  VECTOR(Feature) features; /* of one term; they double as the key of its type */
} Typer;

static rdfcard_status find_parts(const Build *build, Typer *typer) {
  const size_t terms = build->graph->term_count;
  double cut_share = 0;
  TRY_MEMORY(typer->part_of = NEW_ZEROED(uint32_t, terms));
  if (build->options.partitions > 1) {
    TRY(build_report(build, "partitioning", terms, "terms"));
    const CommunityOptions options = {.parts = build->options.partitions,
                                      .seed = build->options.seed};
    TRY(communities_find(build->graph, typer->roles, options, typer->part_of, &cut_share));
  }
  if (cut_share > LARGEST_CUT_SHARE) {
    memset(typer->part_of, 0, terms * sizeof(uint32_t));
  }
  return RDFCARD_OK;
}

static rdfcard_status add_classes(Typer *typer, uint32_t term) {
  if (typer->roles[term] == ROLE_LITERAL) {
    const Text suffix = term_literal_suffix(graph_term(typer->graph, term));
    uint32_t datatype = 0;
    TRY(interner_add(&typer->datatypes, text_starts_with(suffix, TEXT("@")) ? TEXT("@") : suffix,
                     &datatype));
    return VECTOR_PUSH(typer->features, (Feature){typer->graph->term_count + datatype, 1});
  }
  const TermList classes = graph_neighbours(typer->graph, term, typer->type_predicate, OUT);
  for (size_t i = 0; i < classes.count; i++) {
    TRY(VECTOR_PUSH(typer->features, (Feature){classes.items[i], 1}));
  }
  return RDFCARD_OK;
}

static rdfcard_status add_bins(Typer *typer, uint32_t term, Direction direction) {
  const Adjacency *side = &typer->graph->sides[direction];
  for (uint64_t group = side->first_group[term]; group < side->first_group[term + 1]; group++) {
    if (side->predicates[group] != typer->type_predicate) {
      const Feature feature = {side->predicates[group], (float)typer->bins[direction][group]};
      TRY(VECTOR_PUSH(typer->features, feature));
    }
  }
  return RDFCARD_OK;
}

static Text features_as_key(const Typer *typer) {
  return (Text){(const char *)typer->features.items, typer->features.count * sizeof(Feature)};
}

static rdfcard_status find_type(Typer *typer, uint32_t term, TypeSet *set, uint32_t *id) {
  static const int kinds[FEATURE_KINDS] = {CLASS_FEATURES, OUT, IN};
  size_t starts[FEATURE_KINDS];
  Type type = {0};
  typer->features.count = 0;
  for (size_t i = 0; i < FEATURE_KINDS; i++) {
    const int kind = kinds[i];
    /* No feature has the value 0, so the partition also separates the lists. */
    TRY(VECTOR_PUSH(typer->features, (Feature){typer->part_of[term], 0}));
    starts[kind] = typer->features.count;
    TRY(kind == CLASS_FEATURES ? add_classes(typer, term) : add_bins(typer, term, (Direction)kind));
    type.features[kind].count = (uint32_t)(typer->features.count - starts[kind]);
    if (kind == CLASS_FEATURES) {
      TRY(interner_add(&typer->pools, features_as_key(typer), &type.pool));
    }
  }
  TRY(interner_add(&typer->signatures, features_as_key(typer), id));
  if (*id < set->types.count) {
    return RDFCARD_OK;
  }
  const Feature *kept =
      ARENA_COPY(&set->memory, Feature, typer->features.items, typer->features.count);
  TRY_MEMORY(kept);
  for (int kind = 0; kind < FEATURE_KINDS; kind++) {
    type.features[kind].items = kept + starts[kind];
  }
  return VECTOR_PUSH(set->types, type);
}

static rdfcard_status assign(const Build *build, Typer *typer, TypeSet *set, uint32_t *type_of) {
  TRY(histogram_bins_by_group(build, OUT, &typer->bins[OUT]));
  TRY(histogram_bins_by_group(build, IN, &typer->bins[IN]));
  TRY(find_parts(build, typer));
  TRY(build_report(build, "typing", build->graph->term_count, "terms"));
  for (uint32_t term = 0; term < build->graph->term_count; term++) {
    type_of[term] = NONE;
    TRY(role_is_schema(typer->roles[term]) ? RDFCARD_OK
                                           : find_type(typer, term, set, &type_of[term]));
  }
  set->pool_count = interner_count(&typer->pools);
  TRY_MEMORY(set->parents = ARENA_ARRAY(&set->memory, uint32_t, set->types.count));
  sets_reset(set->parents, set->types.count);
  return RDFCARD_OK;
}

rdfcard_status types_assign(const Build *build, const uint8_t *roles, TypeSet *set,
                            uint32_t *type_of) {
  Typer typer = {.graph = build->graph,
                 .roles = roles,
                 .type_predicate = graph_find_term(build->graph, RDF_TERM("type"))};
  const rdfcard_status status = assign(build, &typer, set, type_of);
  free(typer.part_of);
  free(typer.bins[OUT]);
  free(typer.bins[IN]);
  interner_free(&typer.datatypes);
  interner_free(&typer.pools);
  interner_free(&typer.signatures);
  VECTOR_FREE(typer.features);
  return status;
}

void types_free(TypeSet *set) {
  arena_free(&set->memory);
  VECTOR_FREE(set->types);
}
