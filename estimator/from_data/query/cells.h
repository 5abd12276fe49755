/* Terms as the cells of rows: one number for a term of the data, of the query, or computed. */
#ifndef RDFCARD_ESTIMATOR_FROM_DATA_QUERY_CELLS_H
#define RDFCARD_ESTIMATOR_FROM_DATA_QUERY_CELLS_H

#include "estimator/from_data/query/run.h"

rdfcard_status run_cell_of_value(RowRun *run, Value value, uint32_t *cell);
rdfcard_status run_cell_of_term(RowRun *run, const Row *row, uint32_t term, uint32_t *cell);
rdfcard_status run_cell_of_datum(RowRun *run, Datum datum, uint32_t *cell);

/* A term that could not be computed is taken to differ from all others, which is a guess. */
void run_note_comparison(RowRun *run, uint32_t cell, uint32_t other);

/* The datum lasts until the calculator's scratch is released. */
rdfcard_status run_datum_of_cell(RowRun *run, uint32_t cell, Datum *datum);

#endif
