/* The three forms of eval's output. There is at least one measurement. */
#ifndef RDFCARD_CLI_EVAL_REPORT_H
#define RDFCARD_CLI_EVAL_REPORT_H

#include "evaluation/evaluation.h"

void eval_print_text(const Measurement *measurements, size_t count, const ShapeTable *table,
                     const Workload *workload);
void eval_print_json(const Measurement *measurements, size_t count, const ShapeTable *table,
                     const Workload *workload);
void eval_print_tsv(const Measurement *measurements, size_t count);

#endif
