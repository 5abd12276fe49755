/* Solutions with weights. A row stands for so many equal solutions, or for a sample's share. */
#ifndef RDFCARD_ESTIMATOR_FROM_DATA_QUERY_TABLE_H
#define RDFCARD_ESTIMATOR_FROM_DATA_QUERY_TABLE_H

#include "base/hash.h"

/* A row's cells are numbers of terms, by the column of a variable; NONE where it is unbound. */
typedef struct {
  double weight;
  uint32_t origin; /* for whoever needs to trace it to an earlier row */
  uint32_t cells[];
} Row;

/* All zeros but for the width is empty. */
typedef struct {
  uint32_t width;
  size_t count;
  Buffer bytes;
} Table;

static inline size_t table_row_size(const Table *table) {
  return sizeof(Row) + ((size_t)table->width + 1) / 2 * 8;
}

static inline Row *table_row(const Table *table, size_t index) {
  return (Row *)(table->bytes.bytes + index * table_row_size(table));
}

/* Adds a copy, or for NULL a row that binds nothing. The row must not be in this table. Gives
 * RDFCARD_ERR_LIMIT past 2 GiB. */
rdfcard_status table_add(Table *table, const Row *row, double weight, Row **added);

double table_weight(const Table *table);

/* Removes the rows of weight 0. */
void table_compact(Table *table);

/* Keeps about `most` rows, by their weight, and the total. */
void table_thin(Table *table, double most, Random *random);

/* Fills in the cells that `row` lacks from `other`, unless the two disagree. */
bool row_merge(Row *row, const Row *other, uint32_t width);

/* Gives a table the rows of another, which is left empty. */
void table_take(Table *table, Table *from);

void table_free(Table *table);

#endif
