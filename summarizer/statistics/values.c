/* Sorts each relation's objects into classes, and takes the quantiles of numbers and dates. */
#include "summary/statistics/values.h"

#include "base/hash.h"
#include "rdf/term.h"
#include "summarizer/statistics/survey.h"

typedef struct {
  uint32_t relation;
  uint32_t mark;
  uint64_t triples;
  unsigned forms;     /* a bit for each LiteralType that all lexical forms so far have */
  KeyedVector values; /* and their triples */
} Class;

typedef struct {
  const Survey *survey;
  Interner marks;
  Interner keys; /* a relation and a mark */
  VECTOR(Class) classes;
  uint64_t *blank_subjects; /* by relation */
  Buffer mark;
} Sorter;

/* Plain strings that all look like numbers or dates get a histogram too, for casts and comparisons.
 */
static unsigned possible_forms(Text mark) {
  const Text typed = TEXT("\"^^<");
  if (text_starts_with(mark, typed)) {
    const LiteralType type = literal_type(text_slice(mark, typed.length, mark.length - 1));
    return type == TYPE_OTHER ? 0 : 1U << type;
  }
  return text_equal(mark, TEXT("\""))
             ? 1U << TYPE_INTEGER | 1U << TYPE_DECIMAL | 1U << TYPE_DATE | 1U << TYPE_DATE_TIME
             : 0;
}

static rdfcard_status find_class(Sorter *sorter, uint32_t relation, uint32_t mark, Class **class) {
  const uint64_t key = pack_pair(relation, mark);
  uint32_t number = 0;
  TRY(interner_add(&sorter->keys, (Text){(const char *)&key, sizeof key}, &number));
  if (number == sorter->classes.count) {
    const bool is_all = relation == sorter->survey->summary->relation_count;
    const unsigned forms = is_all ? 0 : possible_forms(interner_text(&sorter->marks, mark));
    TRY(VECTOR_PUSH(sorter->classes, (Class){.relation = relation, .mark = mark, .forms = forms}));
  }
  *class = &sorter->classes.items[number];
  return RDFCARD_OK;
}

/* One bad lexical form among typed literals is passed over; among strings it ends the histogram. */
static rdfcard_status add_value(Class *class, bool is_typed, Text form, uint64_t triples) {
  unsigned forms = 0;
  double value = 0;
  for (LiteralType type = TYPE_INTEGER; type < TYPE_OTHER; type++) {
    double parsed = 0;
    if ((class->forms >> type & 1) && literal_value(type, form, &parsed) && isfinite(parsed)) {
      forms |= 1U << type;
      value = parsed;
    }
  }
  class->forms = is_typed ? class->forms : forms;
  return forms ? VECTOR_PUSH(class->values, (Keyed){key_ascending(value), triples}) : RDFCARD_OK;
}

static rdfcard_status add_object(Sorter *sorter, uint32_t object) {
  const Survey *survey = sorter->survey;
  const Adjacency *side = &survey->graph->sides[IN];
  const Text text = graph_term(survey->graph, object);
  const Text suffix = term_is_literal(text) ? term_literal_suffix(text) : TEXT("");
  uint32_t mark = 0;
  Class *class = NULL;
  buffer_clear(&sorter->mark);
  buffer_append_char(&sorter->mark, text.bytes[0]);
  buffer_append_text(&sorter->mark, suffix);
  TRY(buffer_status(&sorter->mark));
  TRY(interner_add(&sorter->marks, buffer_text(&sorter->mark), &mark));
  for (uint64_t group = side->first_group[object]; group < side->first_group[object + 1]; group++) {
    const uint64_t triples = group_neighbours(side, group).count;
    TRY(find_class(sorter, survey_label(survey, side->predicates[group], IN) / 2, mark, &class));
    class->triples += triples;
    if (class->forms && text.length > suffix.length + 1) {
      TRY(add_value(class, suffix.length, text_slice(text, 1, text.length - suffix.length - 1),
                    triples));
    }
  }
  TRY(find_class(sorter, survey->summary->relation_count, mark, &class));
  class->triples += graph_degree(survey->graph, object, IN);
  return RDFCARD_OK;
}

