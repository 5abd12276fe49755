package org.rdfcard.jena;

import java.util.Map;
import java.util.stream.Stream;
import org.apache.jena.graph.Graph;
import org.apache.jena.graph.Node;
import org.apache.jena.graph.Triple;
import org.apache.jena.util.iterator.ExtendedIterator;
import org.rdfcard.jvm.Algebra;
import org.rdfcard.jvm.Scanner;

/** Lends a graph's indexes to the planner. */
final class Scans implements Scanner {
  private final Graph graph;
  private final Map<Integer, Triple> triples;

  Scans(Graph graph, Map<Integer, Triple> triples) {
    this.graph = graph;
    this.triples = triples;
  }

  @Override
  public long scan(int element, long limit, int valueCount, Algebra values) {
    Triple pattern = triples.get(element);
    if (pattern == null ||
        Stream.of(pattern.getSubject(), pattern.getPredicate(), pattern.getObject())
                .filter(Node::isVariable)
                .count() != 1) {
      return -1;
    }
    ExtendedIterator<Triple> matches = graph.find(
        any(pattern.getSubject()), any(pattern.getPredicate()), any(pattern.getObject()));
    long count = 0;
    try {
      for (; count < limit && matches.hasNext(); count++) {
        Triple match = matches.next();
        if (count < valueCount) {
          Terms.write(values, pattern.getSubject().isVariable()  ? match.getSubject()
                              : pattern.getObject().isVariable() ? match.getObject()
                                                                 : match.getPredicate());
        }
      }
    } finally {
      matches.close();
    }
    return count;
  }

  private static Node any(Node node) {
    return node.isVariable() ? Node.ANY : node;
  }
}
