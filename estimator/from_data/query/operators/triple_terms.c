#include "estimator/from_data/query/operators/triple_terms.h"

#include "estimator/expression/functions/triples.h"
#include "estimator/from_data/query/cells.h"

enum {
  STEPS_PER_TERM = 30
};

/* Drops the row if it has another value. */
static rdfcard_status bind(RowRun *run, Row *row, uint32_t term, Datum value, bool *is_changed) {
  uint32_t cell = NONE;
  uint32_t known = NONE;
  TRY(run_cell_of_datum(run, value, &cell));
  TRY(run_cell_of_term(run, row, term, &known));
  run_note_comparison(run, known, cell);
  if (known == NONE && cell != NONE) {
    row->cells[run->column_of[term]] = cell;
    *is_changed = true;
  }
  row->weight *= known == NONE || known == cell;
  return RDFCARD_OK;
}

static rdfcard_status resolve(RowRun *run, const Operator *op, Row *row, bool *is_changed) {
  Datum whole;
  Datum parts[POSITIONS];
  TRY(run_spend(run, STEPS_PER_TERM));
  TRY(run_datum_of_cell(run, row->cells[run->column_of[op->term]], &whole));
  if (whole.kind == DATUM_UNKNOWN) {
    guesses_add(run->guesses, whole.cause);
    return RDFCARD_OK;
  }
  row->weight *= whole.kind == DATUM_ERROR || whole.kind == DATUM_TRIPLE;
  for (int position = 0; whole.kind == DATUM_TRIPLE && position < POSITIONS && row->weight > 0;
       position++) {
    TRY(triple_take_part(&run->calculator, FN_SUBJECT + (Function)position, &whole, parts));
    TRY(bind(run, row, op->triple.at[position], *parts, is_changed));
  }
  for (int position = 0; whole.kind == DATUM_ERROR && position < POSITIONS; position++) {
    uint32_t cell = NONE;
    TRY(run_cell_of_term(run, row, op->triple.at[position], &cell));
    if (cell == NONE || run->cells.items[cell].cause) {
      return RDFCARD_OK;
    }
    TRY(run_datum_of_cell(run, cell, &parts[position]));
  }
  if (whole.kind != DATUM_ERROR) {
    return RDFCARD_OK;
  }
  TRY(triple_make(&run->calculator, parts, &whole));
  return bind(run, row, op->term, whole, is_changed);
}

rdfcard_status run_triple_terms(RowRun *run, const Operator *join, Table *table) {
  const ArenaMark mark = arena_mark(&run->calculator.scratch);
  for (size_t i = 0; i < table->count; i++) {
    Row *row = table_row(table, i);
    for (bool is_changed = true; is_changed;) {
      is_changed = false;
      FOR_OPERANDS (operand, join) {
        TRY(operand->kind == OP_TRIPLE_TERM && row->weight > 0
                ? resolve(run, operand, row, &is_changed)
                : RDFCARD_OK);
        arena_release(&run->calculator.scratch, mark);
      }
    }
  }
  table_compact(table);
  return RDFCARD_OK;
}
