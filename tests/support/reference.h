/* Theorems 4.3 and 4.4 of Stefanoni, Motik and Kostylev, evaluated to the letter in rationals.
 * This lists every answer on the summary graph, so it serves only to check the production path. */
#ifndef RDFCARD_TESTS_SUPPORT_REFERENCE_H
#define RDFCARD_TESTS_SUPPORT_REFERENCE_H

#include "estimator/conjunction.h"

#include <gmp.h>

/* More give RDFCARD_ERR_LIMIT. The variance works on twice the query's atoms. */
enum {
  REFERENCE_MOST_ATOMS = 7
};

rdfcard_status reference_mean(const Summary *summary, const Conjunction *conjunction, mpq_t mean);
rdfcard_status reference_variance(const Summary *summary, const Conjunction *conjunction,
                                  mpq_t variance);

#endif
