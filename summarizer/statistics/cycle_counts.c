/* Counts closed walks by their labels, from a sample of each relation's triples. */
#include "rdf/term.h"
#include "summarizer/statistics/closed_walks.h"
#include "summary/statistics/cycles.h"

enum {
  MOST_RELATIONS = STEP_LIMIT / 2 - 1,
  TOTAL_WORK = 40 * 1000 * 1000,
  WORK_PER_TRIPLE = 200,
  LEAST_WORK = 8 * 1000 * 1000,
  FRUITLESS_WORK =
      2500 * 1000,     /* without any cycle, after which a relation is taken to have none */
  WORK_PER_VISIT = 50, /* a node without other links costs its cache misses all the same */
  TRIPLES_PER_NODE = 2,
  QUOTIENT_WORK_DIVISOR = 16, /* a quotient is for looking at, and too coarse to gain from more */
};

/* A count whose standard error is a larger share of it is not stored. */
static const double LARGEST_ERROR = 0.7;

typedef struct {
  uint64_t word;
  double sum;
  double squares;
  double certain; /* the part of the squares that no sampling went into */
  double triples; /* through which one was found */
} WordTally;

typedef struct {
  Map place_of;
  VECTOR(WordTally) words;
} Tallies;

typedef struct {
  Alphabet alphabet;
  uint32_t predicates[STEP_LIMIT / 2]; /* by half a step */
  uint64_t work_each;
  GraphView views[MOST_THREADS];
  KeyedVector found[STEP_LIMIT / 2]; /* by half a step: how well known, and the record */
} Counter;

rdfcard_status put_cycle_relations(const Analysis *analysis, Buffer *out) {
  const GraphView *view = &analysis->view;
  const Graph *graph = view->graph;
  const uint32_t literals = view_count_literals(view);
  const uint32_t type = view_find_term(view, RDF_TERM("type"));
  Keyed *ranked = NEW_ARRAY(Keyed, graph->predicate_count);
  TRY_MEMORY(ranked);
  size_t count = 0;
  for (uint32_t rank = 0; rank < graph->predicate_count; rank++) {
    const uint32_t predicate = graph->predicates[rank];
    const uint32_t relation = analysis_label(analysis, predicate, OUT) / 2;
    const Range objects = view_members(view, predicate, IN);
    if (predicate != type && analysis->summary->relations[relation].pooled == 1 &&
        view_member(view, objects.end - 1, IN) >= literals) {
      ranked[count++] = (Keyed){~graph->predicate_triples[rank], relation};
    }
  }
  sort_keyed(ranked, count);
  put_varint(out, MIN(count, MOST_RELATIONS));
  for (size_t i = 0; i < MIN(count, MOST_RELATIONS); i++) {
    put_varint(out, ranked[i].value);
  }
  free(ranked);
  return view_status(view, analysis->build->error);
}

static rdfcard_status number_steps(Counter *counter) {
  Alphabet *alphabet = &counter->alphabet;
  const Analysis *analysis = alphabet->analysis;
  const Graph *graph = analysis->view.graph;
  const uint32_t *synonyms = analysis->summary->synonyms;
  Keyed ranked[MOST_RELATIONS];
  size_t count = 0;
  for (uint32_t rank = 0; rank < graph->predicate_count; rank++) {
    const uint32_t label = analysis_label(analysis, graph->predicates[rank], OUT);
    if (synonyms[label] == label) {
      ranked[count++] = (Keyed){graph->predicate_triples[rank], graph->predicates[rank]};
    }
  }
  sort_keyed(ranked, count);
  const uint32_t steps = alphabet->step_count = 2 * ((uint32_t)count + 1);
  TRY_MEMORY(alphabet->steps = NEW_ZEROED(uint16_t, analysis->summary->bucket_count));
  alphabet->literal_count = view_count_literals(&analysis->view);
  TRY_MEMORY(alphabet->turns_back = NEW_ZEROED(bool, (size_t)steps *steps));
  for (uint32_t step = 2; step < steps; step++) {
    const uint32_t predicate = counter->predicates[step / 2] = (uint32_t)ranked[step / 2 - 1].value;
    alphabet->steps[analysis->bucket_of[predicate]] = (uint16_t)(step & ~1U);
    alphabet->labels[step] = analysis_label(analysis, predicate, step % 2);
    alphabet->is_taken[step] = synonyms[alphabet->labels[step]] == alphabet->labels[step];
  }
  for (uint32_t first = 2; first < steps; first++) {
    for (uint32_t second = 2; second < steps; second++) {
      const uint32_t back = alphabet->labels[first] ^ 1;
      alphabet->turns_back[first * steps + second] =
          back == alphabet->labels[second] ||
          summary_overlap(analysis->summary, back, alphabet->labels[second]);
    }
  }
  return RDFCARD_OK;
}

