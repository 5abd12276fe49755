/* An engine's terms as the canonical text of ours. */
#ifndef RDFCARD_PLANNER_QUERY_BUILDER_H
#define RDFCARD_PLANNER_QUERY_BUILDER_H

#include "rdf/query.h"
#include "rdfcard-plan.h"

/* `spelling` is empty. */
rdfcard_status spell_engine_term(const rdfcard_term *term, Buffer *spelling, rdfcard_error *error);

#endif
