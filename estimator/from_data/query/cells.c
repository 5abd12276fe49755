#include "estimator/from_data/query/cells.h"

enum {
  STEPS_PER_TEXT = 150
};

rdfcard_status run_cell_of_value(RowRun *run, Value value, uint32_t *cell) {
  uint64_t *place = map_insert(&run->cell_by_value, value - 1);
  TRY_MEMORY(place);
  if (!*place) {
    TRY(VECTOR_PUSH(run->cells, (Cell){.value = value}));
    *place = run->cells.count;
  }
  *cell = (uint32_t)*place - 1;
  return RDFCARD_OK;
}

static rdfcard_status cell_of_text(RowRun *run, Text text, uint32_t *cell) {
  uint32_t number = 0;
  TRY(interner_add(&run->texts, text, &number));
  if (number == run->cell_by_text.count) {
    Value value = NO_VALUE;
    run->sampler->reader.work += 5 * (uint64_t)STEPS_PER_TEXT;
    TRY(reader_find(&run->sampler->reader, text, &value));
    *cell = (uint32_t)run->cells.count;
    if (value) {
      TRY(run_cell_of_value(run, value, cell));
    } else {
      TRY(VECTOR_PUSH(run->cells, (Cell){.text = number}));
    }
    TRY(VECTOR_PUSH(run->cell_by_text, *cell));
  }
  *cell = run->cell_by_text.items[number];
  return RDFCARD_OK;
}

rdfcard_status run_cell_of_term(RowRun *run, const Row *row, uint32_t term, uint32_t *cell) {
  if (run->column_of[term] != NONE) {
    *cell = row->cells[run->column_of[term]];
    return RDFCARD_OK;
  }
  TRY(run->cell_of[term] == NONE
          ? cell_of_text(run, query_term(run->query, term), &run->cell_of[term])
          : RDFCARD_OK);
  *cell = run->cell_of[term];
  return RDFCARD_OK;
}

rdfcard_status run_cell_of_datum(RowRun *run, Datum datum, uint32_t *cell) {
  *cell = datum.kind == DATUM_ERROR ? NONE : (uint32_t)run->cells.count;
  if (datum.kind == DATUM_ERROR || datum.kind == DATUM_UNKNOWN) {
    return datum.kind == DATUM_ERROR ? RDFCARD_OK
                                     : VECTOR_PUSH(run->cells, (Cell){.cause = datum.cause});
  }
  TRY(datum_spell(&datum, &run->calculator.scratch));
  buffer_clear(&run->text);
  datum_append_term(&run->text, &datum);
  TRY(buffer_status(&run->text));
  run->sampler->reader.work += STEPS_PER_TEXT + run->text.length;
  return cell_of_text(run, buffer_text(&run->text), cell);
}

void run_note_comparison(RowRun *run, uint32_t cell, uint32_t other) {
  for (int side = 0; side < 2 && cell != other && cell != NONE && other != NONE; side++) {
    const char *cause = run->cells.items[side ? other : cell].cause;
    if (cause) {
      guesses_add(run->guesses, cause);
    }
  }
}

rdfcard_status run_datum_of_cell(RowRun *run, uint32_t cell, Datum *datum) {
  const Cell *known = cell == NONE ? NULL : &run->cells.items[cell];
  if (!known || known->cause) {
    *datum = known ? datum_unknown(known->cause) : ERROR_DATUM;
    return RDFCARD_OK;
  }
  Reader *reader = &run->sampler->reader;
  Text text = known->value ? TEXT("") : interner_text(&run->texts, known->text);
  TRY(known->value ? reader_text(reader, known->value, &text) : RDFCARD_OK);
  /* Only the text of a graph stays where it is. */
  if (!known->value || !reader->source->graph) {
    TRY_MEMORY(text.bytes = arena_string(&run->calculator.scratch, text.bytes, text.length));
  }
  reader->work += STEPS_PER_TEXT + text.length / 4;
  return datum_of_term(text, &run->calculator.scratch, datum);
}
