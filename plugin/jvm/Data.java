package org.rdfcard.jvm;

import java.io.IOException;
import java.io.OutputStream;
import java.util.List;
import java.util.function.Supplier;

/** An engine's store, as far as a summary is made from it and compared with it. */
public interface Data {
  /** The same object for as long as the store lives. */
  Object identity();

  /** Whether about so many triples can be counted in the time that a look may take. */
  boolean canCount(long triples);

  /** Whether a thread of ours can read it, whatever transaction the query is in. */
  boolean isReadInBackground();

  /** Runs it in a read transaction, where the other methods need one. */
  <T> T read(Supplier<T> reading);

  /** The triples of the default graph, and those of all named graphs. */
  long[] sizes();

  /** The IRIs of each of the first triples. */
  List<List<String>> firstIris(int triples);

  void writeQuads(OutputStream out) throws IOException;
}
