/* The .rci file: docs/formats.md. */
#include "rdf/graph_file.h"

#include "rdf/dataset/dataset.h"

size_t index_list_arrays(Graph *graph, TextBytes text, IndexArray arrays[MOST_ARRAYS]) {
  static const char *const tags[DIRECTIONS][6] = {
      {"ogroups", "opreds", "ostarts", "onodes", "omstarts", "omembers"},
      {"igroups", "ipreds", "istarts", "inodes", "imstarts", "imembers"}};
  const uint64_t terms = graph->term_count;
  const uint64_t predicates = graph->predicate_count;
  *arrays++ = (IndexArray){"tstarts", &graph->text_starts, 8 * (terms + 1)};
  *arrays++ = (IndexArray){"text", &graph->text, text.of_graph};
  *arrays++ = (IndexArray){"preds", &graph->predicates, 4 * predicates};
  *arrays++ = (IndexArray){"pcounts", &graph->predicate_triples, 8 * predicates};
  for (int direction = 0; direction < DIRECTIONS; direction++) {
    Adjacency *side = &graph->sides[direction];
    *arrays++ = (IndexArray){tags[direction][0], &side->first_group, 8 * (terms + 1)};
    *arrays++ = (IndexArray){tags[direction][1], &side->predicates, 4 * side->group_count};
    *arrays++ =
        (IndexArray){tags[direction][2], &side->first_neighbour, 8 * (side->group_count + 1)};
    *arrays++ = (IndexArray){tags[direction][3], &side->neighbours, 4 * graph->triple_count};
    *arrays++ = (IndexArray){tags[direction][4], &side->first_member, 8 * (predicates + 1)};
    *arrays++ = (IndexArray){tags[direction][5], &side->members, 4 * side->group_count};
  }
  Dataset *dataset = &graph->dataset;
  const uint64_t quads = dataset->quad_count;
  *arrays++ =
      (IndexArray){"qtstarts", &dataset->text_starts, 8 * ((uint64_t)dataset->term_count + 1)};
  *arrays++ = (IndexArray){"qtext", &dataset->text, text.of_dataset};
  *arrays++ = (IndexArray){"quads", &dataset->quads, sizeof(Quad) * quads};
  *arrays++ = (IndexArray){"unnamed", &dataset->unnamed, sizeof(Quad) * dataset->unnamed_count};
  *arrays++ = (IndexArray){"qorders", &dataset->orders, 4 * quads * (QUAD_ORDERS - 1)};
  *arrays = (IndexArray){"graphs", &dataset->names, 4 * (uint64_t)dataset->name_count};
  return quads ? MOST_ARRAYS : ARRAY_COUNT;
}

void index_lay_out(const Graph *graph, TextBytes text, IndexLayout *layout) {
  const Dataset *dataset = &graph->dataset;
  *layout = (IndexLayout){
      .counts = {graph->triple_count, graph->digest, graph->term_count, graph->predicate_count,
                 text.of_graph, graph->sides[OUT].group_count, graph->sides[IN].group_count},
      .dataset = {dataset->kind, dataset->digest, dataset->term_count, text.of_dataset,
                  dataset->quad_count, dataset->unnamed_count, dataset->name_count}};
  Graph copy = *graph;
  IndexArray arrays[MOST_ARRAYS];
  layout->count = 1 + index_list_arrays(&copy, text, arrays);
  layout->sections[0] =
      (Section){"counts", {(const uint8_t *)&layout->counts, sizeof layout->counts}};
  for (size_t i = 1; i < layout->count; i++) {
    layout->sections[i] = (Section){arrays[i - 1].tag, {NULL, arrays[i - 1].bytes}};
    memcpy(&layout->sections[i].content.bytes, arrays[i - 1].pointer, sizeof(void *));
  }
  if (dataset->kind != DEFAULT_MERGED) {
    layout->sections[layout->count++] =
        (Section){"dataset", {(const uint8_t *)&layout->dataset, sizeof layout->dataset}};
  }
}

static rdfcard_status write_graph(const void *content, Output *output) {
  const Graph *graph = content;
  const Dataset *dataset = &graph->dataset;
  IndexLayout layout;
  index_lay_out(graph,
                (TextBytes){graph->text_starts[graph->term_count],
                            dataset->quad_count ? dataset->text_starts[dataset->term_count] : 0},
                &layout);
  return container_write(&INDEX_FILE, layout.sections, layout.count, output);
}

FileToSave graph_to_save(const Graph *graph, const char *path) {
  return (FileToSave){path, write_graph, graph};
}

