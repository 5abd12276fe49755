/* An RDF graph, indexed by subject, by object and by predicate. The arrays are the same whether
 * they were built in memory or lie in a mapped .rci file. Terms are numbered in the order of their
 * text, so a graph has one form however its files were ordered. */
#ifndef RDFCARD_RDF_GRAPH_H
#define RDFCARD_RDF_GRAPH_H

#include "base/file/container.h"
#include "base/interner.h"
#include "base/sort.h"

enum {
  SUBJECT,
  PREDICATE,
  OBJECT,
  POSITIONS,
  GRAPH = POSITIONS,
  QUAD_POSITIONS
};

/* OUT leads from a subject to its objects, IN from an object to its subjects. */
typedef enum {
  OUT,
  IN
} Direction;
enum {
  DIRECTIONS = 2
};

static inline Direction reverse(Direction direction) {
  return direction == OUT ? IN : OUT;
}

/* The position of the node that a direction starts from. */
static inline int start_position(Direction direction) {
  return direction == OUT ? SUBJECT : OBJECT;
}

typedef struct {
  uint32_t at[POSITIONS];
} Triple;

typedef VECTOR(Triple) TripleVector;

/* A triple and the name of its graph, or NONE for no name. */
typedef struct {
  uint32_t at[QUAD_POSITIONS];
} Quad;

typedef VECTOR(Quad) QuadVector;

static inline Quad quad_of(Triple triple, uint32_t graph) {
  return (Quad){{triple.at[SUBJECT], triple.at[PREDICATE], triple.at[OBJECT], graph}};
}

static inline Triple triple_of(Quad quad) {
  return (Triple){{quad.at[SUBJECT], quad.at[PREDICATE], quad.at[OBJECT]}};
}

/* The positions that have a term. */
static inline int quad_width(Quad quad) {
  return quad.at[GRAPH] == NONE ? POSITIONS : QUAD_POSITIONS;
}

/* Terms in ascending order. */
typedef struct {
  const uint32_t *items;
  size_t count;
} TermList;

/* A group is the triples of one node with one predicate. */
typedef struct {
  uint64_t group_count;
  uint64_t *first_group;     /* by term, and one more */
  uint32_t *predicates;      /* by group; ascending within a node */
  uint64_t *first_neighbour; /* by group, and one more */
  uint32_t *neighbours;      /* by triple; ascending within a group */
  uint64_t *first_member;    /* by the rank of a predicate, and one more */
  uint32_t *members;         /* by group: for each predicate, the nodes that have it */
} Adjacency;

/* What a graph is to its dataset. The numbers are those of the files. */
typedef enum {
  DEFAULT_UNION,      /* all triples, with and without a graph's name */
  DEFAULT_UNNAMED,    /* those without one */
  DEFAULT_PROJECTION, /* the graph is no data, but is made for a summary: summary/dataset.h */
  DEFAULT_MERGED      /* all triples, and their graphs are forgotten, as in release 0.1 */
} DefaultGraph;

/* The named graphs beside a default graph. Terms that only they have are numbered after its terms,
 * so nothing that works on the default graph meets them. All zeros is none. */
typedef struct {
  DefaultGraph kind;
  uint32_t term_count;
  uint32_t name_count;
  uint32_t quad_count;
  uint32_t unnamed_count;
  uint64_t digest; /* with the default graph's, it identifies the dataset */
  uint64_t *text_starts;
  char *text;
  Quad *quads;      /* ascending */
  Quad *unnamed;    /* in a union, the triples of quads that also stand without a name; ascending */
  uint32_t *orders; /* the quads' numbers in each further order of rdf/dataset/dataset.h */
  uint32_t *names;  /* ascending */
} Dataset;

struct rdfcard_graph {
  uint64_t triple_count;
  uint64_t digest; /* identifies the set of triples */
  uint32_t term_count;
  uint32_t first_node; /* 0 but in a shard: rdf/disk/index_file.h */
  uint32_t predicate_count;
  uint64_t *text_starts; /* by term, and one more */
  char *text;
  uint32_t *predicates;        /* ascending; a predicate's place here is its rank */
  uint64_t *predicate_triples; /* by rank */
  Adjacency sides[DIRECTIONS];
  Dataset dataset;
  Container *file; /* owns the arrays, unless NULL */
};

typedef rdfcard_graph Graph;

/* What a graph is made from: triples, possibly repeated, over numbered terms. */
typedef struct GraphDraft GraphDraft;
struct GraphDraft {
  Interner terms;
  TripleVector triples;
  QuadVector quads;
  DefaultGraph kind;
  bool has_unused_terms;
  Text graph_name; /* if not empty, statements that are read without a name get this one */

