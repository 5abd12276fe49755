/* Sorts each relation's objects into classes, and takes the quantiles of numbers and dates. */
#include "summary/statistics/values.h"

#include "rdf/term.h"
#include "summarizer/statistics/analysis.h"

typedef struct {
  uint32_t relation;
  uint32_t mark;
  uint64_t triples;
  unsigned forms;     /* a bit for each LiteralType that all lexical forms so far have */
  KeyedVector values; /* and their triples */
} Class;

struct ValueTally {
  const Analysis *analysis;
  Interner marks;
  Interner keys; /* a relation and a mark */
  VECTOR(Class) classes;
  uint32_t *latest_class;   /* by relation; or NONE */
  uint64_t *blank_subjects; /* by relation */
  Buffer mark;              /* the latest */
  uint32_t mark_number;
};

/* Shards pass on about so many values of a class, evenly spaced. */
enum {
  VALUES_KEPT = 2048
};

/* Plain strings that all look like numbers or dates get a histogram too, for casts and comparisons.
 */
static unsigned possible_forms(Text mark) {
  const Text typed = TEXT("\"^^<");
  if (text_starts_with(mark, typed)) {
    const LiteralType type = literal_type(text_slice(mark, typed.length, mark.length - 1));
    return (1U << type) % (1U << HISTOGRAM_TYPES);
  }
  return text_equal(mark, TEXT("\""))
             ? 1U << TYPE_INTEGER | 1U << TYPE_DECIMAL | 1U << TYPE_DATE | 1U << TYPE_DATE_TIME
             : 0;
}

static rdfcard_status find_class(ValueTally *tally, uint32_t relation, uint32_t mark,
                                 Class **class) {
  const uint64_t key = pack_pair(relation, mark);
  uint32_t number = tally->latest_class[relation];
  if (number == NONE || tally->classes.items[number].mark != mark) {
    TRY(interner_add(&tally->keys, (Text){(const char *)&key, sizeof key}, &number));
    tally->latest_class[relation] = number;
  }
  if (number == tally->classes.count) {
    const bool is_all = relation == tally->analysis->summary->relation_count;
    const unsigned forms = is_all ? 0 : possible_forms(interner_text(&tally->marks, mark));
    TRY(VECTOR_PUSH(tally->classes, (Class){.relation = relation, .mark = mark, .forms = forms}));
  }
  *class = &tally->classes.items[number];
  return RDFCARD_OK;
}

/* One bad lexical form among typed literals is passed over; among strings it ends the histogram. */
static rdfcard_status add_value(Class *class, bool is_typed, Text form, uint64_t triples) {
  unsigned forms = 0;
  double value = 0;
  for (LiteralType type = TYPE_INTEGER; type <= TYPE_YEAR; type++) {
    double parsed = 0;
    if ((class->forms >> type & 1) && literal_value(type, form, &parsed) && isfinite(parsed)) {
      forms |= 1U << type;
      value = parsed;
    }
  }
  class->forms = is_typed ? class->forms : forms;
  return forms ? VECTOR_PUSH(class->values, (Keyed){key_ascending(value), triples}) : RDFCARD_OK;
}

static rdfcard_status take_mark(ValueTally *tally, char initial, Text suffix) {
  const Text latest = buffer_text(&tally->mark);
  if (latest.length && latest.bytes[0] == initial &&
      text_equal(text_slice(latest, 1, latest.length), suffix)) {
    return RDFCARD_OK;
  }
  buffer_clear(&tally->mark);
  buffer_append_char(&tally->mark, initial);
  buffer_append_text(&tally->mark, suffix);
  TRY(buffer_status(&tally->mark));
  return interner_add(&tally->marks, buffer_text(&tally->mark), &tally->mark_number);
}

static rdfcard_status add_object(ValueTally *tally, const Graph *graph, uint32_t object) {
  const Analysis *analysis = tally->analysis;
  const Adjacency *side = &graph->sides[IN];
  const Text text = graph_term(graph, object);
  const Text suffix = term_is_literal(text) ? term_literal_suffix(text) : TEXT("");
  TRY(take_mark(tally, term_mark(text), suffix));
  const uint32_t mark = tally->mark_number;
  Class *class = NULL;
  uint64_t degree = 0;
  for (uint64_t group = side->first_group[object]; group < side->first_group[object + 1]; group++) {
    const uint64_t triples = group_neighbours(side, group).count;
    const uint32_t relation = analysis_label(analysis, side->predicates[group], IN) / 2;
    TRY(find_class(tally, relation, mark, &class));
    class->triples += triples;
    degree += analysis->summary->relations[relation].is_hidden ? 0 : triples;
    if (class->forms && text.length > suffix.length + 1) {
      TRY(add_value(class, suffix.length, text_slice(text, 1, text.length - suffix.length - 1),
                    triples));
    }
  }
  if (degree) {
    TRY(find_class(tally, analysis->summary->relation_count, mark, &class));
    class->triples += degree;
  }
  return RDFCARD_OK;
}

rdfcard_status values_start(const Analysis *analysis, ValueTally **tally) {
  const size_t relations = (size_t)analysis->summary->relation_count + 1;
  ValueTally *made = *tally = NEW_ZEROED(ValueTally, 1);
  TRY_MEMORY(made);
  made->analysis = analysis;
  TRY_MEMORY(made->blank_subjects = NEW_ZEROED(uint64_t, relations));
  TRY_MEMORY(made->latest_class = NEW_ARRAY(uint32_t, relations));
  fill_none(made->latest_class, relations);
  return RDFCARD_OK;
}

