/* Writes the section that term_table.h reads. */
#ifndef RDFCARD_SUMMARY_TERM_WRITER_H
#define RDFCARD_SUMMARY_TERM_WRITER_H

#include "base/file/bit_stream.h"
#include "summary/term_table.h"

/* A term's slot, its print and its number, which sort in the order of the table's records. */
typedef Keyed TermPrint;

static inline uint32_t print_term(TermPrint print) {
  return pair_low(print.value);
}

/* With fingerprints of the least width. */
TermTable term_table_shape(uint32_t term_count, uint32_t bucket_count);

uint64_t term_table_bytes(const TermTable *shape);

/* The sorted prints of a graph's or a shard's terms. The caller frees them, also after a failure.
 */
rdfcard_status term_prints(const Graph *graph, const TermTable *shape, unsigned threads,
                           TermPrint **prints);

/* Widens the fingerprints to tell two neighbouring prints apart; false if no width would. */
bool term_table_widen(TermTable *shape, TermPrint before, TermPrint print);

/* Takes the prints in order. The section is the directory and then the records; the caller may take
 * bytes out of both as they grow. */
typedef struct {
  const TermTable *shape;
  Buffer *directory;
  BitWriter records;
  uint32_t count;
  uint32_t slots_begun;
} TermWriter;

void term_writer_start(TermWriter *writer, const TermTable *shape, Buffer *directory,
                       Buffer *records);
void term_writer_add(TermWriter *writer, TermPrint print, uint32_t bucket);
void term_writer_finish(TermWriter *writer);

#endif
