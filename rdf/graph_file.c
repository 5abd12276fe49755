/* The .rci file: docs/formats.md. */
#include "rdf/graph.h"

enum {
  TRIPLES,
  DIGEST,
  TERMS,
  PREDICATES,
  TEXT_BYTES,
  OUT_GROUPS,
  IN_GROUPS,
  COUNT_FIELDS
};
enum {
  ARRAY_COUNT = 16
};

typedef struct {
  const char *tag;
  void *pointer; /* the address of the graph's pointer to the array */
  uint64_t bytes;
} Array;

static void list_arrays(Graph *graph, uint64_t text_bytes, Array arrays[ARRAY_COUNT]) {
  static const char *const tags[DIRECTIONS][6] = {
      {"ogroups", "opreds", "ostarts", "onodes", "omstarts", "omembers"},
      {"igroups", "ipreds", "istarts", "inodes", "imstarts", "imembers"}};
  const uint64_t terms = graph->term_count;
  const uint64_t predicates = graph->predicate_count;
  *arrays++ = (Array){"tstarts", &graph->text_starts, 8 * (terms + 1)};
  *arrays++ = (Array){"text", &graph->text, text_bytes};
  *arrays++ = (Array){"preds", &graph->predicates, 4 * predicates};
  *arrays++ = (Array){"pcounts", &graph->predicate_triples, 8 * predicates};
  for (int direction = 0; direction < DIRECTIONS; direction++) {
    Adjacency *side = &graph->sides[direction];
    *arrays++ = (Array){tags[direction][0], &side->first_group, 8 * (terms + 1)};
    *arrays++ = (Array){tags[direction][1], &side->predicates, 4 * side->group_count};
    *arrays++ = (Array){tags[direction][2], &side->first_neighbour, 8 * (side->group_count + 1)};
    *arrays++ = (Array){tags[direction][3], &side->neighbours, 4 * graph->triple_count};
    *arrays++ = (Array){tags[direction][4], &side->first_member, 8 * (predicates + 1)};
    *arrays++ = (Array){tags[direction][5], &side->members, 4 * side->group_count};
  }
}

rdfcard_status rdfcard_graph_save(const rdfcard_graph *graph, const char *path,
                                  rdfcard_error *error) {
  error_clear(error);
  if (!graph || !path) {
    return error_finish(error, RDFCARD_ERR_ARGUMENT);
  }
  const uint64_t counts[COUNT_FIELDS] = {[TRIPLES] = graph->triple_count,
                                         [DIGEST] = graph->digest,
                                         [TERMS] = graph->term_count,
                                         [PREDICATES] = graph->predicate_count,
                                         [TEXT_BYTES] = graph->text_starts[graph->term_count],
                                         [OUT_GROUPS] = graph->sides[OUT].group_count,
                                         [IN_GROUPS] = graph->sides[IN].group_count};
  Graph copy = *graph;
  Array arrays[ARRAY_COUNT];
  list_arrays(&copy, counts[TEXT_BYTES], arrays);
  Section sections[1 + ARRAY_COUNT] = {{"counts", {(const uint8_t *)counts, sizeof counts}}};
  for (size_t i = 0; i < ARRAY_COUNT; i++) {
    sections[1 + i] = (Section){arrays[i].tag, {NULL, arrays[i].bytes}};
    memcpy(&sections[1 + i].content.bytes, arrays[i].pointer, sizeof(void *));
  }
  return error_finish(error,
                      container_save(&INDEX_FILE, sections, COUNT_OF(sections), path, error));
}

static rdfcard_status attach_arrays(Graph *graph, uint64_t *text_bytes, rdfcard_error *error) {
  uint64_t counts[COUNT_FIELDS];
  Span section = {0};
  TRY(container_section(graph->file, "counts", &section, error));
  if (section.length != sizeof counts) {
    return FAIL_CORRUPT(error, graph->file, "its counts have the wrong size");
  }
  memcpy(counts, section.bytes, sizeof counts);
  if (counts[TERMS] > INTERNER_CAPACITY || counts[PREDICATES] > counts[TERMS] ||
      counts[TRIPLES] > graph->file->size || counts[OUT_GROUPS] > counts[TRIPLES] ||
      counts[IN_GROUPS] > counts[TRIPLES]) {
    return FAIL_CORRUPT(error, graph->file, "impossible counts");
  }
  graph->triple_count = counts[TRIPLES];
  graph->digest = counts[DIGEST];
  graph->term_count = (uint32_t)counts[TERMS];
  graph->predicate_count = (uint32_t)counts[PREDICATES];
  graph->sides[OUT].group_count = counts[OUT_GROUPS];
  graph->sides[IN].group_count = counts[IN_GROUPS];
  *text_bytes = counts[TEXT_BYTES];

  Array arrays[ARRAY_COUNT];
  list_arrays(graph, *text_bytes, arrays);
  for (size_t i = 0; i < ARRAY_COUNT; i++) {
    TRY(container_section(graph->file, arrays[i].tag, &section, error));
    if (section.length != arrays[i].bytes) {
      return FAIL_CORRUPT(error, graph->file, "an array has the wrong size");
    }
    memcpy(arrays[i].pointer, &section.bytes, sizeof(void *));
  }
  return RDFCARD_OK;
}

