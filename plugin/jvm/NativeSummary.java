package org.rdfcard.jvm;

import java.io.IOException;
import java.io.InputStream;
import java.lang.ref.Cleaner;
import java.lang.ref.Reference;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;

/**
 * An open summary in librdfcard. Any thread may use it, and it closes once nothing refers to it.
 * This package serves our plugins for the JVM, and is no public interface.
 */
public final class NativeSummary {
  public static final int MOST_PATTERNS = 128;

  private static final Cleaner CLEANER = Cleaner.create();
  private static boolean isLibraryLoaded;

  private final long handle;
  private final boolean samples;
  private final Queue<Long> idleEstimators = new ConcurrentLinkedQueue<>();

  public NativeSummary(String summary, String index) throws IOException {
    loadLibrary();
    long opened = open(Terms.bytes(summary), Terms.bytes(index));
    Queue<Long> estimators = idleEstimators;
    CLEANER.register(this, () -> {
      estimators.forEach(NativeSummary::freeEstimator);
      close(opened);
    });
    handle = opened;
    samples = index != null;
  }

  private static synchronized void loadLibrary() throws IOException {
    if (isLibraryLoaded) {
      return;
    }
    Path folder = Files.createTempDirectory("rdfcard");
    Path library = folder.resolve("librdfcard-jni.so");
    try (InputStream packed = NativeSummary.class.getResourceAsStream("librdfcard-jni.so")) {
      Files.copy(packed, library, StandardCopyOption.REPLACE_EXISTING);
      System.load(library.toString());
      isLibraryLoaded = true;
    } catch (LinkageError error) {
      throw new IOException("cannot load the native library: " + error.getMessage(), error);
    } finally {
      Files.deleteIfExists(library);
      Files.delete(folder);
    }
  }

  /** Those of the default graph, and of the named graphs unless it is their union. */
  public long triples() {
    try {
      return triples(handle);
    } finally {
      Reference.reachabilityFence(this);
    }
  }

  /** Whether the summarized graph has this IRI or literal. */
  public boolean has(Terms term) throws IOException {
    try {
      return term.kinds[0] != Terms.VARIABLE && term.kinds[0] != Terms.BOUND_VARIABLE &&
          has(handle, term.kinds, term.texts);
    } finally {
      Reference.reachabilityFence(this);
    }
  }

  /** Takes three terms for each pattern. */
  public int[] order(Terms terms) throws IOException {
    Long idle = idleEstimators.poll();
    long estimator = idle != null ? idle : newEstimator(handle);
    try {
      return order(estimator, samples, terms.kinds, terms.texts);
    } finally {
      idleEstimators.add(estimator);
      Reference.reachabilityFence(this);
    }
  }

  private static native long open(byte[] summary, byte[] index) throws IOException;

  private static native void close(long handle);

  private static native long triples(long handle);

  private static native boolean has(long handle, int[] kinds, byte[][] texts) throws IOException;

  private static native long newEstimator(long handle) throws IOException;

  private static native void freeEstimator(long estimator);

  private static native int[] order(long estimator, boolean samples, int[] kinds, byte[][] texts)
      throws IOException;
}
