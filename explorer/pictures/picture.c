#include "explorer/pictures/picture.h"

#include "rdf/term.h"
#include "summarizer/quotients/hierarchy.h"
#include "summarizer/quotients/quotients.h"
#include "summarizer/quotients/shortcut.h"

#include <math.h>

enum {
  SMALLEST_SHARE = 5000 /* a group in fewer than one triple of so many gets no box */
};

typedef struct {
  uint64_t outgoing;
  uint64_t incoming;
  uint32_t box; /* or NONE */
  bool has_implied;
} BucketFacts;

typedef struct {
  const Build *build;
  const Graph *graph;
  Picture *picture;
  Buckets buckets;
  Buckets schema; /* NONE for a data node */
  Quotient quotient;
  Grouping members;
  EdgeVector implied;
  BucketFacts *facts;
  KeyedVector ranked;
  U64Vector pairs; /* of one box: predicates and objects */
  U32Vector classes;
  Hierarchy hierarchy;
} Painter;

static bool is_schema(const Painter *work, uint32_t term) {
  return work->schema.bucket_of[term] != NONE;
}

static BucketFacts *facts_of(const Painter *work, uint32_t term) {
  return &work->facts[work->buckets.bucket_of[term]];
}

static bool is_leaf(const Painter *work, uint32_t term) {
  return !graph_degree(work->graph, term, OUT) && !facts_of(work, term)->has_implied;
}

static bool is_always_inlined(const Painter *work, uint32_t term) {
  return is_schema(work, term) || term_is_literal(graph_term(work->graph, term)) ||
         (!facts_of(work, term)->outgoing && !facts_of(work, term)->has_implied);
}

static rdfcard_status choose_boxes(Painter *work, size_t most) {
  Picture *picture = work->picture;
  for (uint32_t term = 0; term < work->graph->term_count; term++) {
    const uint64_t outgoing = graph_degree(work->graph, term, OUT);
    *(is_schema(work, term) ? &picture->schema_triples : &facts_of(work, term)->outgoing) +=
        outgoing;
    facts_of(work, term)->incoming +=
        is_schema(work, term) ? 0 : graph_degree(work->graph, term, IN);
  }
  for (size_t i = 0; i < work->implied.count; i++) {
    const TermList members = grouping_list(&work->members, work->implied.items[i].at[SUBJECT]);
    work->facts[work->implied.items[i].at[SUBJECT]].has_implied |=
        members.count && !is_schema(work, members.items[0]);
  }
  for (uint32_t bucket = 0; bucket < work->buckets.count; bucket++) {
    BucketFacts *facts = &work->facts[bucket];
    facts->box = NONE;
    /* A hub has many triples, but shows little of the structure. */
    const double size = (double)(facts->outgoing + facts->incoming) *
                        sqrt((double)grouping_list(&work->members, bucket).count);
    TRY(facts->outgoing || facts->has_implied
            ? VECTOR_PUSH(work->ranked, (Keyed){key_descending(size), bucket})
            : RDFCARD_OK);
  }
  sort_keyed(work->ranked.items, work->ranked.count);
  for (uint32_t i = 0; i < work->ranked.count; i++) {
    const uint32_t bucket = (uint32_t)work->ranked.items[i].value;
    const uint64_t triples = work->facts[bucket].outgoing + work->facts[bucket].incoming;
    if (picture->boxes.count < most &&
        (!i || triples >= work->graph->triple_count / SMALLEST_SHARE)) {
      work->facts[bucket].box = (uint32_t)picture->boxes.count;
      TRY(VECTOR_PUSH(picture->boxes, (Box){bucket, 0, NONE}));
    } else {
      picture->hidden_boxes++;
      picture->hidden_triples += work->facts[bucket].outgoing;
    }
  }
  return RDFCARD_OK;
}

/* Adds to a line among those from `first` on, or makes it. */
static rdfcard_status add_to_line(Picture *picture, size_t first, PictureLine line) {
  for (size_t i = first; i < picture->lines.count; i++) {
    PictureLine *known = &picture->lines.items[i];
    if (known->box == line.box && known->kind == line.kind && known->term == line.term &&
        known->target == line.target) {
      known->count += line.count;
      known->distinct += line.distinct;
      return RDFCARD_OK;
    }
  }
  return VECTOR_PUSH(picture->lines, line);
}

