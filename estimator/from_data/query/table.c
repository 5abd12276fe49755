#include "estimator/from_data/query/table.h"

#include "estimator/from_summary/pattern/model/propagate.h"

rdfcard_status table_add(Table *table, const Row *row, double weight, Row **added) {
  const size_t size = table_row_size(table);
  table->bytes.length = table->count * size;
  if (table->bytes.length > INT32_MAX) {
    return RDFCARD_ERR_LIMIT;
  }
  TRY_MEMORY(buffer_reserve(&table->bytes, size));
  *added = table_row(table, table->count++);
  if (row) {
    memcpy(*added, row, size);
  } else {
    memset(*added, 0xFF, size);
  }
  (*added)->weight = saturate(weight);
  return RDFCARD_OK;
}

double table_weight(const Table *table) {
  double weight = 0;
  for (size_t i = 0; i < table->count; i++) {
    weight += table_row(table, i)->weight;
  }
  return saturate(weight);
}

void table_compact(Table *table) {
  size_t kept = 0;
  for (size_t i = 0; i < table->count; i++) {
    if (table_row(table, i)->weight > 0) {
      memmove(table_row(table, kept++), table_row(table, i), table_row_size(table));
    }
  }
  table->count = kept;
}

void table_thin(Table *table, double most, Random *random) {
  const double step = table_weight(table) / most;
  double place = random_unit(random);
  for (size_t i = 0; i < table->count; i++) {
    Row *row = table_row(table, i);
    if (row->weight < step) {
      place += row->weight / step;
      row->weight = place >= 1 ? step : 0;
      place -= place >= 1;
    }
  }
  table_compact(table);
}

bool row_merge(Row *row, const Row *other, uint32_t width) {
  for (uint32_t column = 0; column < width; column++) {
    if (other->cells[column] != NONE && row->cells[column] != other->cells[column]) {
      if (row->cells[column] != NONE) {
        return false;
      }
      row->cells[column] = other->cells[column];
    }
  }
  return true;
}

void table_take(Table *table, Table *from) {
  buffer_free(&table->bytes);
  *table = *from;
  *from = (Table){.width = table->width};
}

void table_free(Table *table) {
  buffer_free(&table->bytes);
  table->count = 0;
}
