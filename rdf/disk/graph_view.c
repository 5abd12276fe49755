/* Pages are copied, since those of a mapped file would count as the process's memory. */
#include "rdf/disk/graph_view.h"

#include "rdf/dataset/dataset.h"

#include "base/hash.h"

enum {
  PAGE_SIZE = 1 << 10
};

struct PageCache {
  const IndexFile *index;
  size_t count;
  uint64_t *held; /* by slot: the number of its page, from 1 */
  uint8_t *bytes;
  Buffer text;
  rdfcard_status status;
  rdfcard_error error;
};

rdfcard_status view_open(GraphView *view, const IndexFile *index, size_t cache_bytes) {
  *view = (GraphView){index->header, NEW_ZEROED(PageCache, 1)};
  PageCache *pages = view->pages;
  TRY_MEMORY(pages);
  pages->index = index;
  pages->count = MIN(cache_bytes, 2 * index->file->size) / PAGE_SIZE + 1;
  TRY_MEMORY(pages->held = NEW_ZEROED(uint64_t, pages->count));
  TRY_MEMORY(pages->bytes = NEW_ARRAY(uint8_t, pages->count * PAGE_SIZE));
  return RDFCARD_OK;
}

rdfcard_status view_fork(const GraphView *view, unsigned shares, GraphView *fork) {
  *fork = *view;
  return view->pages ? view_open(fork, view->pages->index, view->pages->count * PAGE_SIZE / shares)
                     : RDFCARD_OK;
}

rdfcard_status view_status(const GraphView *view, rdfcard_error *error) {
  const rdfcard_status status = view->pages ? view->pages->status : RDFCARD_OK;
  if (status != RDFCARD_OK && error) {
    *error = view->pages->error;
  }
  return status;
}

void view_close(GraphView *view) {
  if (view->pages) {
    free(view->pages->held);
    free(view->pages->bytes);
    buffer_free(&view->pages->text);
    free(view->pages);
  }
  *view = (GraphView){0};
}

static void insist(PageCache *pages, bool is_consistent) {
  if (!is_consistent && pages->status == RDFCARD_OK) {
    pages->status = FAIL_CORRUPT(&pages->error, pages->index->file, "its arrays are inconsistent");
  }
}

/* Arrays are aligned, so an item never lies across two pages. */
static const uint8_t *page_item(PageCache *pages, size_t array, uint64_t item, size_t item_size) {
  static const uint8_t zeros[sizeof(uint64_t)] = {0};
  const Container *file = pages->index->file;
  const uint64_t offset = pages->index->arrays[array].start + item * item_size;
  const uint64_t page = offset / PAGE_SIZE;
  const size_t slot = (size_t)((uint128)hash_mix(page) * pages->count >> 64);
  uint8_t *bytes = pages->bytes + slot * PAGE_SIZE;
  insist(pages, item < range_length(pages->index->arrays[array]) / item_size);
  if (pages->status == RDFCARD_OK && pages->held[slot] != page + 1) {
    pages->held[slot] = page + 1;
    pages->status =
        container_read(file, page * PAGE_SIZE, MIN(PAGE_SIZE, file->size - page * PAGE_SIZE), bytes,
                       &pages->error);
  }
  return pages->status == RDFCARD_OK ? bytes + offset % PAGE_SIZE : zeros;
}

uint32_t page_term(PageCache *pages, size_t array, uint64_t item) {
  const uint32_t term = load_u32(page_item(pages, array, item, sizeof term));
  insist(pages, term < pages->index->header->term_count);
  return pages->status == RDFCARD_OK ? term : 0;
}

Range page_range(PageCache *pages, size_t array, uint64_t item) {
  const uint64_t start = load_u64(page_item(pages, array, item, sizeof start));
  const uint64_t end = load_u64(page_item(pages, array, item + 1, sizeof end));
  /* The items of these lists are in the next array. */
  insist(pages, start <= end && end <= range_length(pages->index->arrays[array + 1]));
  return pages->status == RDFCARD_OK ? (Range){start, end} : (Range){0, 0};
}