static rdfcard_status tally_closings(const WalkFinder *finder, double weight, Tallies *tallies) {
  for (size_t i = 0; i < finder->closings.count; i++) {
    const Closing *closing = &finder->closings.items[i];
    uint64_t *place = map_insert(&tallies->place_of, closing->word);
    TRY_MEMORY(place);
    if (!*place) {
      TRY(VECTOR_PUSH(tallies->words, (WordTally){.word = closing->word}));
      *place = tallies->words.count;
    }
    WordTally *tally = &tallies->words.items[*place - 1];
    const double walks = weight * closing->weight;
    tally->sum += walks;
    tally->squares += walks * walks;
    tally->certain += walks * closing->hits;
    tally->triples++;
  }
  return RDFCARD_OK;
}

static size_t coprime_stride(size_t count) {
  for (size_t stride = (size_t)((double)count * 0.618) + 1;; stride++) {
    size_t a = stride;
    for (size_t b = count; b;) {
      a %= b;
      SWAP(size_t, a, b);
    }
    if (a == 1) {
      return stride;
    }
  }
}

/* Visits the nodes at one end in a scattered order until the work is spent, and sets the share. */
static rdfcard_status sample_triples(const Counter *counter, uint32_t step, WalkFinder *finder,
                                     Tallies *tallies, double *share) {
  const GraphView *view = finder->view;
  const uint32_t predicate = counter->predicates[step / 2];
  const Direction side = range_length(view_members(view, predicate, OUT)) >=
                                 range_length(view_members(view, predicate, IN))
                             ? OUT
                             : IN;
  const Range nodes = view_members(view, predicate, side);
  const size_t node_count = range_length(nodes);
  const size_t stride = coprime_stride(node_count);
  /* Short cycles matter more, but take far less work to find. */
  const uint64_t work = counter->work_each / 4 * (finder->wants_long ? 3 : 1) + 1;
  size_t visited = 0;
  for (; visited < node_count && finder->work < work &&
         (tallies->words.count || finder->work + WORK_PER_VISIT * visited < FRUITLESS_WORK);
       visited++) {
    const uint32_t node = view_member(view, nodes.start + visited * stride % node_count, side);
    TRY(build_check_cancelled(counter->alphabet.analysis->build));
    const Range ends = view_neighbours(view, node, predicate, side);
    const size_t degree = range_length(ends);
    const size_t count = MIN(degree, MAX(TRIPLES_PER_NODE, 256 / node_count));
    const size_t first = random_below(&finder->random, degree);
    for (size_t i = 0; i < count; i++) {
      const uint32_t end = view_end(view, ends.start + (first + i * degree / count) % degree, side);
      TRY(find_closed_walks(finder, side == OUT ? node : end, step, side == OUT ? end : node));
      TRY(tally_closings(finder, (double)degree / (double)count, tallies));
      finder->work += 2 * finder->closings.count;
    }
  }
  *share = (double)visited / (double)node_count;
  return RDFCARD_OK;
}

/* Adds up the readings of each cycle. Their `word` becomes its key. */
static rdfcard_status merge_readings(const Alphabet *alphabet, Tallies *tallies) {
  WordTally *words = tallies->words.items;
  size_t count = 0;
  map_clear(&tallies->place_of);
  for (size_t i = 0; words && i < tallies->words.count; i++) {
    const WordTally tally = words[i];
    CycleWord word = {.length = (bits_for(tally.word + 1) + STEP_BITS - 1) / STEP_BITS};
    for (uint32_t place = 0; place < word.length; place++) {
      word.labels[word.length - 1 - place] =
          alphabet->labels[(tally.word >> STEP_BITS * place) % STEP_LIMIT];
    }
    uint32_t readings = 0;
    const uint64_t key = cycle_key(alphabet->analysis->summary, &word, &readings);
    uint64_t *place = map_insert(&tallies->place_of, key);
    TRY_MEMORY(place);
    if (!*place) {
      words[count] = (WordTally){.word = key};
      *place = ++count;
    }
    words[*place - 1].sum += tally.sum / readings;
    words[*place - 1].squares += tally.squares / readings / readings;
    words[*place - 1].certain += tally.certain / readings / readings;
    words[*place - 1].triples += tally.triples / word.length;
  }
  tallies->words.count = count;
  return RDFCARD_OK;
}