rdfcard_status values_scan(ValueTally *tally, const Graph *graph) {
  const Analysis *analysis = tally->analysis;
  const Adjacency *side = &graph->sides[OUT];
  const uint32_t all = analysis->summary->relation_count;
  for (uint32_t term = 0; term < graph->term_count; term++) {
    TRY(graph_predicates_of(graph, term, IN).count ? add_object(tally, graph, term) : RDFCARD_OK);
    const bool is_blank = graph_term(graph, term).bytes[0] == '_';
    for (uint64_t group = side->first_group[term]; is_blank && group < side->first_group[term + 1];
         group++) {
      const uint64_t triples = group_neighbours(side, group).count;
      const uint32_t relation = analysis_label(analysis, side->predicates[group], OUT) / 2;
      tally->blank_subjects[relation] += triples;
      tally->blank_subjects[all] += analysis->summary->relations[relation].is_hidden ? 0 : triples;
    }
  }
  return RDFCARD_OK;
}

static uint64_t total_of(const KeyedVector *values) {
  uint64_t total = 0;
  for (size_t i = 0; i < values->count; i++) {
    total += values->items[i].value;
  }
  return total;
}

/* Joins runs of values into their last. The least and the greatest stay. */
static void thin_out(KeyedVector *values) {
  const uint64_t step = total_of(values) / VALUES_KEPT;
  size_t count = 0;
  sort_keyed(values->items, values->count);
  for (size_t i = 0; i < values->count; i++) {
    const Keyed value = values->items[i];
    if (count > 1 && values->items[count - 1].value + value.value <= step) {
      values->items[count - 1] = (Keyed){value.key, values->items[count - 1].value + value.value};
    } else {
      values->items[count++] = value;
    }
  }
  values->count = count;
}

void values_save(ValueTally *tally, Buffer *out) {
  for (uint32_t relation = 0; relation <= tally->analysis->summary->relation_count; relation++) {
    put_varint(out, tally->blank_subjects[relation]);
  }
  put_varint(out, tally->classes.count);
  for (size_t i = 0; i < tally->classes.count; i++) {
    Class *class = &tally->classes.items[i];
    class->values.count = class->forms ? class->values.count : 0;
    thin_out(&class->values);
    put_varint(out, class->relation);
    put_text(out, interner_text(&tally->marks, class->mark));
    put_varint(out, class->triples);
    put_varint(out, class->forms);
    put_varint(out, class->values.count);
    buffer_append(out, class->values.items, class->values.count * sizeof(Keyed));
  }
}

rdfcard_status values_merge(ValueTally *tally, Decoder *in) {
  const uint32_t all = tally->analysis->summary->relation_count;
  for (uint32_t relation = 0; relation <= all; relation++) {
    tally->blank_subjects[relation] += take_varint(in);
  }
  for (uint32_t left = take_count(in); left; left--) {
    const uint32_t relation = (uint32_t)take_below(in, (uint64_t)all + 1);
    uint32_t mark = 0;
    Class *class = NULL;
    TRY(interner_add(&tally->marks, take_text(in), &mark));
    TRY(find_class(tally, relation, mark, &class));
    class->triples += take_varint(in);
    class->forms &= (unsigned)take_varint(in);
    KeyedVector *values = &class->values;
    const size_t count = take_count(in);
    TRY(VECTOR_RESERVE(*values, values->count + count));
    take_bytes(in, values->items + values->count, count * sizeof(Keyed));
    values->count += count;
    if (values->count > 4 * (size_t)VALUES_KEPT) {
      thin_out(values);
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
  const uint64_t total = total_of(values);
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
static rdfcard_status put_classes(const ValueTally *tally, const Keyed *order, size_t most,
                                  Buffer *out) {
  Interner used = {0};
  Buffer body = {0};
  rdfcard_status status = RDFCARD_OK;
  for (size_t start = 0, end = 0; start < tally->classes.count; start = end) {
    while (end < tally->classes.count && pair_high(order[end].key) == pair_high(order[start].key)) {
      end++;
    }
    put_varint(&body, tally->blank_subjects[pair_high(order[start].key)]);
    put_varint(&body, MIN(end - start, most));
    for (size_t i = start; i < MIN(end, start + most) && status == RDFCARD_OK; i++) {
      const Class *class = &tally->classes.items[order[i].value];
      uint32_t mark = 0;
      status = interner_add(&used, interner_text(&tally->marks, class->mark), &mark);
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

rdfcard_status put_values(const ValueTally *tally, size_t room, Buffer *out) {
  enum {
    MOST_DETAIL = 128 /* classes of a relation, and steps of a histogram */
  };
  Keyed *order = NEW_ARRAY(Keyed, tally->classes.count);
  TRY_MEMORY(order);
  for (size_t i = 0; i < tally->classes.count; i++) {
    const Class *class = &tally->classes.items[i];
    sort_keyed(class->values.items, class->values.count);
    order[i] =
        (Keyed){pack_pair(class->relation, pair_high(key_descending((double)class->triples))), i};
  }
  sort_keyed(order, tally->classes.count);
  rdfcard_status status = put_classes(tally, order, MOST_DETAIL, out);
  for (size_t most = MOST_DETAIL; status == RDFCARD_OK && out->length > room && most;) {
    most /= 2;
    status = put_classes(tally, order, most, out);
  }
  free(order);
  return status;
}

void values_free(ValueTally *tally) {
  if (tally) {
    for (size_t i = 0; i < tally->classes.count; i++) {
      VECTOR_FREE(tally->classes.items[i].values);
    }
    VECTOR_FREE(tally->classes);
    interner_free(&tally->marks);
    interner_free(&tally->keys);
    buffer_free(&tally->mark);
    free(tally->latest_class);
    free(tally->blank_subjects);
    free(tally);
  }
}
