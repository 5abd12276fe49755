package org.rdfcard.rdf4j;

import java.lang.ref.SoftReference;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.ToDoubleFunction;
import org.eclipse.rdf4j.common.iteration.CloseableIteration;
import org.eclipse.rdf4j.common.iteration.CloseableIteratorIteration;
import org.eclipse.rdf4j.common.iteration.ConvertingIteration;
import org.eclipse.rdf4j.common.iteration.EmptyIteration;
import org.eclipse.rdf4j.common.order.StatementOrder;
import org.eclipse.rdf4j.model.*;
import org.eclipse.rdf4j.query.algebra.evaluation.RDFStarTripleSource;
import org.eclipse.rdf4j.query.algebra.evaluation.TripleSource;

/**
 * A store's indexes, for one query. Once a predicate's look-ups have cost twice as much as a table
 * of all its triples would, those are read into a hash table. So the choice rests on no estimate of
 * rows.
 */
final class HashingSource implements RDFStarTripleSource {
  /** The unit of cost is the reading of one triple. */
  private static final long COST_OF_LOOK_UP = 2;
  private static final long LEAST_COST = 2000;

  /** Only the LMDB store can list triples without fetching their terms. */
  private static final long COST_OF_FETCHED_ENTRY = 3;

  /** For all its tables, at about 400 bytes each. The collector may take a table back. */
  private static final long MOST_TRIPLES = Runtime.getRuntime().maxMemory() / 8 / 400;

  /** The look-ups of one predicate by one key. */
  private static final class Access {
    long cost;
    double triples = Double.NaN;
    SoftReference<PredicateTable> table;
  }

  private final RDFStarTripleSource store;
  private final long costOfEntry;
  private final Map<IRI, Access[]> accesses = new ConcurrentHashMap<>();
  private ToDoubleFunction<IRI> sizes;
  private long room = MOST_TRIPLES;

  private HashingSource(RDFStarTripleSource store) {
    this.store = store;
    costOfEntry =
        store.getValueFactory().getClass().getName().contains(".lmdb.") ? 1 : COST_OF_FETCHED_ENTRY;
  }

  /** Null for a source of another kind, and for the memory store, whose look-ups cost little. */
  static HashingSource over(TripleSource store) {
    boolean isInMemory =
        store.getValueFactory().getClass().getSimpleName().equals("MemValueFactory");
    return store instanceof RDFStarTripleSource && !isInMemory
        ? new HashingSource((RDFStarTripleSource)store)
        : null;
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
    if (!isLookUp) {
      return store.getStatements(subject, predicate, object, graphs);
    }
    int key = PredicateTable.keyOf(subject, object);
    Access access = accesses.computeIfAbsent(
        predicate, name -> new Access[] {new Access(), new Access(), new Access()})[key - 1];
    if (access.table == null && access.cost >= LEAST_COST) {
      readIfDue(access, predicate, key);
    }
    PredicateTable table = access.table == null ? null : access.table.get();
    List<Statement> found = table == null ? null : table.find(subject, object);
    if (found != null) {
      return found.isEmpty() ? EMPTY_ITERATION : new CloseableIteratorIteration<>(found.iterator());
    }
    access.cost += COST_OF_LOOK_UP;
    CloseableIteration<? extends Statement> matches =
        store.getStatements(subject, predicate, object);
    return matches instanceof EmptyIteration
        ? matches
        : new ConvertingIteration<Statement, Statement>(matches) {
            @Override
            protected Statement convert(Statement match) {
              access.cost++;
              return match;
            }
          };
  }

  /** There may be more triples than an old summary says. */
  private void readIfDue(Access access, IRI predicate, int key) {
    access.triples = Double.isNaN(access.triples) ? sizes.applyAsDouble(predicate) : access.triples;
    if (access.cost >= 2 * costOfEntry * access.triples && access.triples <= room) {
      try (CloseableIteration<? extends Statement> all =
               store.getStatements(null, predicate, null)) {
        PredicateTable table =
            PredicateTable.read(all, key, Math.min(access.cost / costOfEntry, room));
        room -= table == null ? 0 : table.size();
        access.table = new SoftReference<>(table);
      }
    }
  }

  @Override
  public CloseableIteration<? extends Statement> getStatements(StatementOrder order,
                                                               Resource subject, IRI predicate,
                                                               Value object, Resource... graphs) {
    return store.getStatements(order, subject, predicate, object, graphs);
  }

  @Override
  public CloseableIteration<? extends Triple> getRdfStarTriples(Resource subject, IRI predicate,
                                                                Value object) {
    return store.getRdfStarTriples(subject, predicate, object);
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
