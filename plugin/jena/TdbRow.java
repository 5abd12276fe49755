package org.rdfcard.jena;

import java.nio.ByteBuffer;
import org.apache.jena.tdb2.store.NodeId;
import org.apache.jena.tdb2.store.NodeIdFactory;

/** The variables of a join. A value is the eight bytes that stand for a term in TDB2's indexes. */
final class TdbRow {
  final long[] values;
  final boolean[] isBound;

  private final ByteBuffer bytes = ByteBuffer.allocate(Long.BYTES);

  TdbRow(int slots) {
    values = new long[slots];
    isBound = new boolean[slots];
  }

  long encode(NodeId id) {
    NodeIdFactory.set(id, bytes.array());
    return bytes.getLong(0);
  }

  NodeId decode(long value) {
    return NodeIdFactory.get(bytes.putLong(0, value).array(), 0);
  }
}
