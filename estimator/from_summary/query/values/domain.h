/* The values that a variable takes in a branch, as far as the summary knows them. */
#ifndef RDFCARD_ESTIMATOR_FROM_SUMMARY_QUERY_VALUES_DOMAIN_H
#define RDFCARD_ESTIMATOR_FROM_SUMMARY_QUERY_VALUES_DOMAIN_H

#include "estimator/from_summary/query/measure.h"
#include "summary/statistics/values.h"

/* What has less than this share of the rows gets only a glance. */
#define MINOR_SHARE 0.005

/* The terms of one class at one end of one relation. */
typedef struct {
  const ValueClass *class; /* NULL if nothing is known of them */
  uint32_t label;
  double share; /* of the branch's rows */
  double terms; /* about how many there are */
} Stratum;

/* A term whose text the summary has. */
typedef struct {
  Text term;
  uint32_t stratum;
  double weight; /* the share of the label's triples that it stands for */
  double tilt;   /* how much more often its bucket comes in the branch's rows */
  double mates;  /* the terms that it stands for */
} Specimen;

typedef struct {
  const Branch *branch;
  uint32_t variable;
  const Fact *atom; /* that it is read from */
  int position;
  Marginal relations;
  uint32_t stratum_count;
  Stratum *strata;

  /* Set by domain_add_specimens. */
  bool has_specimens;
  uint32_t specimen_count;
  Specimen *specimens;
  double grain; /* the weight of one more; 0 if they are all the terms */
  double tilt;  /* of one more */
} Domain;

/* The variable is in an atom of the branch. */
rdfcard_status domain_find(Estimation *work, const Branch *branch, uint32_t variable,
                           Domain *domain);

rdfcard_status domain_add_specimens(Estimation *work, Domain *domain);

/* A term of the stratum, in the calculator's scratch space: with that value if its class has a
 * histogram, and else with no known text. */
rdfcard_status stratum_make_term(Estimation *work, const Stratum *stratum, double number,
                                 Datum *value);

static inline bool stratum_has_histogram(const Stratum *stratum) {
  return stratum->class && stratum->class->quantile_count;
}

#endif