/* The pairs have one predicate, and ascend. */
static rdfcard_status describe_property(Painter *work, uint32_t box, const uint64_t *pairs,
                                        size_t count) {
  const uint32_t predicate = pair_high(pairs[0]);
  const bool is_type = work->quotient.word_of[predicate] == WORD_TYPE;
  const size_t first = work->picture->lines.count;
  bool has_only_leaves = true;
  for (size_t i = 0; i < count; i++) {
    has_only_leaves &= is_leaf(work, pair_low(pairs[i]));
  }
  for (size_t start = 0, end = 0; start < count; start = end) {
    const uint32_t object = pair_low(pairs[start]);
    while (end < count && pairs[end] == pairs[start]) {
      end++;
    }
    const bool is_inlined = has_only_leaves || is_always_inlined(work, object);
    const PictureLine line = {box,         is_inlined ? LINE_ATTRIBUTE : LINE_LINK,
                              predicate,   is_inlined ? NONE : facts_of(work, object)->box,
                              end - start, 1};
    if (is_type) {
      TRY(VECTOR_PUSH(work->picture->lines,
                      (PictureLine){box, LINE_CLASS, object, NONE, end - start, 0}));
    } else {
      TRY(add_to_line(work->picture, first, line));
    }
  }
  return RDFCARD_OK;
}

static rdfcard_status add_titles(Painter *work, uint32_t box) {
  const TypeGrouping grouping = work->build->method->quotient.types;
  const TermList stated = graph_neighbours(work->graph, work->picture->boxes.items[box].example,
                                           work->quotient.words.terms[WORD_TYPE], OUT);
  work->classes.count = 0;
  for (size_t i = 0; i < stated.count && grouping != TYPES_LAST; i++) {
    TRY(VECTOR_PUSH(work->classes, stated.items[i]));
  }
  TRY(grouping == TYPES_MOST_GENERAL ? hierarchy_most_general(&work->hierarchy, &work->classes)
                                     : RDFCARD_OK);
  TRY(grouping == TYPES_LOWEST_BRANCHING
          ? hierarchy_lowest_branching(&work->hierarchy, &work->classes)
          : RDFCARD_OK);
  for (size_t i = 0; i < work->classes.count; i++) {
    /* The rarest class says most, so it comes first. */
    const uint32_t class = work->classes.items[i];
    TRY(VECTOR_PUSH(work->picture->lines, (PictureLine){box, LINE_TITLE, class, NONE,
                                                        ~graph_degree(work->graph, class, IN), 0}));
  }
  return RDFCARD_OK;
}

static uint64_t degree_of(const Graph *graph, uint32_t node) {
  return graph_degree(graph, node, OUT) + graph_degree(graph, node, IN);
}

static rdfcard_status describe_box(Painter *work, uint32_t number) {
  Box *box = &work->picture->boxes.items[number];
  const Adjacency *out = &work->graph->sides[OUT];
  const TermList members = grouping_list(&work->members, box->bucket);
  U64Vector *pairs = &work->pairs;
  pairs->count = 0;
  for (const uint32_t *node = members.items; node < members.items + members.count; node++) {
    if (is_schema(work, *node)) {
      continue;
    }
    box->example =
        !box->nodes++ || degree_of(work->graph, *node) > degree_of(work->graph, box->example)
            ? *node
            : box->example;
    for (uint64_t group = out->first_group[*node]; group < out->first_group[*node + 1]; group++) {
      const TermList objects = group_neighbours(out, group);
      for (size_t i = 0; i < objects.count; i++) {
        TRY(VECTOR_PUSH(*pairs, pack_pair(out->predicates[group], objects.items[i])));
      }
    }
  }
  sort_u64(pairs->items, pairs->count);
  for (size_t start = 0, end = 0; start < pairs->count; start = end) {
    while (end < pairs->count && pair_high(pairs->items[end]) == pair_high(pairs->items[start])) {
      end++;
    }
    TRY(describe_property(work, number, pairs->items + start, end - start));
  }
  return add_titles(work, number);
}

