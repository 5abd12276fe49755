package org.rdfcard.jena;

import java.nio.ByteBuffer;
import org.apache.jena.tdb2.store.NodeId;
import org.apache.jena.tdb2.store.NodeIdFactory;

/** Turns TDB2's numbers for terms into a row's values, and back. */
final class TdbCodec {
  private final ByteBuffer bytes = ByteBuffer.allocate(Long.BYTES);

  long encode(NodeId id) {
    NodeIdFactory.set(id, bytes.array());
    return bytes.getLong(0);
  }

  NodeId decode(long value) {
    return NodeIdFactory.get(bytes.putLong(0, value).array(), 0);
  }
}
