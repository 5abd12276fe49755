/* Engines pass a row's bindings into the next operand, which the standard evaluates on its own.
 * Where that can show, an engine's answers may depend on the order although the standard's do not.
 */
#ifndef RDFCARD_PLANNER_PIPELINE_FRAGILITY_H
#define RDFCARD_PLANNER_PIPELINE_FRAGILITY_H

#include "rdf/query.h"

bool query_is_fragile(const Query *query);

#endif