  /* If it is set, it is called as the draft grows, and may empty it. */
  rdfcard_status (*spill)(void *context, GraphDraft *draft);
  void *spill_context;
  uint64_t spilled_triples;
};

static inline uint64_t draft_triples_read(const GraphDraft *draft) {
  return draft->spilled_triples + draft->triples.count + draft->quads.count;
}

static inline rdfcard_status draft_add(GraphDraft *draft, Quad statement) {
  return statement.at[GRAPH] == NONE ? VECTOR_PUSH(draft->triples, triple_of(statement))
                                     : VECTOR_PUSH(draft->quads, statement);
}

/* Uses up the draft, also on failure. Errors: LIMIT. */
rdfcard_status graph_build(GraphDraft *draft, unsigned threads, Graph **graph);
void graph_draft_free(GraphDraft *draft);

/* Sets each value to the number of the term that has that place in the order of their texts. */
rdfcard_status terms_sort(const Interner *terms, Keyed *order);

/* Lists the predicates and their members, of a graph that has all else. `scratch` is by term. */
rdfcard_status graph_index_predicates(Graph *graph, unsigned threads, uint32_t *scratch);

FileToSave graph_to_save(const Graph *graph, const char *path);

/* Takes over an open index file, also on failure. */
rdfcard_status graph_from_container(Container *file, Graph **graph, rdfcard_error *error);

static inline Text graph_term(const Graph *graph, uint32_t term) {
  return (Text){graph->text + graph->text_starts[term],
                graph->text_starts[term + 1] - graph->text_starts[term]};
}

/* The first of the sorted texts that does not sort before this one, or their count. */
uint32_t texts_place(const char *texts, const uint64_t *starts, uint32_t count, Text text);

/* The first term that does not sort before the text, or their count. */
uint32_t graph_term_place(const Graph *graph, Text text);

/* The number of a term, or NONE. */
uint32_t graph_find_term(const Graph *graph, Text text);

/* NONE if the term is no predicate. */
static inline uint32_t graph_predicate_rank(const Graph *graph, uint32_t term) {
  const size_t rank = lower_bound_u32(graph->predicates, graph->predicate_count, term);
  return rank < graph->predicate_count && graph->predicates[rank] == term ? (uint32_t)rank : NONE;
}

static inline TermList group_neighbours(const Adjacency *side, uint64_t group) {
  return (TermList){side->neighbours + side->first_neighbour[group],
                    side->first_neighbour[group + 1] - side->first_neighbour[group]};
}

static inline TermList graph_predicates_of(const Graph *graph, uint32_t node, Direction direction) {
  const Adjacency *side = &graph->sides[direction];
  return (TermList){side->predicates + side->first_group[node],
                    side->first_group[node + 1] - side->first_group[node]};
}

static inline uint64_t graph_degree(const Graph *graph, uint32_t node, Direction direction) {
  const Adjacency *side = &graph->sides[direction];
  return side->first_neighbour[side->first_group[node + 1]] -
         side->first_neighbour[side->first_group[node]];
}

/* For a loop over scattered nodes, which is at `place`. Each array is fetched once the one that
 * leads to it has had time to arrive. */
PREFETCHER graph_prefetch(const Graph *graph, TermList nodes, size_t place) {
  enum {
    LEAD = 4
  };
  for (const Adjacency *side = graph->sides;
       side < graph->sides + DIRECTIONS && place + 3 * (size_t)LEAD < nodes.count; side++) {
    const uint64_t group = side->first_group[nodes.items[place + 2 * (size_t)LEAD]];
    __builtin_prefetch(side->first_group + nodes.items[place + 3 * (size_t)LEAD]);
    __builtin_prefetch(side->predicates + group);
    __builtin_prefetch(side->first_neighbour + group);
    __builtin_prefetch(side->neighbours +
                       side->first_neighbour[side->first_group[nodes.items[place + LEAD]]]);
  }
}

static inline TermList graph_neighbours(const Graph *graph, uint32_t node, uint32_t predicate,
                                        Direction direction) {
  const Adjacency *side = &graph->sides[direction];
  const TermList predicates = graph_predicates_of(graph, node, direction);
  __builtin_prefetch(side->first_neighbour + side->first_group[node]);
  const size_t at = lower_bound_u32(predicates.items, predicates.count, predicate);
  if (at >= predicates.count || predicates.items[at] != predicate) {
    return (TermList){predicates.items, 0};
  }
  return group_neighbours(side, side->first_group[node] + at);
}

/* The subjects (OUT) or the objects (IN) of a predicate. */
TermList graph_members(const Graph *graph, uint32_t predicate, Direction direction);

/* The classes are the objects of rdf:type. */
TermList graph_classes(const Graph *graph);

#endif