static rdfcard_status count_from_relation(Counter *counter, uint32_t step, WalkFinder *finder,
                                          Tallies *tallies) {
  double share = 1;
  TRY(sample_triples(counter, step, finder, tallies, &share));
  TRY(merge_readings(&counter->alphabet, tallies));
  for (size_t i = 0; i < tallies->words.count; i++) {
    const WordTally *tally = &tallies->words.items[i];
    const double error = sqrt(fmax(tally->squares - share * tally->certain, 0));
    const double count = tally->sum / share;
    if (error < LARGEST_ERROR * tally->sum) {
      TRY(VECTOR_PUSH(counter->found[step / 2],
                      (Keyed){key_descending(tally->triples),
                              pack_pair(pair_low(tally->word), (uint32_t)scale_encode(count))}));
    }
  }
  return RDFCARD_OK;
}

static rdfcard_status count_task(void *context, size_t index, unsigned worker) {
  Counter *counter = context;
  rdfcard_status status = RDFCARD_OK;
  const uint64_t seed = hash_combine(counter->alphabet.analysis->build->options.seed, index);
  for (int wants_long = 0; wants_long < 2 && status == RDFCARD_OK; wants_long++) {
    WalkFinder finder = {.alphabet = &counter->alphabet,
                         .view = &counter->views[worker],
                         .random = random_seeded(seed),
                         .wants_long = wants_long};
    Tallies tallies = {0};
    status = count_from_relation(counter, 2 * ((uint32_t)index + 1), &finder, &tallies);
    walk_finder_free(&finder);
    map_free(&tallies.place_of);
    VECTOR_FREE(tallies.words);
  }
  return status;
}

/* Keeps the cycles that were met most often. */
static rdfcard_status put_best(Counter *counter, size_t room, Buffer *out) {
  KeyedVector *all = &counter->found[0];
  for (uint32_t i = 1; i < counter->alphabet.step_count / 2; i++) {
    for (size_t j = 0; j < counter->found[i].count; j++) {
      TRY(VECTOR_PUSH(*all, counter->found[i].items[j]));
    }
  }
  sort_keyed(all->items, all->count);
  const size_t count = MIN(all->count, room / CYCLE_RECORD_SIZE);
  for (size_t i = 0; i < count; i++) {
    all->items[i].key = 0;
  }
  sort_keyed(all->items, count);
  for (size_t i = 0; i < count; i++) {
    put_u32(out, pair_high(all->items[i].value));
    buffer_append(out, &all->items[i].value, CYCLE_RECORD_SIZE - 4);
  }
  return RDFCARD_OK;
}

static rdfcard_status count_all(Counter *counter, size_t relations) {
  const Analysis *analysis = counter->alphabet.analysis;
  const Build *build = analysis->build;
  const unsigned threads = build->options.threads;
  const uint64_t work =
      MIN(TOTAL_WORK, LEAST_WORK + WORK_PER_TRIPLE * analysis->view.graph->triple_count);
  counter->work_each =
      work / (build->method->choose == buckets_by_quotient ? QUOTIENT_WORK_DIVISOR : 1) / relations;
  for (unsigned worker = 0; worker < threads; worker++) {
    TRY(view_fork(&analysis->view, threads, &counter->views[worker]));
  }
  TRY(parallel_for(threads, relations, count_task, counter));
  for (unsigned worker = 0; worker < threads; worker++) {
    TRY(view_status(&counter->views[worker], build->error));
  }
  return view_status(&analysis->view, build->error);
}

rdfcard_status put_cycles(const Analysis *analysis, size_t room, Buffer *out) {
  Counter *counter = NEW_ZEROED(Counter, 1);
  TRY_MEMORY(counter);
  counter->alphabet.analysis = analysis;
  rdfcard_status status = number_steps(counter);
  const size_t relations = counter->alphabet.step_count / 2 - 1;
  if (status == RDFCARD_OK && relations) {
    status = count_all(counter, relations);
  }
  status = status != RDFCARD_OK ? status : put_best(counter, room, out);
  for (size_t i = 0; i < COUNT_OF(counter->found); i++) {
    VECTOR_FREE(counter->found[i]);
  }
  free(counter->alphabet.steps);
  for (size_t i = 0; i < COUNT_OF(counter->views); i++) {
    view_close(&counter->views[i]);
  }
  free(counter->alphabet.turns_back);
  free(counter);
  return status;
}
