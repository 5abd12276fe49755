/* Theorem 3.5 of Stefanoni, Motik and Kostylev, and its inverse.
 *
 * With mean E and deviation d, a q-error of e or more needs a cardinality at least E (e - 1) / e
 * from the mean. Once e passes E only an underestimate can be that bad, which is E (e - 1) away.
 * The paper asks for E >= 1. Below that the estimate counts as 1, and the distance is e - E. */
#include "rdfcard.h"

#include <math.h>

double rdfcard_qerror(double estimate, double count) {
  estimate = fmax(estimate, 1);
  count = fmax(count, 1);
  return fmax(estimate / count, count / estimate);
}

double rdfcard_bound_probability(double expectation, double variance, double qerror) {
  if (!(qerror > 1)) {
    return 1;
  }
  double distance = qerror - expectation;
  if (expectation >= 1) {
    /* The paper drops the factor at e = E too, but an empty result has exactly that q-error. */
    distance = expectation * (qerror > expectation ? qerror - 1 : 1 - 1 / qerror);
  }
  const double ratio = sqrt(variance) / distance;
  return fmin(ratio * ratio, 1);
}

double rdfcard_bound_qerror(double expectation, double variance, double confidence) {
  if (!(confidence >= 0 && confidence < 1)) {
    return NAN;
  }
  const double distance = sqrt(variance / (1 - confidence));
  if (expectation < 1) {
    return fmax(1, expectation + distance);
  }
  const double share = distance / expectation;
  const double one_sided = fmax(expectation, 1 + share);
  return share < 1 ? fmin(1 / (1 - share), one_sided) : one_sided;
}
