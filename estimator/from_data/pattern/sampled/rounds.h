/* Samples one connected part of a query in rounds of growing size, until more work would not pay.
 */
#ifndef RDFCARD_ESTIMATOR_FROM_DATA_PATTERN_SAMPLED_ROUNDS_H
#define RDFCARD_ESTIMATOR_FROM_DATA_PATTERN_SAMPLED_ROUNDS_H

#include "estimator/from_data/pattern/sampled/visit.h"

/* Works until the pass's deadline at most. `explanation` may be NULL. */
rdfcard_status rounds_run(Pass *pass, const VariableOrders *orders, Buffer *explanation,
                          PartEstimate *result);

#endif
