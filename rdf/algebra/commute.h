/* Joins what a group has after a barrier before it instead, where that gives the same solutions. An
 * estimator then sees all patterns together, and judges the barrier on the rows that are left. */
#ifndef RDFCARD_RDF_ALGEBRA_COMMUTE_H
#define RDFCARD_RDF_ALGEBRA_COMMUTE_H

#include "rdf/query.h"

/* Sets `commuted` of a finished join, if anything moves. No function in it may be volatile. */
rdfcard_status join_commute(Query *query, Operator *join);

#endif
