/* A picture from a summary alone. Its buckets are too many to show, so like ones share a box. */
#include "explorer/pictures/picture.h"
#include "rdf/term.h"
#include "summary/summary.h"

/* A bucket's kind is its main class, or without one its main predicate. Both are buckets too. */
typedef struct {
  uint32_t kind; /* NONE for a bucket without triples of its own */
  uint64_t support;
  uint64_t members; /* of a class */

  /* Of the buckets that have this one as their kind. */
  uint64_t triples;
  uint32_t nodes;
  uint32_t box;
} BucketFacts;

typedef struct {
  const Summary *summary;
  Picture picture;
  EdgeVector edges;
  BucketFacts *facts;
  Text *names;
  KeyedVector ranked;
  uint32_t type; /* the bucket of rdf:type, or NONE */
} Painter;

static bool states_class(const Painter *work, const Edge *edge) {
  return edge->at[PREDICATE] == work->type && work->names[edge->at[OBJECT]].length;
}

/* Of the classes that most of a bucket has, the rarest says most. */
static void find_kinds(Painter *work) {
  const Edge *const end = work->edges.items + work->edges.count;
  for (const Edge *edge = work->edges.items; edge < end; edge++) {
    work->facts[edge->at[OBJECT]].members += states_class(work, edge) ? edge->weight : 0;
  }
  for (const Edge *edge = work->edges.items; edge < end; edge++) {
    BucketFacts *facts = &work->facts[edge->at[SUBJECT]];
    const bool is_class = states_class(work, edge) &&
                          2 * edge->weight > work->summary->bucket_sizes[edge->at[SUBJECT]];
    const uint64_t support = is_class ? ~work->facts[edge->at[OBJECT]].members : edge->weight;
    if (support > facts->support) {
      facts->support = support;
      facts->kind = edge->at[is_class ? OBJECT : PREDICATE];
    }
  }
}

static rdfcard_status choose_boxes(Painter *work, size_t most) {
  Picture *picture = &work->picture;
  for (size_t i = 0; i < work->edges.count; i++) {
    const Edge *edge = &work->edges.items[i];
    work->facts[work->facts[edge->at[SUBJECT]].kind].triples += edge->weight;
  }
  for (uint32_t bucket = 0; bucket < work->summary->bucket_count; bucket++) {
    const BucketFacts *facts = &work->facts[bucket];
    if (facts->kind != NONE) {
      work->facts[facts->kind].nodes += work->summary->bucket_sizes[bucket];
    }
    TRY(facts->triples ? VECTOR_PUSH(work->ranked, (Keyed){~facts->triples, bucket}) : RDFCARD_OK);
  }
  sort_keyed(work->ranked.items, work->ranked.count);
  for (uint32_t i = 0; i < work->ranked.count; i++) {
    const uint32_t kind = (uint32_t)work->ranked.items[i].value;
    BucketFacts *facts = &work->facts[kind];
    facts->box = i < most ? i : NONE;
    picture->hidden_boxes += i >= most;
    picture->hidden_triples += i < most ? 0 : facts->triples;
    TRY(i < most ? VECTOR_PUSH(picture->boxes, (Box){kind, facts->nodes, NONE}) : RDFCARD_OK);
    TRY(i < most && facts->members
            ? VECTOR_PUSH(picture->lines, (PictureLine){i, LINE_TITLE, kind, NONE, 0, 0})
            : RDFCARD_OK);
  }
  return RDFCARD_OK;
}

static uint32_t box_of(const Painter *work, uint32_t bucket) {
  const uint32_t kind = work->facts[bucket].kind;
  return kind == NONE ? NONE : work->facts[kind].box;
}

/* Each edge becomes a line without a count, so that sorting brings equal ones together. Its weight
 * waits in `distinct`. */
