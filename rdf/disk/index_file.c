#include "rdf/disk/index_file.h"

static rdfcard_status fail_arrays(const IndexFile *index, rdfcard_error *error) {
  return FAIL_CORRUPT(error, index->file, "its arrays are inconsistent");
}

/* `pointer` is the address of the pointer that gets the new array. */
static rdfcard_status load_items(const IndexFile *index, size_t array, size_t item_size,
                                 Range items, void *pointer, rdfcard_error *error) {
  const Range bytes = index->arrays[array];
  if (items.start > items.end || items.end > range_length(bytes) / item_size) {
    return fail_arrays(index, error);
  }
  void *loaded = memory_array(range_length(items), item_size);
  TRY_MEMORY(loaded);
  memcpy(pointer, &loaded, sizeof loaded);
  return container_read(index->file, bytes.start + items.start * item_size,
                        range_length(items) * item_size, loaded, error);
}

/* `counts` has room for the section's right length, and gets the length that it has. */
static rdfcard_status read_counts(const IndexFile *index, const char *tag, void *counts,
                                  Span *section, rdfcard_error *error) {
  Range bytes = {0};
  TRY(container_locate(index->file, tag, &bytes, error));
  TRY(container_read(index->file, bytes.start, MIN(range_length(bytes), section->length), counts,
                     error));
  *section = (Span){counts, range_length(bytes)};
  return RDFCARD_OK;
}

static rdfcard_status read_header(IndexFile *index, TextBytes *text, rdfcard_error *error) {
  IndexCounts counts;
  DatasetCounts more;
  Span section = {NULL, sizeof counts};
  Span dataset = {NULL, container_find(index->file, "dataset").length ? sizeof more : 0};
  TRY(read_counts(index, "counts", &counts, &section, error));
  TRY(dataset.length ? read_counts(index, "dataset", &more, &dataset, error) : RDFCARD_OK);
  return index_take_counts(index->file, section, dataset, index->header, text, error);
}

rdfcard_status index_file_open(IndexFile *index, const char *path, rdfcard_error *error) {
  *index = (IndexFile){.header = NEW_ZEROED(Graph, 1)};
  Graph *graph = index->header;
  TextBytes text = {0};
  IndexArray arrays[MOST_ARRAYS];
  TRY_MEMORY(graph);
  TRY(container_open_tables(&INDEX_FILE, path, &index->file, error));
  TRY(read_header(index, &text, error));
  const size_t count = index_list_arrays(graph, text, arrays);
  for (size_t i = 0; i < count; i++) {
    TRY(container_locate(index->file, arrays[i].tag, &index->arrays[i], error));
    TRY(range_length(index->arrays[i]) == arrays[i].bytes ? RDFCARD_OK : fail_arrays(index, error));
    if (i == ARRAY_PREDICATES || i == ARRAY_PREDICATE_TRIPLES ||
        i == side_array(ARRAY_FIRST_MEMBER, OUT) || i == side_array(ARRAY_FIRST_MEMBER, IN)) {
      TRY(load_items(index, i, 1, (Range){0, arrays[i].bytes}, arrays[i].pointer, error));
    }
  }
  const uint64_t one_list[] = {0, graph->predicate_count};
  bool valid = lists_are_valid(one_list, 1, graph->predicates, graph->term_count);
  for (const Adjacency *side = graph->sides; side < graph->sides + DIRECTIONS; side++) {
    valid &= starts_are_valid(side->first_member, graph->predicate_count, side->group_count, false);
  }
  return valid ? RDFCARD_OK : fail_arrays(index, error);
}

static rdfcard_status read_start(const IndexFile *index, size_t array, uint64_t item,
                                 uint64_t *start, rdfcard_error *error) {
  const Range bytes = index->arrays[array];
  return item < range_length(bytes) / sizeof *start
             ? container_read(index->file, bytes.start + item * sizeof *start, sizeof *start, start,
                              error)
             : fail_arrays(index, error);
}

rdfcard_status index_file_measure(const IndexFile *index, uint32_t node, uint64_t *bytes,
                                  rdfcard_error *error) {
  TRY(read_start(index, ARRAY_TEXT_STARTS, node, bytes, error));
  *bytes += (1 + DIRECTIONS) * sizeof(uint64_t) * node;
  for (Direction direction = OUT; direction <= IN; direction++) {
    uint64_t groups = 0;
    uint64_t triples = 0;
    TRY(read_start(index, side_array(ARRAY_FIRST_GROUP, direction), node, &groups, error));
    TRY(read_start(index, side_array(ARRAY_FIRST_NEIGHBOUR, direction), groups, &triples, error));
    *bytes += groups * (sizeof(uint32_t) + sizeof(uint64_t)) + triples * sizeof(uint32_t);
  }
  return RDFCARD_OK;
}

/* Loads where some lists start, counted from the first, and turns `lists` into their items. */
static rdfcard_status load_starts(const IndexFile *index, size_t array, bool may_be_empty,
                                  Range *lists, uint64_t **starts, rdfcard_error *error) {
  const uint64_t count = range_length(*lists);
  TRY(load_items(index, array, sizeof **starts, (Range){lists->start, lists->end + 1}, starts,
                 error));
  *lists = (Range){(*starts)[0], (*starts)[count]};
  for (uint64_t i = 0; i <= count; i++) {
    (*starts)[i] -= lists->start;
  }
  return starts_are_valid(*starts, count, range_length(*lists), may_be_empty)
             ? RDFCARD_OK
             : fail_arrays(index, error);
}

static rdfcard_status load_side(const IndexFile *index, Range nodes, Direction direction,
                                Adjacency *side, rdfcard_error *error) {
  const uint32_t terms = index->header->term_count;
  Range items = nodes;
  TRY(load_starts(index, side_array(ARRAY_FIRST_GROUP, direction), true, &items, &side->first_group,
                  error));
  side->group_count = range_length(items);
  TRY(load_items(index, side_array(ARRAY_GROUP_PREDICATES, direction), sizeof(uint32_t), items,
                 &side->predicates, error));
  TRY(load_starts(index, side_array(ARRAY_FIRST_NEIGHBOUR, direction), false, &items,
                  &side->first_neighbour, error));
  TRY(load_items(index, side_array(ARRAY_NEIGHBOURS, direction), sizeof(uint32_t), items,
                 &side->neighbours, error));
  return lists_are_valid(side->first_group, range_length(nodes), side->predicates, terms) &&
                 lists_are_valid(side->first_neighbour, side->group_count, side->neighbours, terms)
             ? RDFCARD_OK
             : fail_arrays(index, error);
}

rdfcard_status index_file_load(const IndexFile *index, Range nodes, ShardParts parts, Graph **shard,
                               rdfcard_error *error) {
  Graph *graph = *shard = NEW_ZEROED(Graph, 1);
  TRY_MEMORY(graph);
  graph->first_node = (uint32_t)nodes.start;
  graph->term_count = (uint32_t)range_length(nodes);
  for (Direction direction = OUT; direction <= IN; direction++) {
    TRY(parts & 1U << direction
            ? load_side(index, nodes, direction, &graph->sides[direction], error)
            : RDFCARD_OK);
  }
  if (parts & SHARD_TEXT) {
    TRY(load_starts(index, ARRAY_TEXT_STARTS, false, &nodes, &graph->text_starts, error));
    TRY(load_items(index, ARRAY_TEXT, 1, nodes, &graph->text, error));
  }
  return RDFCARD_OK;
}

void index_file_close(IndexFile *index) {
  container_close(index->file);
  rdfcard_graph_close(index->header);
  *index = (IndexFile){0};
}