static rdfcard_status sort_terms(Sorter *sorter) {
  const Survey *survey = sorter->survey;
  const Adjacency *side = &survey->graph->sides[OUT];
  const uint32_t all = survey->summary->relation_count;
  TRY_MEMORY(sorter->blank_subjects = NEW_ZEROED(uint64_t, (size_t)all + 1));
  for (uint32_t term = 0; term < survey->graph->term_count; term++) {
    TRY(graph_predicates_of(survey->graph, term, IN).count ? add_object(sorter, term) : RDFCARD_OK);
    const bool is_blank = graph_term(survey->graph, term).bytes[0] == '_';
    for (uint64_t group = side->first_group[term]; is_blank && group < side->first_group[term + 1];
         group++) {
      const uint64_t triples = group_neighbours(side, group).count;
      sorter->blank_subjects[survey_label(survey, side->predicates[group], OUT) / 2] += triples;
      sorter->blank_subjects[all] += triples;
    }
  }
  return RDFCARD_OK;
}

static void put_class(const Class *class, uint32_t mark, size_t most_quantiles, Buffer *out) {
  const KeyedVector *values = &class->values;
  const bool has_histogram = class->forms && values->count;
  put_varint(out, mark);
  put_varint(out, class->triples);
  put_varint(out, has_histogram ? (uint64_t)__builtin_ctz(class->forms) : TYPE_STRING);
  uint64_t total = 0;
  for (size_t i = 0; i < values->count; i++) {
    total += values->items[i].value;
  }
  const size_t count = has_histogram ? MAX(MIN(most_quantiles, total), 2) : 0;
  if (count) {
    put_varint(out, count * sizeof(double));
  }
  for (uint64_t i = 0, place = 0, before = 0; i < count; i++) {
    for (; (uint128)(before + values->items[place].value) * (count - 1) <= (uint128)(total - 1) * i;
         place++) {
      before += values->items[place].value;
    }
    const double value = key_value(values->items[place].key);
    buffer_append(out, &value, sizeof value);
  }
}

/* `order` has the classes by relation, the largest first. */
static rdfcard_status put_classes(const Sorter *sorter, const Keyed *order, size_t most,
                                  Buffer *out) {
  Interner used = {0};
  Buffer body = {0};
  rdfcard_status status = RDFCARD_OK;
  for (size_t start = 0, end = 0; start < sorter->classes.count; start = end) {
    while (end < sorter->classes.count &&
           pair_high(order[end].key) == pair_high(order[start].key)) {
      end++;
    }
    put_varint(&body, sorter->blank_subjects[pair_high(order[start].key)]);
    put_varint(&body, MIN(end - start, most));
    for (size_t i = start; i < MIN(end, start + most) && status == RDFCARD_OK; i++) {
      const Class *class = &sorter->classes.items[order[i].value];
      uint32_t mark = 0;
      status = interner_add(&used, interner_text(&sorter->marks, class->mark), &mark);
      put_class(class, mark, most + 1, &body);
    }
  }
  buffer_clear(out);
  put_varint(out, interner_count(&used));
  for (uint32_t mark = 0; mark < interner_count(&used); mark++) {
    put_text(out, interner_text(&used, mark));
  }
  buffer_append_text(out, interner_count(&used) ? buffer_text(&body) : TEXT(""));
  status = status != RDFCARD_OK ? status : buffer_status(&body);
  interner_free(&used);
  buffer_free(&body);
  return status;
}

static rdfcard_status put_within_room(const Sorter *sorter, size_t room, Buffer *out) {
  enum {
    MOST_DETAIL = 128 /* classes of a relation, and steps of a histogram */
  };
  Keyed *order = NEW_ARRAY(Keyed, sorter->classes.count);
  TRY_MEMORY(order);
  for (size_t i = 0; i < sorter->classes.count; i++) {
    const Class *class = &sorter->classes.items[i];
    sort_keyed(class->values.items, class->values.count);
    order[i] =
        (Keyed){pack_pair(class->relation, pair_high(key_descending((double)class->triples))), i};
  }
  sort_keyed(order, sorter->classes.count);
  rdfcard_status status = put_classes(sorter, order, MOST_DETAIL, out);
  for (size_t most = MOST_DETAIL; status == RDFCARD_OK && out->length > room && most;) {
    most /= 2;
    status = put_classes(sorter, order, most, out);
  }
  free(order);
  return status;
}

rdfcard_status put_values(const Survey *survey, size_t room, Buffer *out) {
  Sorter sorter = {.survey = survey};
  rdfcard_status status = sort_terms(&sorter);
  status = status != RDFCARD_OK ? status : put_within_room(&sorter, room, out);
  for (size_t i = 0; i < sorter.classes.count; i++) {
    VECTOR_FREE(sorter.classes.items[i].values);
  }
  VECTOR_FREE(sorter.classes);
  interner_free(&sorter.marks);
  interner_free(&sorter.keys);
  buffer_free(&sorter.mark);
  free(sorter.blank_subjects);
  return status;
}
