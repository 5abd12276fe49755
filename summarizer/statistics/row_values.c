/* Finds the buckets whose triples have other kinds of terms than the rest of their relation, such
 * as other languages. */
#include "base/map.h"
#include "summarizer/statistics/analysis.h"
#include "summary/statistics/values.h"

enum {
  BLANK_SUBJECT = 255, /* in place of a class */
  CLASS_BITS = 8,
  BYTES_PER_RELATION = 6
};

/* In total variation. */
static const double LEAST_DISTANCE = 0.05;

typedef struct {
  const Analysis *analysis;
  uint32_t *first_row; /* by relation, and one more: rows are numbered through all of them */
  Map counts;          /* by row and class; the relation's first class is what is left */
  KeyedVector sorted;
  KeyedVector ranked; /* the places in `sorted` at which rows start */
  Buffer bytes;
} RowTally;

static rdfcard_status add_triples(RowTally *tally, uint32_t relation, uint32_t subject,
                                  uint32_t class, uint64_t triples) {
  const Analysis *analysis = tally->analysis;
  const uint32_t row = matrix_find_row(&analysis->summary->relations[relation].sides[OUT],
                                       analysis->bucket_of[subject]);
  if (row == NONE) {
    return RDFCARD_ERR_CORRUPT;
  }
  uint64_t *count = map_insert(&tally->counts,
                               (uint64_t)(tally->first_row[relation] + row) << CLASS_BITS | class);
  TRY_MEMORY(count);
  *count += triples;
  return RDFCARD_OK;
}

static rdfcard_status add_object(RowTally *tally, uint32_t object) {
  const GraphView *view = &tally->analysis->view;
  const Range groups = view_groups(view, object, IN);
  for (uint64_t group = groups.start; group < groups.end; group++) {
    uint32_t label = 0;
    TRY(analysis_group_label(tally->analysis, group, IN, &label));
    const RelationValues *values = &tally->analysis->summary->values[label / 2];
    uint32_t class = 0;
    for (const Text term = values->class_count > 1 ? view_term(view, object) : TEXT("");
         term.length && class < values->class_count && !class_has(&values->classes[class], term);) {
      class ++;
    }
    const Range ends = class ? view_ends(view, group, IN) : (Range){0};
    for (uint64_t place = ends.start; place < ends.end; place++) {
      TRY(add_triples(tally, label / 2, view_end(view, place, IN), class, 1));
    }
  }
  return RDFCARD_OK;
}

static rdfcard_status add_blank_subject(RowTally *tally, uint32_t subject) {
  const GraphView *view = &tally->analysis->view;
  const Range groups = view_groups(view, subject, OUT);
  for (uint64_t group = groups.start; group < groups.end; group++) {
    uint32_t label = 0;
    TRY(analysis_group_label(tally->analysis, group, OUT, &label));
    TRY(add_triples(tally, label / 2, subject, BLANK_SUBJECT,
                    range_length(view_ends(view, group, OUT))));
  }
  return RDFCARD_OK;
}

static bool is_mixed(const Summary *summary, uint32_t relation) {
  const RelationValues *values = &summary->values[relation];
  return values->class_count > 1 ||
         (values->blank_subjects && values->blank_subjects < summary->relations[relation].triples);
}

/* Every row of a mixed relation gets an entry for the first class. */
static rdfcard_status count_rows(RowTally *tally) {
  const Summary *summary = tally->analysis->summary;
  TRY_MEMORY(tally->first_row = NEW_ZEROED(uint32_t, (size_t)summary->relation_count + 1));
  for (uint32_t relation = 0; relation < summary->relation_count; relation++) {
    const EdgeMatrix *matrix = &summary->relations[relation].sides[OUT];
    tally->first_row[relation + 1] = tally->first_row[relation] + matrix->row_count;
    for (uint32_t row = 0; row < matrix->row_count && is_mixed(summary, relation); row++) {
      TRY(VECTOR_PUSH(tally->sorted,
                      (Keyed){(uint64_t)(tally->first_row[relation] + row) << CLASS_BITS,
                              matrix_row_triples(matrix, row)}));
    }
  }
  const uint32_t first_blank = view_term_place(&tally->analysis->view, TEXT("_"));
  for (uint32_t node = 0; node < summary->term_count && tally->sorted.count; node++) {
    TRY(add_object(tally, node));
    TRY(node >= first_blank ? add_blank_subject(tally, node) : RDFCARD_OK);
  }
  for (size_t i = 0; i < tally->counts.capacity; i++) {
    const MapEntry entry = tally->counts.entries[i];
    TRY(entry.key == MAP_NO_KEY ? RDFCARD_OK
                                : VECTOR_PUSH(tally->sorted, (Keyed){entry.key, entry.value}));
  }
  sort_keyed(tally->sorted.items, tally->sorted.count);
  return RDFCARD_OK;
}