Range view_members(const GraphView *view, uint32_t predicate, Direction direction) {
  const uint64_t *starts = view->graph->sides[direction].first_member;
  const uint32_t rank = graph_predicate_rank(view->graph, predicate);
  return rank == NONE ? (Range){0, 0} : (Range){starts[rank], starts[rank + 1]};
}

typedef uint32_t (*TermAt)(const GraphView *view, uint64_t place, Direction direction);

/* The place of a term in a sorted list, or the list's end. */
static inline uint64_t find_in(const GraphView *view, TermAt term_at, Range list,
                               Direction direction, uint32_t term) {
  for (Range rest = list; range_length(rest);) {
    const uint64_t middle = rest.start + range_length(rest) / 2;
    const uint32_t found = term_at(view, middle, direction);
    if (found == term) {
      return middle;
    }
    rest = found < term ? (Range){middle + 1, rest.end} : (Range){rest.start, middle};
  }
  return list.end;
}

Range view_neighbours(const GraphView *view, uint32_t node, uint32_t predicate,
                      Direction direction) {
  const Range groups = view_groups(view, node, direction);
  const uint64_t group = find_in(view, view_predicate, groups, direction, predicate);
  return group < groups.end ? view_ends(view, group, direction) : (Range){0, 0};
}

uint64_t view_degree(const GraphView *view, uint32_t node, Direction direction) {
  const Range groups = view_groups(view, node, direction);
  return range_length(groups) ? view_ends(view, groups.end - 1, direction).end -
                                    view_ends(view, groups.start, direction).start
                              : 0;
}

bool view_leads_to(const GraphView *view, Range ends, Direction direction, uint32_t node) {
  return find_in(view, view_end, ends, direction, node) < ends.end;
}

Quad view_quad(const GraphView *view, uint32_t number) {
  Quad quad = view->pages ? (Quad){0} : view->graph->dataset.quads[number];
  for (int position = 0; view->pages && position < QUAD_POSITIONS; position++) {
    const uint32_t term =
        load_u32(page_item(view->pages, ARRAY_QUADS,
                           (uint64_t)number * QUAD_POSITIONS + (uint64_t)position, sizeof term));
    insist(view->pages, term < dataset_term_count(view->graph));
    quad.at[position] = view->pages->status == RDFCARD_OK ? term : 0;
  }
  return quad;
}

Text view_term(const GraphView *view, uint32_t term) {
  PageCache *pages = view->pages;
  if (!pages) {
    return dataset_term(view->graph, term);
  }
  const uint32_t own_terms = view->graph->term_count;
  const size_t starts = term < own_terms ? ARRAY_TEXT_STARTS : ARRAY_DATASET_TEXT_STARTS;
  const Range bytes = page_range(pages, starts, term < own_terms ? term : term - own_terms);
  buffer_clear(&pages->text);
  for (uint64_t at = bytes.start; at < bytes.end; at++) {
    buffer_append(&pages->text, page_item(pages, starts + 1, at, 1), 1);
  }
  pages->status = pages->status != RDFCARD_OK ? pages->status : buffer_status(&pages->text);
  return buffer_text(&pages->text);
}

uint32_t view_term_place(const GraphView *view, Text text) {
  uint32_t low = 0;
  for (uint32_t high = view->graph->term_count; low < high;) {
    const uint32_t middle = low + (high - low) / 2;
    if (text_compare(view_term(view, middle), text) < 0) {
      low = middle + 1;
    } else {
      high = middle;
    }
  }
  return low;
}

uint32_t view_find_term(const GraphView *view, Text text) {
  const uint32_t place = view_term_place(view, text);
  return place < view->graph->term_count && text_equal(view_term(view, place), text) ? place : NONE;
}
