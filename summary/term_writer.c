#include "summary/term_writer.h"

#include "base/parallel.h"

enum {
  TERMS_PER_SLOT = 16,
  TERMS_PER_TASK = 1 << 13,
  PARTS = 1 << 10 /* that are sorted apart */
};

TermTable term_table_shape(uint32_t term_count, uint32_t bucket_count) {
  return (TermTable){.term_count = term_count,
                     .bucket_count = bucket_count,
                     .slot_count = term_count / TERMS_PER_SLOT + 1,
                     .fingerprint_bits = LEAST_FINGERPRINT_BITS,
                     .bucket_bits = bits_for(bucket_count)};
}

uint64_t term_table_bytes(const TermTable *shape) {
  return TERM_TABLE_HEAD_SIZE + 4 * ((uint64_t)shape->slot_count + 1) +
         bit_array_size(term_record_start(shape, shape->term_count));
}

static uint32_t slot_of(TermPrint print) {
  return pair_high(print.key);
}

static uint64_t bits_of(TermPrint print) {
  return pack_pair(pair_low(print.key), pair_high(print.value));
}

typedef struct {
  const Graph *graph;
  uint32_t slot_count;
  TermPrint *by_term;
  TermPrint *sorted;
  uint32_t starts[PARTS + 2];
} Printer;

static rdfcard_status take_prints(void *context, size_t task, unsigned worker) {
  const Printer *work = context;
  const uint32_t end = (uint32_t)MIN((task + 1) * TERMS_PER_TASK, work->graph->term_count);
  (void)worker;
  for (uint32_t term = (uint32_t)(task * TERMS_PER_TASK); term < end; term++) {
    const TermAddress address = term_address(graph_term(work->graph, term), work->slot_count);
    work->by_term[term] =
        (TermPrint){pack_pair(address.slot, pair_high(address.print)),
                    pack_pair(pair_low(address.print), work->graph->first_node + term)};
  }
  return RDFCARD_OK;
}

static rdfcard_status sort_part(void *context, size_t part, unsigned worker) {
  const Printer *work = context;
  (void)worker;
  sort_keyed(work->sorted + work->starts[part], work->starts[part + 1] - work->starts[part]);
  return RDFCARD_OK;
}

static rdfcard_status sort_prints(Printer *work, unsigned threads) {
  const uint32_t terms = work->graph->term_count;
  const unsigned shift = bits_for(task_count(work->slot_count, PARTS));
  TRY_MEMORY(work->by_term && work->sorted);
  TRY(parallel_for(threads, task_count(terms, TERMS_PER_TASK), take_prints, work));
  for (uint32_t term = 0; term < terms; term++) {
    work->starts[(slot_of(work->by_term[term]) >> shift) + 2]++;
  }
  for (size_t part = 1; part <= PARTS; part++) {
    work->starts[part + 1] += work->starts[part];
  }
  for (uint32_t term = 0; term < terms; term++) {
    work->sorted[work->starts[(slot_of(work->by_term[term]) >> shift) + 1]++] = work->by_term[term];
  }
  return parallel_for(threads, PARTS, sort_part, work);
}

rdfcard_status term_prints(const Graph *graph, const TermTable *shape, unsigned threads,
                           TermPrint **prints) {
  Printer work = {graph, shape->slot_count, NEW_ZEROED(TermPrint, graph->term_count),
                  .sorted = NEW_ARRAY(TermPrint, graph->term_count)};
  const rdfcard_status status = sort_prints(&work, threads);
  free(work.by_term);
  *prints = work.sorted;
  return status;
}

bool term_table_widen(TermTable *shape, TermPrint before, TermPrint print) {
  if (slot_of(before) == slot_of(print)) {
    const unsigned shared = (unsigned)__builtin_clzll((bits_of(before) ^ bits_of(print)) | 1);
    shape->fingerprint_bits = MAX(shape->fingerprint_bits, shared + 1);
  }
  return shape->fingerprint_bits <= MOST_FINGERPRINT_BITS;
}

void term_writer_start(TermWriter *writer, const TermTable *shape, Buffer *directory,
                       Buffer *records) {
  *writer = (TermWriter){shape, directory, .records = {.out = records}};
  put_u32(directory, shape->slot_count);
  put_u32(directory, shape->fingerprint_bits);
}

static void begin_slots(TermWriter *writer, uint32_t last) {
  for (; writer->slots_begun <= last; writer->slots_begun++) {
    put_u32(writer->directory, writer->count);
  }
}

void term_writer_add(TermWriter *writer, TermPrint print, uint32_t bucket) {
  const unsigned width = writer->shape->fingerprint_bits;
  const uint64_t fingerprint = bits_of(print) >> (64 - width);
  begin_slots(writer, slot_of(print));
  write_bits(&writer->records, pair_low(fingerprint), 32);
  write_bits(&writer->records, pair_high(fingerprint), width - 32);
  write_bits(&writer->records, bucket, writer->shape->bucket_bits);
  writer->count++;
}

void term_writer_finish(TermWriter *writer) {
  begin_slots(writer, writer->shape->slot_count);
  writer_align(&writer->records);
  put_u64(writer->records.out, 0);
}
