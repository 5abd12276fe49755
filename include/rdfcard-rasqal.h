/* librdfcard-rasqal: runs SPARQL in Rasqal or Redland with rdfcard's join order.
 *
 * Each function stands in for one of the engine's own, and gives what that gives. Where rdfcard has
 * no order to offer (no estimator, a damaged summary, or a query that docs/engines.md leaves out),
 * the engine gets the query as written, and `warning`, which may be NULL, says why. Otherwise its
 * status is RDFCARD_OK. */
#ifndef RDFCARD_RASQAL_H
#define RDFCARD_RASQAL_H

#include "rdfcard.h"

#include <rasqal.h>
#include <redland.h>

#ifdef __cplusplus
extern "C" {
#endif

/* For rasqal_query_prepare. */
RDFCARD_API int rdfcard_rasqal_prepare(rdfcard_estimator *estimator, rasqal_query *query,
                                       const char *text, raptor_uri *base, rdfcard_error *warning);

/* For librdf_new_query, with the language "sparql11-query". */
RDFCARD_API librdf_query *rdfcard_redland_new_query(rdfcard_estimator *estimator,
                                                    librdf_world *world, const char *text,
                                                    librdf_uri *base, rdfcard_error *warning);

#ifdef __cplusplus
}
#endif

#endif