static bool starts_are_valid(const uint64_t *starts, uint64_t count, uint64_t total,
                             bool may_be_empty) {
  bool valid = starts[0] == 0 && starts[count] == total;
  for (uint64_t i = 0; i < count; i++) {
    valid &= may_be_empty ? starts[i] <= starts[i + 1] : starts[i] < starts[i + 1];
  }
  return valid;
}

/* Whether each list is ascending and holds only terms. */
static bool lists_are_valid(const uint64_t *starts, uint64_t count, const uint32_t *items,
                            uint32_t term_count) {
  bool valid = true;
  for (uint64_t list = 0; list < count; list++) {
    uint64_t least = 0;
    for (uint64_t i = starts[list]; i < starts[list + 1]; i++) {
      valid &= items[i] >= least;
      least = (uint64_t)items[i] + 1;
    }
    valid &= least <= term_count;
  }
  return valid;
}

/* Whether the member lists are exactly the groups, listed by predicate. */
static rdfcard_status check_members(const Graph *graph, const Adjacency *side, bool *valid) {
  uint64_t *next = NEW_ARRAY(uint64_t, graph->predicate_count);
  TRY_MEMORY(next);
  memcpy(next, side->first_member, graph->predicate_count * sizeof *next);
  for (uint32_t node = 0; node < graph->term_count && *valid; node++) {
    for (uint64_t group = side->first_group[node]; group < side->first_group[node + 1]; group++) {
      const uint32_t rank = graph_predicate_rank(graph, side->predicates[group]);
      *valid &= rank != NONE && next[rank] < side->first_member[rank + 1] &&
                side->members[next[rank]++] == node;
    }
  }
  free(next);
  return RDFCARD_OK;
}

/* Checksums catch accidents. These checks keep a forged file from leading a reader astray. */
static rdfcard_status check_arrays(const Graph *graph, uint64_t text_bytes, rdfcard_error *error) {
  const uint32_t terms = graph->term_count;
  const uint64_t one_list[] = {0, graph->predicate_count};
  bool valid = starts_are_valid(graph->text_starts, terms, text_bytes, false) &&
               lists_are_valid(one_list, 1, graph->predicates, terms);
  for (const Adjacency *side = graph->sides; side < graph->sides + DIRECTIONS && valid; side++) {
    valid =
        starts_are_valid(side->first_group, terms, side->group_count, true) &&
        starts_are_valid(side->first_neighbour, side->group_count, graph->triple_count, false) &&
        starts_are_valid(side->first_member, graph->predicate_count, side->group_count, false) &&
        lists_are_valid(side->first_group, terms, side->predicates, terms) &&
        lists_are_valid(side->first_neighbour, side->group_count, side->neighbours, terms);
    TRY(check_members(graph, side, &valid));
  }
  return valid ? RDFCARD_OK : FAIL_CORRUPT(error, graph->file, "its arrays are inconsistent");
}

rdfcard_status graph_from_container(Container *file, Graph **graph, rdfcard_error *error) {
  Graph *opened = NEW_ZEROED(Graph, 1);
  if (!opened) {
    container_close(file);
    return RDFCARD_ERR_MEMORY;
  }
  opened->file = file;
  uint64_t text_bytes = 0;
  rdfcard_status status = attach_arrays(opened, &text_bytes, error);
  status = status != RDFCARD_OK ? status : check_arrays(opened, text_bytes, error);
  if (status != RDFCARD_OK) {
    rdfcard_graph_close(opened);
    return status;
  }
  *graph = opened;
  return RDFCARD_OK;
}

rdfcard_status rdfcard_graph_open(const char *path, rdfcard_graph **graph, rdfcard_error *error) {
  error_clear(error);
  if (graph) {
    *graph = NULL;
  }
  if (!path || !graph) {
    return error_finish(error, RDFCARD_ERR_ARGUMENT);
  }
  Container *file = NULL;
  const rdfcard_status status = container_open(&INDEX_FILE, path, &file, error);
  return error_finish(error,
                      status != RDFCARD_OK ? status : graph_from_container(file, graph, error));
}
