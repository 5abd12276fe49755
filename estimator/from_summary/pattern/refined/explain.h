/* Tells a person how a refined estimate came about. */
#ifndef RDFCARD_ESTIMATOR_FROM_SUMMARY_PATTERN_REFINED_EXPLAIN_H
#define RDFCARD_ESTIMATOR_FROM_SUMMARY_PATTERN_REFINED_EXPLAIN_H

#include "estimator/from_summary/pattern/refined/cycles/closing.h"
#include "estimator/from_summary/pattern/refined/evaluate.h"
#include "estimator/from_summary/pattern/refined/folds.h"
#include "estimator/from_summary/pattern/refined/images/images.h"
#include "estimator/from_summary/pattern/refined/refined.h"

rdfcard_status explain_patterns(Model *model, const QueryGraph *graph, Buffer *out);
void explain_case(const Model *model, const Cases *cases, uint32_t index, const Evaluation *found,
                  const Closing *closing, Buffer *out);
void explain_images(const ImageCount *found, Buffer *out);

/* What taking an answer for granted has done, if anything. */
void explain_condition(const Refined *result, Buffer *out);
void explain_result(const Refined *result, Buffer *out);

#endif
