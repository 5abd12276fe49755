package org.rdfcard.jvm;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.List;

/** A query to order, with the members of rdfcard_order_options. */
public final class Request {
  public final Algebra algebra = new Algebra();
  public double limit;
  public double rowTime;
  public double mostSideRows;
  public boolean matchesValues;
  public boolean hashesTriples;
  public boolean bindsEqualities;
  public Scanner scanner;

  /** Equal for requests with the same options, and the same algebra or shape. */
  List<Object> key(byte[] codes) {
    return List.of(ByteBuffer.wrap(codes), limit, rowTime, mostSideRows, matchesValues,
                   hashesTriples, bindsEqualities);
  }

  /**
   * The native library calls it. It gives the count in eight bytes and then the values, or null.
   */
  byte[] scan(int element, long most, int valueCount) {
    Algebra values = new Algebra();
    long count = scanner.scan(element, most, valueCount, values);
    byte[] codes = values.bytes();
    return count < 0 ? null
                     : ByteBuffer.allocate(Long.BYTES + codes.length)
                           .order(ByteOrder.LITTLE_ENDIAN)
                           .putLong(count)
                           .put(codes)
                           .array();
  }
}
