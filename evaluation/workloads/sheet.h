/* Tables as spreadsheets save them: separated by tabs, commas or semicolons, with quoted cells. */
#ifndef RDFCARD_EVALUATION_WORKLOADS_SHEET_H
#define RDFCARD_EVALUATION_WORKLOADS_SHEET_H

#include "base/arena.h"
#include "base/buffer.h"

typedef struct {
  const Text *cells; /* trimmed, and without the empty ones at the end */
  size_t count;
  uint64_t line; /* that it starts on */
  Text source;
} SheetRow;

/* All zeros is empty. */
typedef struct {
  VECTOR(SheetRow) rows; /* but for the empty ones */
  Arena memory;
} Sheet;

/* The rows refer to the text. Free the sheet also after a failure. */
rdfcard_status sheet_read(Text text, char separator, Place start, Sheet *sheet,
                          rdfcard_error *error);
void sheet_free(Sheet *sheet);

/* Appends the digits of a whole number that may be written as 1,234 or 12.0 or 1.2E+22. False if it
 * is none, or could be either of two. */
bool sheet_read_count(Text cell, char separator, Buffer *digits, bool *is_rounded);

#endif
