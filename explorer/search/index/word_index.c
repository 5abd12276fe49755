#include "explorer/search/index/word_index.h"

#include "base/unicode.h"
#include "explorer/search/index/words.h"

static rdfcard_status keep_parts(WordIndex *index, const WordIndex *earlier,
                                 const uint32_t *later_term, U64Vector *pairs) {
  for (uint32_t old = 0; old < interner_count(&earlier->parts); old++) {
    const TermList terms = grouping_list(&earlier->terms, old);
    uint32_t part = NONE;
    for (size_t i = 0; i < terms.count; i++) {
      if (later_term[terms.items[i]] != NONE) {
        TRY(part == NONE ? interner_add(&index->parts, interner_text(&earlier->parts, old), &part)
                         : RDFCARD_OK);
        TRY(VECTOR_PUSH(*pairs, pack_pair(part, later_term[terms.items[i]])));
      }
    }
  }
  return RDFCARD_OK;
}

static rdfcard_status add_parts(WordIndex *index, Text folded, uint32_t term, U64Vector *pairs) {
  for (size_t start = 0, end = 0; start < folded.length; start = ++end) {
    while (!is_part_end(folded, end)) {
      end++;
    }
    uint32_t part = 0;
    TRY(interner_add(&index->parts, text_slice(folded, start, end), &part));
    TRY(VECTOR_PUSH(*pairs, pack_pair(part, term)));
  }
  return RDFCARD_OK;
}

static rdfcard_status make(WordIndex *index, const WordIndex *earlier, const Difference *difference,
                           U64Vector *pairs, Buffer *folded) {
  TRY(earlier ? keep_parts(index, earlier, difference->later_term, pairs) : RDFCARD_OK);
  for (uint32_t term = 0; term < difference->after->term_count; term++) {
    if (!earlier || difference->earlier_term[term] == NONE) {
      TRY(fold_term(graph_term(difference->after, term), folded));
      TRY(add_parts(index, buffer_text(folded), term, pairs));
    }
  }
  pairs->count = sort_distinct_u64(pairs->items, pairs->count);
  return lists_build(&index->terms, pairs, interner_count(&index->parts));
}

rdfcard_status word_index_make(WordIndex *index, const WordIndex *earlier,
                               const Difference *difference) {
  U64Vector pairs = {0};
  Buffer folded = {0};
  const rdfcard_status status = make(index, earlier, difference, &pairs, &folded);
  VECTOR_FREE(pairs);
  buffer_free(&folded);
  return status;
}

void word_index_put(const WordIndex *index, Buffer *out) {
  put_varint(out, interner_count(&index->parts));
  for (uint32_t part = 0; part < interner_count(&index->parts); part++) {
    put_text(out, interner_text(&index->parts, part));
  }
  lists_put(&index->terms, interner_count(&index->parts), out);
}

rdfcard_status word_index_take(WordIndex *index, uint32_t term_count, Decoder *in) {
  const uint32_t count = take_count(in);
  for (uint32_t i = 0, part = 0; i < count && !in->failed; i++) {
    TRY(interner_add(&index->parts, take_text(in), &part));
    in->failed |= part != i;
  }
  return lists_take(&index->terms, count, term_count, in);
}

/* A stretch of a keyword that is a part of some terms. */
typedef struct {
  size_t start;
  size_t end;
  TermList terms;
} Stretch;

typedef struct {
  VECTOR(Stretch) stretches;
  U64Vector costs; /* by byte of the keyword: the terms of the stretches that cover it */
  Buffer folded;
} Lookup;

static bool may_end_part(Text keyword, size_t at) {
  return !at || at == keyword.length || !is_digit((uint8_t)keyword.bytes[at - 1]) ||
         !is_digit((uint8_t)keyword.bytes[at]);
}

static rdfcard_status find_stretches(const WordIndex *index, Text keyword, Lookup *lookup) {
  TRY(VECTOR_RESERVE(lookup->costs, keyword.length));
  memset(lookup->costs.items, 0, keyword.length * sizeof *lookup->costs.items);
  for (size_t start = 0; start < keyword.length; start++) {
    for (size_t end = start + 1; may_end_part(keyword, start) && !is_part_end(keyword, end - 1);
         end++) {
      const uint32_t part = interner_find(&index->parts, text_slice(keyword, start, end));
      if (part != NONE && may_end_part(keyword, end)) {
        const Stretch stretch = {start, end, grouping_list(&index->terms, part)};
        TRY(VECTOR_PUSH(lookup->stretches, stretch));
        for (size_t at = start; at < end; at++) {
          lookup->costs.items[at] += stretch.terms.count;
        }
      }
    }
  }
  return RDFCARD_OK;
}

/* However a term spells the keyword, one of its parts covers any given byte. So the candidates are
 * the terms of the stretches over the cheapest byte. */
static rdfcard_status find(const WordIndex *index, const Graph *graph, Text keyword, Lookup *lookup,
                           U32Vector *terms) {
  TRY(find_stretches(index, keyword, lookup));
  size_t cheapest = 0;
  for (size_t at = 1; at < keyword.length; at++) {
    if (!is_part_end(keyword, at) && lookup->costs.items[at] < lookup->costs.items[cheapest]) {
      cheapest = at;
    }
  }
  for (size_t i = 0; i < lookup->stretches.count; i++) {
    const Stretch stretch = lookup->stretches.items[i];
    const bool is_whole = stretch.end - stretch.start == keyword.length;
    for (size_t j = 0;
         j < stretch.terms.count && stretch.start <= cheapest && cheapest < stretch.end; j++) {
      const uint32_t term = stretch.terms.items[j];
      TRY(is_whole ? RDFCARD_OK : fold_term(graph_term(graph, term), &lookup->folded));
      if (is_whole || folded_has(buffer_text(&lookup->folded), keyword)) {
        TRY(VECTOR_PUSH(*terms, term));
      }
    }
  }
  terms->count = sort_distinct_u32(terms->items, terms->count);
  return RDFCARD_OK;
}

rdfcard_status word_index_find(const WordIndex *index, const Graph *graph, Text keyword,
                               U32Vector *terms) {
  Lookup lookup = {0};
  terms->count = 0;
  const rdfcard_status status = find(index, graph, keyword, &lookup, terms);
  VECTOR_FREE(lookup.stretches);
  VECTOR_FREE(lookup.costs);
  buffer_free(&lookup.folded);
  return status;
}

void word_index_free(WordIndex *index) {
  interner_free(&index->parts);
  grouping_free(&index->terms);
}
