#include "explorer/search/index/search_index.h"

enum {
  DEFAULT_ALPHA = 1
};

enum {
  FACTS,
  WORDS,
  PARTITIONS,
  SECTIONS
};

static const char *const TAGS[SECTIONS] = {"facts", "words", "parts"};

/* Hands over the index if all went well. */
static rdfcard_status finish(rdfcard_status status, SearchIndex *made, SearchIndex **index,
                             rdfcard_error *error) {
  if (status != RDFCARD_OK) {
    rdfcard_search_index_close(made);
  }
  if (index) {
    *index = status == RDFCARD_OK ? made : NULL;
  }
  return status == RDFCARD_ERR_LIMIT
             ? FAIL(error, status, "a search index holds under 2^31 words and links")
             : error_finish(error, status);
}

/* With an alpha of 0, it has only words. */
static rdfcard_status make(const SearchIndex *earlier, const Difference *difference, uint32_t alpha,
                           SearchIndex **made) {
  TRY_MEMORY(*made = NEW_ZEROED(SearchIndex, 1));
  (*made)->graph_digest = difference->after->digest;
  (*made)->term_count = difference->after->term_count;
  TRY(word_index_make(&(*made)->words, earlier ? &earlier->words : NULL, difference));
  return alpha ? partitions_make(&(*made)->partitions, alpha, earlier ? &earlier->partitions : NULL,
                                 difference)
               : RDFCARD_OK;
}

static rdfcard_status build(const Graph *graph, const rdfcard_search_index_options *options,
                            SearchIndex **made, rdfcard_error *error) {
  rdfcard_search_index_options own;
  TRY(sized_read(&own, sizeof own, options, error));
  if (own.alpha > MOST_ALPHA) {
    return FAIL(error, RDFCARD_ERR_ARGUMENT, "alpha is at most %d", MOST_ALPHA);
  }
  const uint32_t alpha = own.alpha ? own.alpha : DEFAULT_ALPHA;
  return make(NULL, &(Difference){.after = graph}, own.words_only ? 0 : alpha, made);
}

rdfcard_status rdfcard_search_index_build(const rdfcard_graph *graph,
                                          const rdfcard_search_index_options *options,
                                          rdfcard_search_index **index, rdfcard_error *error) {
  SearchIndex *made = NULL;
  error_clear(error);
  const rdfcard_status status =
      graph && index ? build(graph, options, &made, error) : RDFCARD_ERR_ARGUMENT;
  return finish(status, made, index, error);
}

rdfcard_status search_index_check_graph(const SearchIndex *index, const Graph *graph,
                                        rdfcard_error *error) {
  return index->graph_digest == graph->digest && index->term_count == graph->term_count
             ? RDFCARD_OK
             : FAIL_AT(error, RDFCARD_ERR_FOREIGN_FILE, (Place){.name = index->name},
                       "this search index was made from other data");
}

rdfcard_status search_index_update(const SearchIndex *index, Difference *difference,
                                   SearchIndex **made, rdfcard_error *error) {
  TRY(search_index_check_graph(index, difference->before, error));
  TRY(difference_compute(difference));
  return make(index, difference, index->partitions.alpha, made);
}

rdfcard_status rdfcard_search_index_update(const rdfcard_search_index *index,
                                           const rdfcard_graph *before, const rdfcard_graph *after,
                                           rdfcard_search_index **updated, rdfcard_error *error) {
  SearchIndex *made = NULL;
  Difference difference = {.before = before, .after = after};
  error_clear(error);
  const rdfcard_status status = index && before && after && updated
                                    ? search_index_update(index, &difference, &made, error)
                                    : RDFCARD_ERR_ARGUMENT;
  difference_free(&difference);
  return finish(status, made, updated, error);
}

