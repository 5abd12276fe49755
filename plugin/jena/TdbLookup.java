package org.rdfcard.jena;

import java.util.BitSet;
import java.util.Iterator;
import org.apache.jena.atlas.iterator.Iter;
import org.apache.jena.atlas.lib.tuple.Tuple;
import org.apache.jena.atlas.lib.tuple.TupleFactory;
import org.apache.jena.tdb2.store.NodeId;

/** A quad's matches in TDB2's indexes. */
final class TdbLookup implements TdbMatches {
  private enum Role { CONSTANT, GIVEN, NEW, REPEATED }

  private final TdbQuad quad;
  private final long[] row;
  private final TdbEffort effort;
  private final TdbCodec codec = new TdbCodec();
  private final Role[] roles;
  private Iterator<Tuple<NodeId>> found;

  /** Adds its variables to the bound ones. */
  TdbLookup(TdbQuad quad, long[] row, BitSet bound, TdbEffort effort) {
    this.quad = quad;
    this.row = row;
    this.effort = effort;
    roles = new Role[quad.slots.length];
    BitSet given = (BitSet)bound.clone();
    for (int place = 0; place < roles.length; place++) {
      int slot = quad.slots[place];
      if (slot == TdbQuad.NO_SLOT) {
        roles[place] = Role.CONSTANT;
      } else {
        roles[place] = given.get(slot) ? Role.GIVEN : bound.get(slot) ? Role.REPEATED : Role.NEW;
        bound.set(slot);
      }
    }
  }

  @Override
  public boolean open() {
    if (quad.isEmpty) {
      return false;
    }
    NodeId[] ids = quad.constants.clone();
    for (int place = 0; place < ids.length; place++) {
      ids[place] = roles[place] == Role.GIVEN ? codec.decode(row[quad.slots[place]]) : ids[place];
    }
    effort.spend(TdbEffort.LOOKUP);
    found = quad.index.find(TupleFactory.create(ids));
    found = quad.isUnion ? withoutGraphs(found) : found;
    return true;
  }

  /** With any graph, TDB2 reads an index in which the quads of one triple are neighbours. */
  private static Iterator<Tuple<NodeId>> withoutGraphs(Iterator<Tuple<NodeId>> quads) {
    return Iter.distinctAdjacent(Iter.map(
        quads, one -> TupleFactory.create4(NodeId.NodeIdAny, one.get(1), one.get(2), one.get(3))));
  }

  @Override
  public boolean next() {
    while (found.hasNext()) {
      effort.spend(TdbEffort.READ);
      if (bind(found.next())) {
        return true;
      }
    }
    return false;
  }

  private boolean bind(Tuple<NodeId> match) {
    for (int place = 0; place < roles.length; place++) {
      if (roles[place] == Role.NEW) {
        row[quad.slots[place]] = codec.encode(match.get(place));
      } else if (roles[place] == Role.REPEATED &&
                 row[quad.slots[place]] != codec.encode(match.get(place))) {
        return false;
      }
    }
    return true;
  }

  @Override
  public void close() {
    found = null;
  }
}
