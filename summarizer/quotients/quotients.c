#include "summarizer/quotients/quotients.h"

static void stand_alone(Buckets *buckets, TermList terms) {
  for (size_t i = 0; i < terms.count; i++) {
    uint32_t *bucket = &buckets->bucket_of[terms.items[i]];
    *bucket = *bucket == NONE ? buckets->count++ : *bucket;
  }
}

rdfcard_status quotient_start(Quotient *quotient, const Build *build, Buckets *buckets) {
  const Graph *graph = build->graph;
  *quotient = (Quotient){build, graph, vocabulary_of(graph), buckets,
                         NEW_ARRAY(uint8_t, graph->term_count)};
  TRY_MEMORY(quotient->word_of);
  memset(quotient->word_of, WORD_COUNT, graph->term_count);
  fill_none(buckets->bucket_of, graph->term_count);
  buckets->count = 0;
  stand_alone(buckets, (TermList){graph->predicates, graph->predicate_count});
  for (Word word = WORD_TYPE; word < WORD_COUNT; word++) {
    const uint32_t term = quotient->words.terms[word];
    if (term == NONE) {
      continue;
    }
    quotient->word_of[term] = (uint8_t)word;
    stand_alone(buckets, (TermList){&term, 1});
    for (Direction side = word == WORD_TYPE ? IN : OUT; side <= IN && word <= WORD_RANGE; side++) {
      stand_alone(buckets, graph_members(graph, term, side));
    }
    if (word == WORD_CLASS || word == WORD_PROPERTY) {
      stand_alone(buckets, graph_neighbours(graph, term, quotient->words.terms[WORD_TYPE], IN));
    }
  }
  return RDFCARD_OK;
}

void quotient_free(Quotient *quotient) {
  free(quotient->word_of);
}

static rdfcard_status list_properties(const Quotient *quotient, uint32_t node,
                                      Equivalence equivalence, Buffer *key) {
  buffer_clear(key);
  for (Direction direction = OUT; direction <= IN; direction++) {
    const TermList predicates = graph_predicates_of(quotient->graph, node, direction);
    const bool counts = equivalence == SAME_PROPERTIES ||
                        equivalence == (direction == OUT ? SAME_OUTGOING : SAME_INCOMING);
    for (size_t i = 0; counts && i < predicates.count; i++) {
      if (quotient_is_data(quotient, predicates.items[i])) {
        put_u32(key, predicates.items[i]);
      }
    }
    put_u32(key, NONE);
  }
  return buffer_status(key);
}

static rdfcard_status group_by_properties(Quotient *quotient, Equivalence equivalence) {
  Buckets *buckets = quotient->buckets;
  Interner sets = {0};
  Buffer key = {0};
  rdfcard_status status = RDFCARD_OK;
  for (uint32_t node = 0; node < quotient->graph->term_count && status == RDFCARD_OK; node++) {
    uint32_t set = 0;
    if (buckets->bucket_of[node] == NONE) {
      status = list_properties(quotient, node, equivalence, &key);
      status = status != RDFCARD_OK ? status : interner_add(&sets, buffer_text(&key), &set);
      buckets->bucket_of[node] = buckets->count + set;
    }
  }
  buckets->count += interner_count(&sets);
  interner_free(&sets);
  buffer_free(&key);
  return status;
}

static rdfcard_status group_nodes(Quotient *quotient, QuotientKind kind) {
  TRY(kind.types == TYPES_LAST ? RDFCARD_OK : group_by_types(quotient, kind.types));
  if (kind.equivalence == SAME_WEAK || kind.equivalence == SAME_STRONG) {
    return group_by_cliques(quotient, kind.equivalence == SAME_STRONG);
  }
  return kind.equivalence == SAME_BISIMILAR ? group_by_bisimulation(quotient)
                                            : group_by_properties(quotient, kind.equivalence);
}

rdfcard_status buckets_by_quotient(const Build *build, Buckets *buckets) {
  Quotient quotient;
  rdfcard_status status = quotient_start(&quotient, build, buckets);
  status = status != RDFCARD_OK ? status : group_nodes(&quotient, build->method->quotient);
  quotient_free(&quotient);
  return status;
}
