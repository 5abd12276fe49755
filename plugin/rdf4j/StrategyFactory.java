package org.rdfcard.rdf4j;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;
import org.eclipse.rdf4j.collection.factory.api.CollectionFactory;
import org.eclipse.rdf4j.model.IRI;
import org.eclipse.rdf4j.query.Dataset;
import org.eclipse.rdf4j.query.algebra.TupleExpr;
import org.eclipse.rdf4j.query.algebra.evaluation.*;
import org.eclipse.rdf4j.query.algebra.evaluation.federation.FederatedServiceResolver;
import org.eclipse.rdf4j.query.algebra.evaluation.federation.FederatedServiceResolverClient;
import org.eclipse.rdf4j.query.algebra.evaluation.impl.EvaluationStatistics;
import org.eclipse.rdf4j.query.algebra.evaluation.optimizer.QueryJoinOptimizer;
import org.eclipse.rdf4j.query.algebra.evaluation.optimizer.StandardQueryOptimizerPipeline;
import org.rdfcard.jvm.Algebra;
import org.rdfcard.jvm.Order;
import org.rdfcard.jvm.Settings;
import org.rdfcard.jvm.Warnings;

/**
 * The store's own factory, with our order after RDF4J's in its pipeline. So RDF4J's order is the
 * one to beat, and the one that stays where ours cannot be used.
 */
final class StrategyFactory implements EvaluationStrategyFactory, FederatedServiceResolverClient {
  private static final double NANOS_PER_ROW = 500;

  private final SummarizedSail sail;
  private final EvaluationStrategyFactory own;
  private final boolean hasStandardPipeline;

  StrategyFactory(SummarizedSail sail, EvaluationStrategyFactory given) {
    this.sail = sail;
    own = given instanceof StrategyFactory ? ((StrategyFactory)given).own : given;
    hasStandardPipeline = own.getClass().getPackage() == EvaluationStatistics.class.getPackage();
    if (!hasStandardPipeline && own.getOptimizerPipeline().isEmpty()) {
      Warnings.give(
          own.getClass().getName() +
          " has a pipeline of its own, so it gets the summary's statistics but not its order");
    }
  }

  @Override
  public EvaluationStrategy createEvaluationStrategy(Dataset dataset, TripleSource triples,
                                                     EvaluationStatistics stores) {
    HashingSource hashing = HashingSource.over(triples);
    TripleSource source = hashing == null ? triples : hashing;
    EvaluationStrategy strategy =
        own.createEvaluationStrategy(dataset, source, new Statistics(sail, stores));
    Optional<QueryOptimizerPipeline> given = own.getOptimizerPipeline();
    if (given.isPresent() || hasStandardPipeline) {
      QueryOptimizerPipeline pipeline =
          given.orElse(new StandardQueryOptimizerPipeline(strategy, triples, stores));
      strategy.setOptimizerPipeline(() -> {
        List<QueryOptimizer> optimizers = new ArrayList<>();
        for (QueryOptimizer optimizer : pipeline.getOptimizers()) {
          optimizers.add(optimizer);
          if (optimizer instanceof QueryJoinOptimizer) {
            optimizers.add(
                (query, from, bindings) -> reorder(query, from == null ? triples : null, hashing));
          }
        }
        return optimizers;
      });
    }
    return strategy;
  }

  private void reorder(TupleExpr query, TripleSource indexes, HashingSource hashing) {
    Runnable change = sail.withSummary(summary -> {
      Translation translation = Translation.forOrder(query);
      translation.request.rowTime = sail.settings.number(Settings.Name.ROWTIME, NANOS_PER_ROW);
      translation.request.scanner =
          indexes == null ? null : new Scans(indexes, translation.triples);
      Order order =
          translation.hasChoice() ? summary.order(translation.request, sail.settings) : null;
      return order == null || order.mustStay() ? null : () -> translation.apply(order);
    }, () -> null);
    if (change != null) {
      change.run();
      if (hashing != null) {
        hashing.start(this::triplesOf);
      }
    }
  }

  private double triplesOf(IRI predicate) {
    Algebra pattern = new Algebra()
                          .open(Algebra.Part.TRIPLE)
                          .variable("s")
                          .iri(predicate.stringValue())
                          .variable("o")
                          .close();
    return sail.withSummary(summary -> summary.estimate(pattern), () -> Double.POSITIVE_INFINITY);
  }

  @Override
  @SuppressWarnings("deprecation")
  public void setQuerySolutionCacheThreshold(long threshold) {
    own.setQuerySolutionCacheThreshold(threshold);
  }

  @Override
  public long getQuerySolutionCacheThreshold() {
    return own.getQuerySolutionCacheThreshold();
  }

  @Override
  public void setOptimizerPipeline(QueryOptimizerPipeline pipeline) {
    own.setOptimizerPipeline(pipeline);
  }

  @Override
  public Optional<QueryOptimizerPipeline> getOptimizerPipeline() {
    return own.getOptimizerPipeline();
  }

  @Override
  public boolean isTrackResultSize() {
    return own.isTrackResultSize();
  }

  @Override
  public void setTrackResultSize(boolean isTracked) {
    own.setTrackResultSize(isTracked);
  }

  @Override
  public void setCollectionFactory(Supplier<CollectionFactory> factory) {
    own.setCollectionFactory(factory);
  }

  @Override
  public void setFederatedServiceResolver(FederatedServiceResolver resolver) {
    if (own instanceof FederatedServiceResolverClient) {
      ((FederatedServiceResolverClient)own).setFederatedServiceResolver(resolver);
    }
  }

  @Override
  public FederatedServiceResolver getFederatedServiceResolver() {
    return own instanceof FederatedServiceResolverClient
        ? ((FederatedServiceResolverClient)own).getFederatedServiceResolver()
        : null;
  }
}
