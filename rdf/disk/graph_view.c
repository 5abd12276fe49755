/* Pages are copied, since those of a mapped file would count as the process's memory. */
#include "rdf/disk/graph_view.h"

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

rdfcard_status probe_open(GraphProbe *probe, const IndexFile *index, size_t cache_bytes) {
  *probe = (GraphProbe){index->outline, NEW_ZEROED(PageCache, 1)};
  PageCache *pages = probe->pages;
  TRY_MEMORY(pages);
  pages->index = index;
  pages->count = MIN(cache_bytes, 2 * index->file->size) / PAGE_SIZE + 1;
  TRY_MEMORY(pages->held = NEW_ZEROED(uint64_t, pages->count));
  TRY_MEMORY(pages->bytes = NEW_ARRAY(uint8_t, pages->count * PAGE_SIZE));
  return RDFCARD_OK;
}

rdfcard_status probe_fork(const GraphProbe *probe, unsigned shares, GraphProbe *fork) {
  *fork = *probe;
  return probe->pages
             ? probe_open(fork, probe->pages->index, probe->pages->count * PAGE_SIZE / shares)
             : RDFCARD_OK;
}

rdfcard_status probe_status(const GraphProbe *probe, rdfcard_error *error) {
  const rdfcard_status status = probe->pages ? probe->pages->status : RDFCARD_OK;
  if (status != RDFCARD_OK && error) {
    *error = probe->pages->error;
  }
  return status;
}

void probe_close(GraphProbe *probe) {
  if (probe->pages) {
    free(probe->pages->held);
    free(probe->pages->bytes);
    buffer_free(&probe->pages->text);
    free(probe->pages);
  }
  *probe = (GraphProbe){0};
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
  insist(pages, term < pages->index->outline->term_count);
  return pages->status == RDFCARD_OK ? term : 0;
}

Range page_range(PageCache *pages, size_t array, uint64_t item) {
  const uint64_t start = load_u64(page_item(pages, array, item, sizeof start));
  const uint64_t end = load_u64(page_item(pages, array, item + 1, sizeof end));
  /* The items of these lists are in the next array. */
  insist(pages, start <= end && end <= range_length(pages->index->arrays[array + 1]));
  return pages->status == RDFCARD_OK ? (Range){start, end} : (Range){0, 0};
}

Range probe_members(const GraphProbe *probe, uint32_t predicate, Direction direction) {
  const uint64_t *starts = probe->graph->sides[direction].first_member;
  const uint32_t rank = graph_predicate_rank(probe->graph, predicate);
  return rank == NONE ? (Range){0, 0} : (Range){starts[rank], starts[rank + 1]};
}

typedef uint32_t (*TermAt)(const GraphProbe *probe, uint64_t place, Direction direction);

/* The place of a term in a sorted list, or the list's end. */
static inline uint64_t find_in(const GraphProbe *probe, TermAt term_at, Range list,
                               Direction direction, uint32_t term) {
  for (Range rest = list; range_length(rest);) {
    const uint64_t middle = rest.start + range_length(rest) / 2;
    const uint32_t found = term_at(probe, middle, direction);
    if (found == term) {
      return middle;
    }
    rest = found < term ? (Range){middle + 1, rest.end} : (Range){rest.start, middle};
  }
  return list.end;
}

Range probe_neighbours(const GraphProbe *probe, uint32_t node, uint32_t predicate,
                       Direction direction) {
  const Range groups = probe_groups(probe, node, direction);
  const uint64_t group = find_in(probe, probe_predicate, groups, direction, predicate);
  return group < groups.end ? probe_ends(probe, group, direction) : (Range){0, 0};
}

uint64_t probe_degree(const GraphProbe *probe, uint32_t node, Direction direction) {
  const Range groups = probe_groups(probe, node, direction);
  return range_length(groups) ? probe_ends(probe, groups.end - 1, direction).end -
                                    probe_ends(probe, groups.start, direction).start
                              : 0;
}

bool probe_leads_to(const GraphProbe *probe, Range ends, Direction direction, uint32_t node) {
  return find_in(probe, probe_end, ends, direction, node) < ends.end;
}

Text probe_term(const GraphProbe *probe, uint32_t term) {
  PageCache *pages = probe->pages;
  if (!pages) {
    return graph_term(probe->graph, term);
  }
  const Range bytes = page_range(pages, ARRAY_TEXT_STARTS, term);
  buffer_clear(&pages->text);
  for (uint64_t at = bytes.start; at < bytes.end; at++) {
    buffer_append(&pages->text, page_item(pages, ARRAY_TEXT, at, 1), 1);
  }
  pages->status = pages->status != RDFCARD_OK ? pages->status : buffer_status(&pages->text);
  return buffer_text(&pages->text);
}

uint32_t probe_term_place(const GraphProbe *probe, Text text) {
  uint32_t low = 0;
  for (uint32_t high = probe->graph->term_count; low < high;) {
    const uint32_t middle = low + (high - low) / 2;
    if (text_compare(probe_term(probe, middle), text) < 0) {
      low = middle + 1;
    } else {
      high = middle;
    }
  }
  return low;
}

uint32_t probe_find_term(const GraphProbe *probe, Text text) {
  const uint32_t place = probe_term_place(probe, text);
  return place < probe->graph->term_count && text_equal(probe_term(probe, place), text) ? place
                                                                                        : NONE;
}
