/* The one instant that NOW() gives throughout a query. */
#ifndef RDFCARD_ESTIMATOR_EXPRESSION_INSTANT_H
#define RDFCARD_ESTIMATOR_EXPRESSION_INSTANT_H

#include "base/status.h"

typedef struct {
  char text[48];
} Instant;

/* The clock's time, as an xsd:dateTime in UTC. */
Instant instant_now(void);

/* Fails unless a caller's text is NULL or an xsd:dateTime. */
rdfcard_status instant_check(const char *text, rdfcard_error *error);

#endif
