package org.rdfcard.rdf4j;

import java.util.Map;
import org.eclipse.rdf4j.common.iteration.CloseableIteration;
import org.eclipse.rdf4j.model.IRI;
import org.eclipse.rdf4j.model.Resource;
import org.eclipse.rdf4j.model.Statement;
import org.eclipse.rdf4j.model.Value;
import org.eclipse.rdf4j.query.algebra.StatementPattern;
import org.eclipse.rdf4j.query.algebra.evaluation.TripleSource;
import org.rdfcard.jvm.Algebra;
import org.rdfcard.jvm.Scanner;

/** Lends a store's indexes to the planner. */
final class Scans implements Scanner {
  /** The native store passes over all matches, for inferred ones, before it gives the first. */
  private static final int MOST_PASSED_PER_READ = 16;

  private final TripleSource source;
  private final Map<Integer, StatementPattern> triples;

  Scans(TripleSource source, Map<Integer, StatementPattern> triples) {
    this.source = source;
    this.triples = triples;
  }

  @Override
  public long scan(int element, long limit, int valueCount, Algebra values) {
    StatementPattern pattern = triples.get(element);
    if (pattern == null || pattern.getResultSizeEstimate() > MOST_PASSED_PER_READ * limit ||
        pattern.getVarList().stream().filter(term -> !term.hasValue()).count() != 1) {
      return -1;
    }
    Value subject = pattern.getSubjectVar().getValue();
    Value predicate = pattern.getPredicateVar().getValue();
    Value object = pattern.getObjectVar().getValue();
    if ((subject != null && !subject.isResource()) || (predicate != null && !predicate.isIRI())) {
      return 0;
    }
    long count = 0;
    try (CloseableIteration<? extends Statement> matches =
             source.getStatements((Resource)subject, (IRI)predicate, object)) {
      for (; count < limit && matches.hasNext(); count++) {
        Statement match = matches.next();
        if (count < valueCount) {
          Terms.write(values, subject == null  ? match.getSubject()
                              : object == null ? match.getObject()
                                               : match.getPredicate());
        }
      }
    }
    return count;
  }
}