rdfcard_status rdfcard_graph_save(const rdfcard_graph *graph, const char *path,
                                  rdfcard_error *error) {
  error_clear(error);
  if (!graph || !path) {
    return error_finish(error, RDFCARD_ERR_ARGUMENT);
  }
  const FileToSave file = graph_to_save(graph, path);
  return error_finish(error, output_save(&file, 1, true, error));
}

static bool take_dataset_counts(Span section, Graph *graph, TextBytes *text) {
  DatasetCounts counts = {.kind = DEFAULT_MERGED};
  if (section.length == sizeof counts) {
    memcpy(&counts, section.bytes, sizeof counts);
  }
  graph->dataset = dataset_of_counts(&counts);
  text->of_dataset = counts.text_bytes;
  return !section.length || (counts.kind < DEFAULT_MERGED && counts.quads <= MOST_QUADS &&
                             counts.unnamed <= counts.quads && counts.names <= counts.quads &&
                             (counts.names || !counts.quads) &&
                             counts.terms <= MIN(QUAD_POSITIONS * counts.quads,
                                                 INTERNER_CAPACITY - graph->term_count));
}

rdfcard_status index_take_counts(const Container *file, Span section, Span dataset, Graph *graph,
                                 TextBytes *text, rdfcard_error *error) {
  IndexCounts counts;
  if (section.length != sizeof counts) {
    return FAIL_CORRUPT(error, file, "its counts have the wrong size");
  }
  memcpy(&counts, section.bytes, sizeof counts);
  if (counts.terms > INTERNER_CAPACITY || counts.predicates > counts.terms ||
      counts.triples > file->size || counts.out_groups > counts.triples ||
      counts.in_groups > counts.triples) {
    return FAIL_CORRUPT(error, file, "impossible counts");
  }
  graph->triple_count = counts.triples;
  graph->digest = counts.digest;
  graph->term_count = (uint32_t)counts.terms;
  graph->predicate_count = (uint32_t)counts.predicates;
  graph->sides[OUT].group_count = counts.out_groups;
  graph->sides[IN].group_count = counts.in_groups;
  text->of_graph = counts.text_bytes;
  return take_dataset_counts(dataset, graph, text) ? RDFCARD_OK
                                                   : FAIL_CORRUPT(error, file, "impossible counts");
}

static rdfcard_status attach_arrays(Graph *graph, TextBytes *text, rdfcard_error *error) {
  Span section = {0};
  TRY(container_load_all(graph->file, error));
  TRY(container_section(graph->file, "counts", &section, error));
  TRY(index_take_counts(graph->file, section, container_find(graph->file, "dataset"), graph, text,
                        error));
  IndexArray arrays[MOST_ARRAYS];
  const size_t count = index_list_arrays(graph, *text, arrays);
  for (size_t i = 0; i < count; i++) {
    TRY(container_section(graph->file, arrays[i].tag, &section, error));
    if (section.length != arrays[i].bytes) {
      return FAIL_CORRUPT(error, graph->file, "an array has the wrong size");
    }
    memcpy(arrays[i].pointer, &section.bytes, sizeof(void *));
  }
  return RDFCARD_OK;
}

bool starts_are_valid(const uint64_t *starts, uint64_t count, uint64_t total, bool may_be_empty) {
  bool valid = starts[0] == 0 && starts[count] == total;
  for (uint64_t i = 0; i < count; i++) {
    valid &= may_be_empty ? starts[i] <= starts[i + 1] : starts[i] < starts[i + 1];
  }
  return valid;
}

/* Items may fall only where a list starts. Counting both spares a loop over each short list, whose
 * end the processor cannot foresee. */
bool lists_are_valid(const uint64_t *starts, uint64_t count, const uint32_t *items,
                     uint32_t term_count) {
  const uint64_t end = starts[count];
  if (starts[0] == end) {
    return true;
  }
  uint64_t falls = 0;
  uint32_t highest = items[starts[0]];
  for (uint64_t i = starts[0] + 1; i < end; i++) {
    falls += items[i] <= items[i - 1];
    highest = MAX(highest, items[i]);
  }
  for (uint64_t list = 1; list < count; list++) {
    const uint64_t start = starts[list];
    if (start > starts[list - 1] && start < end) {
      falls -= items[start] <= items[start - 1];
    }
  }
  return !falls && highest < term_count;
}

/* Whether the member lists are exactly the groups, listed by predicate. `ranks` is by term: one
 * more than its rank, or 0. */
