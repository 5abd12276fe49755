package org.rdfcard.jena;

import java.util.Collections;
import java.util.Iterator;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.IntStream;
import org.apache.jena.atlas.iterator.Iter;
import org.apache.jena.atlas.lib.tuple.Tuple;
import org.apache.jena.atlas.lib.tuple.TupleFactory;
import org.apache.jena.graph.Node;
import org.apache.jena.sparql.core.Quad;
import org.apache.jena.sparql.core.Var;
import org.apache.jena.tdb2.store.DatasetGraphTDB;
import org.apache.jena.tdb2.store.NodeId;
import org.apache.jena.tdb2.store.nodetupletable.NodeTupleTable;
import org.rdfcard.jvm.HashTable;

/**
 * A quad's matches for each row. It starts as an index join. With each look-up it also copies a few
 * of all its matches, and once it has them all it is a hash join. So no wrong estimate can make it
 * much slower than the better of the two.
 */
final class TdbPattern {
  private static final int LOOKUPS_BEFORE_COPYING = 32;
  private static final int COPIES_PER_LOOKUP = 8;

  /** For the tables of all queries together. */
  private static final AtomicLong FREE_BYTES = new AtomicLong(Runtime.getRuntime().maxMemory() / 8);

  private final NodeTupleTable index;
  private final TdbRow row;
  private final NodeId[] constants;
  private final boolean isUnion;

  /** By column, of which each place with a variable is one. */
  private final int[] places;
  private final int[] slots;
  private final long[] columns;

  private boolean isEmpty;
  private long lookups;
  private HashTable table;
  private Iterator<Tuple<NodeId>> uncopied;

  /**
   * Of the current row: the columns that it had bound, and its matches in the index or the table.
   */
  private int key;
  private Iterator<Tuple<NodeId>> found;
  private int at;
  private int end;

  /** Adds its variables to the list, whose places are the row's slots. */
  TdbPattern(DatasetGraphTDB store, Quad quad, List<Var> variables, TdbRow row) {
    List<Node> nodes =
        List.of(quad.getGraph(), quad.getSubject(), quad.getPredicate(), quad.getObject())
            .subList(quad.isDefaultGraph() ? 1 : 0, 4);
    this.row = row;
    isUnion = quad.isUnionGraph();
    index = store.chooseNodeTupleTable(quad.getGraph());
    constants = new NodeId[nodes.size()];
    for (int place = 0; place < constants.length; place++) {
      Node node = nodes.get(place);
      if (isUnion && place == 0) {
        constants[place] = NodeId.NodeIdAny;
      } else if (!node.isVariable()) {
        constants[place] = index.getNodeTable().getNodeIdForNode(node);
        isEmpty |= NodeId.isDoesNotExist(constants[place]);
      } else if (!variables.contains(node)) {
        variables.add(Var.alloc(node));
      }
    }
    places =
        IntStream.range(0, constants.length).filter(place -> constants[place] == null).toArray();
    slots = IntStream.of(places).map(place -> variables.indexOf(nodes.get(place))).toArray();
    columns = new long[places.length];
  }

  void open() {
    key = 0;
    for (int column = 0; column < slots.length; column++) {
      key |= row.isBound[slots[column]] ? 1 << column : 0;
      columns[column] = row.values[slots[column]];
    }
    if (table != null && table.isKeyedBy(key)) {
      int bucket = table.find(columns);
      found = null;
      at = bucket < 0 ? 0 : table.start(bucket);
      end = bucket < 0 ? 0 : table.start(bucket + 1);
      return;
    }
    NodeId[] ids = constants.clone();
    for (int column = 0; column < slots.length; column++) {
      ids[places[column]] = row.isBound[slots[column]] ? row.decode(columns[column]) : null;
    }
    found = find(ids);
    if (++lookups == LOOKUPS_BEFORE_COPYING && slots.length > 0) {
      table = new HashTable(slots.length, FREE_BYTES);
      uncopied = find(constants.clone());
    }
    if (uncopied != null) {
      copySome();
    }
  }

  /** With any graph, TDB2 reads an index in which the quads of one triple are neighbours. */
  private Iterator<Tuple<NodeId>> find(NodeId[] ids) {
    Iterator<Tuple<NodeId>> tuples =
        isEmpty ? Collections.emptyIterator() : index.find(TupleFactory.create(ids));
    return !isUnion
        ? tuples
        : Iter.distinctAdjacent(Iter.map(
              tuples,
              quad
              -> TupleFactory.create4(NodeId.NodeIdAny, quad.get(1), quad.get(2), quad.get(3))));
  }

  private void copySome() {
    for (int i = 0; i < COPIES_PER_LOOKUP && uncopied != null; i++) {
      if (!uncopied.hasNext()) {
        table.finish(key);
        uncopied = null;
      } else if (!table.add(read(uncopied.next()))) {
        close();
      }
    }
  }

  private long[] read(Tuple<NodeId> tuple) {
    for (int column = 0; column < places.length; column++) {
      columns[column] = row.encode(tuple.get(places[column]));
    }
    return columns;
  }

  /** Binds the row to the next match. After the last, the row is as it was. */
  boolean next() {
    boolean isMatch = false;
    while (!isMatch && (found != null ? found.hasNext() : at < end)) {
      unbind();
      isMatch =
          found != null ? bind(read(found.next()), 0) : bind(table.cells(), at++ * slots.length);
    }
    if (!isMatch) {
      unbind();
    }
    return isMatch;
  }

  private void unbind() {
    for (int column = 0; column < slots.length; column++) {
      row.isBound[slots[column]] = (key >> column & 1) != 0;
    }
  }

  private boolean bind(long[] cells, int first) {
    for (int column = 0; column < slots.length; column++) {
      int slot = slots[column];
      if (row.isBound[slot] && row.values[slot] != cells[first + column]) {
        return false;
      }
      row.isBound[slot] = true;
      row.values[slot] = cells[first + column];
    }
    return true;
  }

  void close() {
    if (table != null) {
      table.close();
    }
    table = null;
    uncopied = null;
  }
}