static rdfcard_status write_sections(const SearchIndex *index, Buffer *contents, Output *output) {
  Section sections[SECTIONS];
  put_varint(&contents[FACTS], index->graph_digest);
  put_varint(&contents[FACTS], index->term_count);
  word_index_put(&index->words, &contents[WORDS]);
  if (index->partitions.alpha) {
    partitions_put(&index->partitions, &contents[PARTITIONS]);
  }
  for (size_t i = 0; i < SECTIONS; i++) {
    TRY(buffer_status(&contents[i]));
    sections[i] = (Section){TAGS[i], buffer_span(&contents[i])};
  }
  return container_write(&SEARCH_FILE, sections, SECTIONS, output);
}

static rdfcard_status write_index(const void *index, Output *output) {
  Buffer contents[SECTIONS] = {0};
  const rdfcard_status status = write_sections(index, contents, output);
  for (size_t i = 0; i < SECTIONS; i++) {
    buffer_free(&contents[i]);
  }
  return status;
}

FileToSave search_index_to_save(const SearchIndex *index, const char *path) {
  return (FileToSave){path, write_index, index};
}

rdfcard_status rdfcard_search_index_save(const rdfcard_search_index *index, const char *path,
                                         rdfcard_error *error) {
  const FileToSave file = search_index_to_save(index, path);
  error_clear(error);
  return error_finish(error,
                      index && path ? output_save(&file, 1, true, error) : RDFCARD_ERR_ARGUMENT);
}

static rdfcard_status decode(Container *file, SearchIndex *index, rdfcard_error *error) {
  Decoder in[SECTIONS] = {0};
  TRY_MEMORY(index->name = memory_string(file->name));
  TRY(container_load_all(file, error));
  for (size_t i = 0; i < SECTIONS; i++) {
    TRY(container_section(file, TAGS[i], &in[i].rest, error));
  }
  index->graph_digest = take_varint(&in[FACTS]);
  index->term_count = (uint32_t)take_below(&in[FACTS], (uint64_t)INTERNER_CAPACITY + 1);
  TRY(word_index_take(&index->words, index->term_count, &in[WORDS]));
  if (in[PARTITIONS].rest.length) {
    TRY(partitions_take(&index->partitions, index->term_count, &in[PARTITIONS]));
  }
  for (size_t i = 0; i < SECTIONS; i++) {
    if (!decoder_finished(&in[i])) {
      return FAIL_AT(error, RDFCARD_ERR_CORRUPT, (Place){.name = file->name},
                     "the file is corrupt: its section \"%s\" is inconsistent", TAGS[i]);
    }
  }
  return RDFCARD_OK;
}

rdfcard_status search_index_from_container(Container *file, SearchIndex **index,
                                           rdfcard_error *error) {
  SearchIndex *made = NEW_ZEROED(SearchIndex, 1);
  return finish(made ? decode(file, made, error) : RDFCARD_ERR_MEMORY, made, index, error);
}

rdfcard_status rdfcard_search_index_open(const char *path, rdfcard_search_index **index,
                                         rdfcard_error *error) {
  Container *file = NULL;
  error_clear(error);
  rdfcard_status status =
      path && index ? container_open(&SEARCH_FILE, path, &file, error) : RDFCARD_ERR_ARGUMENT;
  status = status == RDFCARD_OK ? search_index_from_container(file, index, error)
                                : finish(status, NULL, index, error);
  container_close(file);
  return status;
}

void rdfcard_search_index_close(rdfcard_search_index *index) {
  if (index) {
    word_index_free(&index->words);
    partitions_free(&index->partitions);
    free(index->name);
    free(index);
  }
}

rdfcard_status rdfcard_search_index_get_info(const rdfcard_search_index *index,
                                             rdfcard_search_index_info *info) {
  TRY(index ? RDFCARD_OK : RDFCARD_ERR_ARGUMENT);
  const Partitions *partitions = &index->partitions;
  rdfcard_search_index_info ours = {.terms = index->term_count,
                                    .words = interner_count(&index->words.parts),
                                    .alpha = partitions->alpha,
                                    .partitions = partitions->list.count,
                                    .shapes = interner_count(&partitions->shapes)};
  for (uint32_t term = 0; term < partitions->term_count; term++) {
    ours.portals += partitions_is_portal(partitions, term);
  }
  return sized_write(info, &ours, sizeof ours, NULL);
}