static bool members_are_valid(const Graph *graph, const Adjacency *side, const uint32_t *ranks,
                              uint64_t *next) {
  memcpy(next, side->first_member, graph->predicate_count * sizeof *next);
  for (uint64_t group = 0; group < side->group_count; group++) {
    const uint32_t rank = ranks[side->predicates[group]] - 1;
    if (rank == NONE || next[rank] == side->first_member[rank + 1]) {
      return false;
    }
    const uint32_t node = side->members[next[rank]++];
    if (node >= graph->term_count || group < side->first_group[node] ||
        group >= side->first_group[node + 1]) {
      return false;
    }
  }
  return true;
}

static rdfcard_status check_members(const Graph *graph, bool *valid) {
  uint32_t *ranks = NEW_ZEROED(uint32_t, graph->term_count);
  uint64_t *next = NEW_ARRAY(uint64_t, graph->predicate_count);
  const bool has_memory = ranks && next;
  if (has_memory) {
    for (uint32_t rank = 0; rank < graph->predicate_count; rank++) {
      ranks[graph->predicates[rank]] = rank + 1;
    }
    *valid = members_are_valid(graph, &graph->sides[OUT], ranks, next) &&
             members_are_valid(graph, &graph->sides[IN], ranks, next);
  }
  free(ranks);
  free(next);
  return has_memory ? RDFCARD_OK : RDFCARD_ERR_MEMORY;
}

static bool dataset_is_valid(const Graph *graph, uint64_t text_bytes) {
  const Dataset *dataset = &graph->dataset;
  const uint32_t terms = dataset_term_count(graph);
  bool valid =
      starts_are_valid(dataset->text_starts, dataset->term_count, text_bytes, false) &&
      lists_are_valid((const uint64_t[]){0, dataset->name_count}, 1, dataset->names, terms);
  for (size_t i = 0; i < QUAD_POSITIONS * (size_t)dataset->quad_count; i++) {
    valid &= dataset->quads[i / QUAD_POSITIONS].at[i % QUAD_POSITIONS] < terms;
  }
  for (size_t i = 0; i < (QUAD_ORDERS - 1) * (size_t)dataset->quad_count; i++) {
    valid &= dataset->orders[i] < dataset->quad_count;
  }
  return valid;
}

/* Checksums catch accidents. These checks keep a forged file from leading a reader astray. */
static rdfcard_status check_arrays(const Graph *graph, TextBytes text, rdfcard_error *error) {
  const uint32_t terms = graph->term_count;
  const uint64_t one_list[] = {0, graph->predicate_count};
  bool valid = starts_are_valid(graph->text_starts, terms, text.of_graph, false) &&
               (!graph->dataset.quad_count || dataset_is_valid(graph, text.of_dataset)) &&
               lists_are_valid(one_list, 1, graph->predicates, terms);
  for (const Adjacency *side = graph->sides; side < graph->sides + DIRECTIONS && valid; side++) {
    valid =
        starts_are_valid(side->first_group, terms, side->group_count, true) &&
        starts_are_valid(side->first_neighbour, side->group_count, graph->triple_count, false) &&
        starts_are_valid(side->first_member, graph->predicate_count, side->group_count, false) &&
        lists_are_valid(side->first_group, terms, side->predicates, terms) &&
        lists_are_valid(side->first_neighbour, side->group_count, side->neighbours, terms);
  }
  TRY(valid ? check_members(graph, &valid) : RDFCARD_OK);
  return valid ? RDFCARD_OK : FAIL_CORRUPT(error, graph->file, "its arrays are inconsistent");
}

rdfcard_status graph_from_container(Container *file, Graph **graph, rdfcard_error *error) {
  Graph *opened = NEW_ZEROED(Graph, 1);
  if (!opened) {
    container_close(file);
    return RDFCARD_ERR_MEMORY;
  }
  opened->file = file;
  TextBytes text = {0};
  rdfcard_status status = attach_arrays(opened, &text, error);
  status = status != RDFCARD_OK ? status : check_arrays(opened, text, error);
  if (status != RDFCARD_OK) {
    rdfcard_graph_close(opened);
    return status;
  }
  *graph = opened;
  return RDFCARD_OK;
}

rdfcard_status rdfcard_graph_open(const char *path, rdfcard_graph **graph, rdfcard_error *error) {
  error_clear(error);
  CLEAR_RESULT(graph);
  if (!path || !graph) {
    return error_finish(error, RDFCARD_ERR_ARGUMENT);
  }
  Container *file = NULL;
  const rdfcard_status status = container_open(&INDEX_FILE, path, &file, error);
  return error_finish(error,
                      status != RDFCARD_OK ? status : graph_from_container(file, graph, error));
}
