package org.rdfcard.jvm;

import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;

/**
 * An open summary in librdfcard. Any thread may use it, and it is freed once each that has opened
 * or retained it has closed it. This package serves our plugins for the JVM, and is no public
 * interface.
 */
public final class NativeSummary implements AutoCloseable {
  private static final double USUAL_CACHE_BYTES = 1 << 23;
  private static final double MOST_NANOS_OF_SHAPE = 1e6;
  private static boolean isLibraryLoaded;

  /** Those of the default graph, and of the named graphs unless it is their union. */
  public final long triples;
  public final long quads;

  private final long handle;
  private final boolean samples;
  private final AtomicInteger users = new AtomicInteger(1);
  private final Queue<Long> idleEstimators = new ConcurrentLinkedQueue<>();
  private final Map<List<Object>, Order> orders = new ConcurrentHashMap<>();
  private final AtomicLong cachedBytes = new AtomicLong();

  NativeSummary(String summary, String index) throws IOException {
    loadLibrary();
    handle = open(bytes(summary), bytes(index));
    samples = index != null;
    triples = size(handle, false);
    quads = size(handle, true);
  }

  /** False if it has been freed. */
  boolean retain() {
    return users.updateAndGet(count -> count == 0 ? 0 : count + 1) > 0;
  }

  @Override
  public void close() {
    if (users.decrementAndGet() == 0) {
      idleEstimators.forEach(NativeSummary::freeEstimator);
      free(handle);
    }
  }

  private static synchronized void loadLibrary() throws IOException {
    if (isLibraryLoaded) {
      return;
    }
    Path folder = Files.createTempDirectory("rdfcard");
    Path library = folder.resolve("librdfcard-jni.so");
    try (InputStream packed = NativeSummary.class.getResourceAsStream("librdfcard-jni.so")) {
      if (packed == null) {
        throw new IOException("the jar was built without its native library");
      }
      Files.copy(packed, library, StandardCopyOption.REPLACE_EXISTING);
      System.load(library.toString());
      isLibraryLoaded = true;
    } catch (LinkageError error) {
      throw new IOException(
          "cannot load the native library, which is for Linux and needs GMP, xxHash, PCRE2, utf8proc and libmd: " +
              error.getMessage(),
          error);
    } finally {
      Files.deleteIfExists(library);
      Files.delete(folder);
    }
  }

  private static byte[] bytes(String text) {
    return text == null ? null : text.getBytes(StandardCharsets.UTF_8);
  }

  public boolean hasIri(String iri) throws IOException {
    return has(handle, bytes(iri));
  }

  private long takeEstimator() throws IOException {
    Long idle = idleEstimators.poll();
    return idle != null ? idle : newEstimator(handle);
  }

  public double estimate(Algebra algebra) throws IOException {
    long estimator = takeEstimator();
    try {
      return estimate(estimator, algebra.bytes());
    } finally {
      idleEstimators.add(estimator);
    }
  }

  /** Recent orders are remembered. One that no constant can make slow serves its whole shape. */
  public Order order(Request request, Settings settings) throws IOException {
    byte[] codes = request.algebra.bytes();
    List<Object> key = request.key(codes);
    Order known = orders.get(key);
    if (known != null) {
      return known;
    }
    List<Object> shapeKey = request.key(request.algebra.shape());
    known = orders.get(shapeKey);
    if (known != null) {
      return known;
    }
    Order order = plan(request, codes);
    boolean servesShape =
        request.rowTime > 0 && order.mostCost() * request.rowTime <= MOST_NANOS_OF_SHAPE;
    if (servesShape) {
      orders.put(shapeKey, order.withoutRows());
    }
    orders.put(key, order);
    if (cachedBytes.addAndGet((servesShape ? 2 : 1) * (2L * codes.length + 200)) >
        settings.number(Settings.Name.CACHE, USUAL_CACHE_BYTES)) {
      cachedBytes.set(0);
      orders.clear();
    }
    return order;
  }

  private Order plan(Request request, byte[] codes) throws IOException {
    long estimator = takeEstimator();
    try {
      return new Order(order(estimator, samples, codes, request.limit, request.rowTime,
                             request.mostSideRows, request.matchesValues, request.hashesTriples,
                             request.bindsEqualities, request.scanner == null ? null : request));
    } finally {
      idleEstimators.add(estimator);
    }
  }

  private static native long open(byte[] summary, byte[] index) throws IOException;

  private static native void free(long handle);

  private static native long size(long handle, boolean ofNamedGraphs);

  private static native boolean has(long handle, byte[] iri) throws IOException;

  private static native long newEstimator(long handle) throws IOException;

  private static native void freeEstimator(long estimator);

  private static native double estimate(long estimator, byte[] algebra) throws IOException;

  private static native double[] order(long estimator, boolean samples, byte[] algebra,
                                       double limit, double rowTime, double mostSideRows,
                                       boolean matchesValues, boolean hashesTriples,
                                       boolean bindsEqualities, Request scanning)
      throws IOException;
}
