package org.rdfcard.rdf4j;

import java.lang.ref.SoftReference;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.ToDoubleFunction;
import org.eclipse.rdf4j.common.iteration.CloseableIteration;
import org.eclipse.rdf4j.common.iteration.CloseableIteratorIteration;
import org.eclipse.rdf4j.common.order.StatementOrder;
import org.eclipse.rdf4j.model.*;
import org.eclipse.rdf4j.query.algebra.evaluation.TripleSource;

/**
 * A store's indexes, for one query. Once a predicate has had as many look-ups as it has triples,
 * those are read into hash tables, so an index join becomes a hash join only where that has paid.
 */
final class HashingSource implements TripleSource {
  private static final long LEAST_LOOK_UPS = 1000;

  /** For all its tables, at about 500 bytes each. The collector may take a table back. */
  private static final long MOST_TRIPLES = Runtime.getRuntime().maxMemory() / 8 / 500;

  private static final class Table {
    final Map<Value, List<Statement>> bySubject = new HashMap<>();
    final Map<Value, List<Statement>> byObject = new HashMap<>();
    final Map<List<Value>, List<Statement>> byBoth = new HashMap<>();

    void add(Statement triple) {
      bySubject.computeIfAbsent(triple.getSubject(), key -> new ArrayList<>(1)).add(triple);
      if (triple.getObject().isResource()) {
        byObject.computeIfAbsent(triple.getObject(), key -> new ArrayList<>(1)).add(triple);
        byBoth
            .computeIfAbsent(List.of(triple.getSubject(), triple.getObject()),
                             key -> new ArrayList<>(1))
            .add(triple);
      }
    }

    List<Statement> find(Value subject, Value object) {
      List<Statement> found = object == null    ? bySubject.get(subject)
                              : subject == null ? byObject.get(object)
                                                : byBoth.get(List.of(subject, object));
      return found == null ? List.of() : found;
    }
  }

  private static final class Predicate {
    long lookUps;
    double triples = Double.POSITIVE_INFINITY;
    SoftReference<Table> table;
  }

  private final TripleSource store;
  private final Map<IRI, Predicate> predicates = new ConcurrentHashMap<>();
  private ToDoubleFunction<IRI> sizes;
  private long room = MOST_TRIPLES;

  HashingSource(TripleSource store) {
    this.store = store;
  }

  /** Until then it passes all calls on. */
  void start(ToDoubleFunction<IRI> triplesOfPredicate) {
    sizes = triplesOfPredicate;
  }

  /** A literal is left to the store, which may compare languages otherwise than Java does. */
  @Override
  public CloseableIteration<? extends Statement> getStatements(Resource subject, IRI predicate,
                                                               Value object, Resource... graphs) {
    boolean isLookUp = sizes != null && predicate != null && graphs.length == 0 &&
                       (object == null ? subject != null : object.isResource());
    Table table = isLookUp ? tableOf(predicate) : null;
    return table == null ? store.getStatements(subject, predicate, object, graphs)
                         : new CloseableIteratorIteration<>(table.find(subject, object).iterator());
  }

  private Table tableOf(IRI name) {
    Predicate predicate = predicates.computeIfAbsent(name, key -> new Predicate());
    if (++predicate.lookUps == LEAST_LOOK_UPS) {
      predicate.triples = sizes.applyAsDouble(name);
    }
    if (predicate.table == null && predicate.lookUps >= predicate.triples &&
        predicate.triples <= room) {
      predicate.table = new SoftReference<>(read(name, Math.min(2 * predicate.lookUps, room)));
    }
    return predicate.table == null ? null : predicate.table.get();
  }

  /** Null if there are more, since the summary may be old. */
  private Table read(IRI predicate, long most) {
    Table table = new Table();
    long count = 0;
    try (CloseableIteration<? extends Statement> triples =
             store.getStatements(null, predicate, null)) {
      for (; triples.hasNext(); count++) {
        if (count == most) {
          return null;
        }
        table.add(triples.next());
      }
    }
    room -= count;
    return table;
  }

  @Override
  public CloseableIteration<? extends Statement> getStatements(StatementOrder order,
                                                               Resource subject, IRI predicate,
                                                               Value object, Resource... graphs) {
    return store.getStatements(order, subject, predicate, object, graphs);
  }

  @Override
  public Set<StatementOrder> getSupportedOrders(Resource subject, IRI predicate, Value object,
                                                Resource... graphs) {
    return store.getSupportedOrders(subject, predicate, object, graphs);
  }

  @Override
  public Comparator<Value> getComparator() {
    return store.getComparator();
  }

  @Override
  public ValueFactory getValueFactory() {
    return store.getValueFactory();
  }
}
