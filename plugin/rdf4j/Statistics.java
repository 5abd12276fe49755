package org.rdfcard.rdf4j;

import org.eclipse.rdf4j.query.algebra.TupleExpr;
import org.eclipse.rdf4j.query.algebra.evaluation.impl.EvaluationStatistics;

/** The summary's estimates, for optimizers that ask RDF4J's way. */
final class Statistics extends EvaluationStatistics {
  private final SummarizedSail sail;
  private final EvaluationStatistics stores;

  Statistics(SummarizedSail sail, EvaluationStatistics stores) {
    this.sail = sail;
    this.stores = stores;
  }

  @Override
  public double getCardinality(TupleExpr expression) {
    return sail.withSummary(summary
                            -> summary.estimate(Translation.forEstimate(expression)),
                            () -> stores.getCardinality(expression));
  }
}