static uint32_t row_at(const RowTally *tally, size_t place) {
  return (uint32_t)(tally->sorted.items[place].key >> CLASS_BITS);
}

static uint32_t class_at(const RowTally *tally, size_t place) {
  return tally->sorted.items[place].key % (1 << CLASS_BITS);
}

static uint32_t relation_at(const RowTally *tally, size_t place) {
  return (uint32_t)lower_bound_u32(tally->first_row,
                                   (size_t)tally->analysis->summary->relation_count + 1,
                                   row_at(tally, place) + 1) -
         1;
}

/* Gives the distance of the row's shares from its relation's. */
static double put_row(const RowTally *tally, size_t start, Buffer *out) {
  const RelationValues *values = &tally->analysis->summary->values[relation_at(tally, start)];
  const double all = (double)tally->analysis->summary->relations[relation_at(tally, start)].triples;
  const uint64_t triples = tally->sorted.items[start].value;
  uint64_t counts[BLANK_SUBJECT + 1] = {values->class_count ? triples : 0};
  for (size_t i = start + 1; i < tally->sorted.count && row_at(tally, i) == row_at(tally, start);
       i++) {
    counts[class_at(tally, i)] = tally->sorted.items[i].value;
    counts[0] -= class_at(tally, i) == BLANK_SUBJECT ? 0 : tally->sorted.items[i].value;
  }
  size_t listed = 0;
  for (uint32_t class = 0; class < values->class_count; class ++) {
    listed += counts[class] > 0;
  }
  put_varint(out, counts[BLANK_SUBJECT]);
  put_varint(out, listed);
  double distance =
      fabs((double)counts[BLANK_SUBJECT] / (double)triples - (double)values->blank_subjects / all);
  for (uint32_t class = 0; class < values->class_count; class ++) {
    distance += fabs((double)counts[class] / (double)triples -
                     (double)values->classes[class].triples / all) /
                2;
    if (counts[class]) {
      put_varint(out, class);
      put_varint(out, counts[class]);
    }
  }
  return distance;
}

/* Leaves the chosen places in `ranked`, ascending. */
static rdfcard_status choose_rows(RowTally *tally, size_t room) {
  for (size_t place = 0; place < tally->sorted.count; place++) {
    buffer_clear(&tally->bytes);
    const double distance = class_at(tally, place) ? 0 : put_row(tally, place, &tally->bytes);
    const double merit = distance * sqrt((double)tally->sorted.items[place].value) /
                         (double)(tally->bytes.length + 1);
    TRY(buffer_status(&tally->bytes));
    TRY(distance < LEAST_DISTANCE
            ? RDFCARD_OK
            : VECTOR_PUSH(tally->ranked,
                          (Keyed){key_descending(merit),
                                  pack_pair((uint32_t)place, (uint32_t)tally->bytes.length)}));
  }
  sort_keyed(tally->ranked.items, tally->ranked.count);
  map_clear(&tally->counts);
  size_t count = 0;
  for (size_t used = 0; count < tally->ranked.count; count++) {
    Keyed *row = &tally->ranked.items[count];
    uint64_t *rows = map_insert(&tally->counts, relation_at(tally, pair_high(row->value)));
    TRY_MEMORY(rows);
    used += pair_low(row->value) + 2 + (*rows ? 0 : BYTES_PER_RELATION);
    if (used > room) {
      break;
    }
    ++*rows;
    row->key = pair_high(row->value);
  }
  sort_keyed(tally->ranked.items, tally->ranked.count = count);
  return RDFCARD_OK;
}

static void put_rows(const RowTally *tally, Buffer *out) {
  for (uint32_t i = 0, next_relation = 0, next_row = 0; i < tally->ranked.count; i++) {
    const size_t place = tally->ranked.items[i].key;
    const uint32_t relation = relation_at(tally, place);
    if (relation >= next_relation) {
      put_varint(out, relation - next_relation);
      put_varint(out, *map_find(&tally->counts, relation));
      next_relation = relation + 1;
      next_row = tally->first_row[relation];
    }
    put_varint(out, row_at(tally, place) - next_row);
    next_row = row_at(tally, place) + 1;
    put_row(tally, place, out);
  }
}

rdfcard_status put_row_values(const Analysis *analysis, size_t room, Buffer *out) {
  RowTally tally = {.analysis = analysis};
  rdfcard_status status = count_rows(&tally);
  status = status != RDFCARD_OK ? status : choose_rows(&tally, room);
  if (status == RDFCARD_OK) {
    put_rows(&tally, out);
  }
  free(tally.first_row);
  map_free(&tally.counts);
  VECTOR_FREE(tally.sorted);
  VECTOR_FREE(tally.ranked);
  buffer_free(&tally.bytes);
  return status;
}