static rdfcard_status add_implied(Painter *work, Edge edge) {
  const uint32_t box = work->facts[edge.at[SUBJECT]].box;
  const TermList objects = grouping_list(&work->members, edge.at[OBJECT]);
  if (box == NONE || !objects.count) {
    return RDFCARD_OK;
  }
  const uint32_t object = objects.items[objects.count - 1];
  const uint32_t predicate = edge.at[PREDICATE] == NONE
                                 ? NONE
                                 : grouping_list(&work->members, edge.at[PREDICATE]).items[0];
  if (predicate == NONE || work->quotient.word_of[predicate] == WORD_TYPE) {
    return add_to_line(work->picture, 0, (PictureLine){box, LINE_CLASS, object, NONE, 0, 0});
  }
  bool is_inlined = is_always_inlined(work, object);
  for (size_t i = 0; i < work->picture->lines.count; i++) {
    const PictureLine *line = &work->picture->lines.items[i];
    is_inlined |= line->box == box && line->kind == LINE_ATTRIBUTE && line->term == predicate;
  }
  return add_to_line(work->picture, 0,
                     (PictureLine){box, is_inlined ? LINE_ATTRIBUTE : LINE_LINK, predicate,
                                   is_inlined ? NONE : work->facts[edge.at[OBJECT]].box, 0, 0});
}

static int compare_lines(const void *first, const void *second) {
  const PictureLine *a = first;
  const PictureLine *b = second;
  const uint64_t keys[][2] = {{a->box, b->box},
                              {a->kind, b->kind},
                              {b->count, a->count},
                              {a->term, b->term},
                              {a->target, b->target}};
  size_t i = 0;
  while (i + 1 < COUNT_OF(keys) && keys[i][0] == keys[i][1]) {
    i++;
  }
  return (keys[i][0] > keys[i][1]) - (keys[i][0] < keys[i][1]);
}

void picture_sort_lines(Picture *picture) {
  if (picture->lines.count) {
    qsort(picture->lines.items, picture->lines.count, sizeof(PictureLine), compare_lines);
  }
}

static rdfcard_status paint(Painter *work, bool rdfs, size_t most_boxes) {
  const uint32_t terms = work->graph->term_count;
  Picture *picture = work->picture;
  TRY_MEMORY(!rdfs || (work->buckets.bucket_of = NEW_ARRAY(uint32_t, terms)));
  TRY(rdfs ? shortcut_summarize(work->build, &work->buckets, &work->implied)
           : build_buckets(work->build, &work->buckets));
  TRY_MEMORY(work->schema.bucket_of = NEW_ARRAY(uint32_t, terms));
  TRY_MEMORY(work->facts = NEW_ZEROED(BucketFacts, work->buckets.count));
  TRY(quotient_start(&work->quotient, work->build, &work->schema));
  TRY(hierarchy_build(work->graph, &work->hierarchy));
  TRY(grouping_build(&work->members, work->buckets.bucket_of, terms, work->buckets.count));
  TRY(choose_boxes(work, most_boxes));
  for (uint32_t box = 0; box < picture->boxes.count; box++) {
    TRY(describe_box(work, box));
  }
  for (size_t i = 0; i < work->implied.count; i++) {
    TRY(add_implied(work, work->implied.items[i]));
  }
  picture_sort_lines(picture);
  return RDFCARD_OK;
}

rdfcard_status picture_make(const Build *build, bool rdfs, size_t most_boxes, Picture *picture) {
  *picture = (Picture){.graph = build->graph,
                       .method = build->method->name,
                       .triples = build->graph->triple_count,
                       .has_implied = rdfs};
  Painter work = {build, build->graph, .picture = picture};
  const rdfcard_status status = paint(&work, rdfs, most_boxes);
  free(work.buckets.bucket_of);
  free(work.schema.bucket_of);
  free(work.facts);
  quotient_free(&work.quotient);
  hierarchy_free(&work.hierarchy);
  grouping_free(&work.members);
  VECTOR_FREE(work.implied);
  VECTOR_FREE(work.ranked);
  VECTOR_FREE(work.pairs);
  VECTOR_FREE(work.classes);
  return status;
}

void picture_free(Picture *picture) {
  VECTOR_FREE(picture->boxes);
  VECTOR_FREE(picture->lines);
}