static rdfcard_status add_lines(Painter *work) {
  Picture *picture = &work->picture;
  for (size_t i = 0; i < work->edges.count; i++) {
    const Edge *edge = &work->edges.items[i];
    const bool is_class = states_class(work, edge);
    const bool is_leaf = work->facts[edge->at[OBJECT]].kind == NONE;
    const PictureLine line = {box_of(work, edge->at[SUBJECT]),
                              is_class  ? LINE_CLASS
                              : is_leaf ? LINE_ATTRIBUTE
                                        : LINE_LINK,
                              edge->at[is_class ? OBJECT : PREDICATE],
                              is_class ? NONE : box_of(work, edge->at[OBJECT]),
                              0,
                              edge->weight};
    TRY(line.box == NONE ? RDFCARD_OK : VECTOR_PUSH(picture->lines, line));
  }
  picture_sort_lines(picture);
  PictureLine *lines = picture->lines.items;
  size_t count = 0;
  for (size_t i = 0; i < picture->lines.count; i++) {
    const PictureLine line = lines[i];
    const PictureLine *last = &lines[count ? count - 1 : 0];
    if (!count || last->box != line.box || last->kind != line.kind || last->term != line.term ||
        last->target != line.target) {
      lines[count++] = (PictureLine){line.box, line.kind, line.term, line.target, 0, 0};
    }
    lines[count - 1].count += line.distinct;
  }
  picture->lines.count = count;
  picture_sort_lines(picture);
  return RDFCARD_OK;
}

static rdfcard_status draw(Painter *work, const rdfcard_draw_options *theirs, Buffer *dot,
                           rdfcard_error *error) {
  const Summary *summary = work->summary;
  rdfcard_draw_options options;
  TRY(sized_read(&options, sizeof options, theirs, error));
  if (options.boxes > MOST_BOXES) {
    return FAIL(error, RDFCARD_ERR_ARGUMENT, "a picture has at most %d boxes", MOST_BOXES);
  }
  TRY_MEMORY((work->facts = NEW_ZEROED(BucketFacts, summary->bucket_count)) &&
             (work->names = NEW_ARRAY(Text, summary->bucket_count)));
  for (uint32_t bucket = 0; bucket < summary->bucket_count; bucket++) {
    work->facts[bucket].kind = NONE;
    work->names[bucket] = summary->relation_of[bucket] == NONE ? TEXT("") : TEXT("_:several");
  }
  for (const Name *name = summary->names; name < summary->names + summary->name_count; name++) {
    if (summary->bucket_sizes[name->bucket] == 1) {
      work->names[name->bucket] = name->text;
      work->type = text_equal(name->text, RDF_TERM("type")) ? name->bucket : work->type;
    }
  }
  work->picture =
      (Picture){.names = work->names, .method = summary->method, .triples = summary->triple_count};
  TRY(summary_list_edges(summary, &work->edges));
  find_kinds(work);
  TRY(choose_boxes(work, options.boxes ? options.boxes : USUAL_BOXES));
  TRY(add_lines(work));
  TRY(picture_write_dot(&work->picture, dot));
  buffer_append_char(dot, '\0');
  return buffer_status(dot);
}

rdfcard_status rdfcard_summary_draw(const rdfcard_summary *summary,
                                    const rdfcard_draw_options *options, char **dot,
                                    rdfcard_error *error) {
  error_clear(error);
  CLEAR_RESULT(dot);
  if (!summary || !dot) {
    return error_finish(error, RDFCARD_ERR_ARGUMENT);
  }
  Painter work = {summary, .type = NONE};
  Buffer text = {0};
  const rdfcard_status status = draw(&work, options, &text, error);
  picture_free(&work.picture);
  VECTOR_FREE(work.edges);
  VECTOR_FREE(work.ranked);
  free(work.facts);
  free(work.names);
  if (status == RDFCARD_OK) {
    *dot = text.bytes;
  } else {
    buffer_free(&text);
  }
  return error_finish(error, status);
}
