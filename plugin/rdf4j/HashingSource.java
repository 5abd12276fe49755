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
 * A store's indexes, for one query. Once a predicate has had more look-ups than it has triples,
 * those are read into a hash table, so an index join becomes a hash join only where that has paid.
 */
final class HashingSource implements TripleSource {
  private static final long LEAST_LOOK_UPS = 1000;

  /** So that a table which is never used adds less than half to the look-ups before it. */
  private static final double LOOK_UPS_PER_TRIPLE = 1.5;

  /** For all its tables, at about 400 bytes each. The collector may take a table back. */
  private static final long MOST_TRIPLES = Runtime.getRuntime().maxMemory() / 8 / 400;

  /** What a look-up gives besides the predicate. */
  private enum Key {
    SUBJECT,
    OBJECT,
    BOTH;

    Object of(Value subject, Value object) {
      return this == BOTH ? List.of(subject, object) : this == SUBJECT ? subject : object;
    }
  }

  /** The look-ups of one predicate by one key. */
  private static final class Access {
    long lookUps;
    double triples = Double.POSITIVE_INFINITY;
    SoftReference<Map<Object, List<Statement>>> table;
  }

  private final TripleSource store;
  private final Map<IRI, Access[]> accesses = new ConcurrentHashMap<>();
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
    Key key = object == null ? Key.SUBJECT : subject == null ? Key.OBJECT : Key.BOTH;
    Map<Object, List<Statement>> table = isLookUp ? tableOf(predicate, key) : null;
    return table == null ? store.getStatements(subject, predicate, object, graphs)
                         : new CloseableIteratorIteration<>(
                               table.getOrDefault(key.of(subject, object), List.of()).iterator());
  }

  private Map<Object, List<Statement>> tableOf(IRI predicate, Key key) {
    Access access = accesses.computeIfAbsent(
        predicate, name -> new Access[] {new Access(), new Access(), new Access()})[key.ordinal()];
    if (++access.lookUps == LEAST_LOOK_UPS) {
      access.triples = sizes.applyAsDouble(predicate);
    }
    if (access.table == null && access.lookUps >= LOOK_UPS_PER_TRIPLE * access.triples &&
        access.triples <= room) {
      access.table = new SoftReference<>(read(predicate, key, Math.min(access.lookUps, room)));
    }
    return access.table == null ? null : access.table.get();
  }

  /** Null if there are more, since the summary may be old. */
  private Map<Object, List<Statement>> read(IRI predicate, Key key, long most) {
    Map<Object, List<Statement>> table = new HashMap<>();
    long count = 0;
    try (CloseableIteration<? extends Statement> triples =
             store.getStatements(null, predicate, null)) {
      for (; triples.hasNext(); count++) {
        if (count == most) {
          return null;
        }
        Statement triple = triples.next();
        table
            .computeIfAbsent(key.of(triple.getSubject(), triple.getObject()),
                             any -> new ArrayList<>(1))
            .add(triple);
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
