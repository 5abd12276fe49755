/* Wikibase's label service binds ?xLabel, ?xAltLabel and ?xDescription without naming them. */
#ifndef RDFCARD_ESTIMATOR_LABEL_SERVICE_H
#define RDFCARD_ESTIMATOR_LABEL_SERVICE_H

#include "rdf/query.h"

bool is_label_service(const Query *query, const Operator *op);

/* The ?x of such a variable; NONE for any other term. */
uint32_t query_find_labelled(const Query *query, uint32_t term);

#endif
