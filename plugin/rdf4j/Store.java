package org.rdfcard.rdf4j;

import java.io.BufferedWriter;
import java.io.IOException;
import java.io.OutputStream;
import java.io.OutputStreamWriter;
import java.io.Writer;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.eclipse.rdf4j.common.iteration.CloseableIteration;
import org.eclipse.rdf4j.model.Statement;
import org.eclipse.rdf4j.model.Value;
import org.eclipse.rdf4j.rio.helpers.NTriplesUtil;
import org.eclipse.rdf4j.sail.Sail;
import org.eclipse.rdf4j.sail.SailConnection;
import org.eclipse.rdf4j.sail.SailException;
import org.rdfcard.jvm.Data;

/** A sail's statements, the inferred ones too. Each reading has a connection of its own. */
final class Store implements Data {
  private interface Reader<Failure extends Exception> {
    void take(Statement statement) throws Failure;
  }

  private final Sail sail;
  private volatile boolean isClosed;

  Store(Sail sail) {
    this.sail = sail;
  }

  /** Ends the readings, which a sail that shuts down would wait for. */
  synchronized void close() {
    isClosed = true;
  }

  private void checkOpen() {
    if (isClosed) {
      throw new SailException("the store was shut down");
    }
  }

  /** A connection would start a sail again that has been shut down. */
  private synchronized SailConnection connect() {
    checkOpen();
    return sail.getConnection();
  }

  private <Failure extends Exception> void readFirst(long most, Reader<Failure> reader)
      throws Failure {
    try (SailConnection connection = connect();
         CloseableIteration<? extends Statement> statements =
             connection.getStatements(null, null, null, true)) {
      for (long count = 0; count < most && statements.hasNext(); count++) {
        checkOpen();
        reader.take(statements.next());
      }
    }
  }

  @Override
  public Object identity() {
    return this;
  }

  @Override
  public boolean canCount(long triples) {
    return true;
  }

  @Override
  public boolean isReadInBackground() {
    return true;
  }

  @Override
  public <T> T read(Supplier<T> reading) {
    return reading.get();
  }

  @Override
  public long[] sizes() {
    long[] sizes = new long[2];
    readFirst(Long.MAX_VALUE, statement -> sizes[statement.getContext() == null ? 0 : 1]++);
    return sizes;
  }

  private static Stream<Value> termsOf(Statement statement) {
    return Stream.of(statement.getSubject(), statement.getPredicate(), statement.getObject());
  }

  @Override
  public List<List<String>> firstIris(int triples) {
    List<List<String>> iris = new ArrayList<>();
    readFirst(triples,
              statement
              -> iris.add(termsOf(statement)
                              .filter(Value::isIRI)
                              .map(Value::stringValue)
                              .collect(Collectors.toList())));
    return iris;
  }

  @Override
  public void writeQuads(OutputStream out) throws IOException {
    Writer writer = new BufferedWriter(new OutputStreamWriter(out, StandardCharsets.UTF_8));
    readFirst(Long.MAX_VALUE, statement -> {
      StringBuilder line = new StringBuilder();
      for (Value term : new Value[] {statement.getSubject(), statement.getPredicate(),
                                     statement.getObject(), statement.getContext()}) {
        if (term != null) {
          NTriplesUtil.append(term, line);
          line.append(' ');
        }
      }
      writer.append(line).append(".\n");
    });
    writer.flush();
  }
}
