package org.rdfcard.jena;

import java.io.IOException;
import java.io.InputStream;
import java.lang.ref.Cleaner;
import java.lang.ref.Reference;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import org.apache.jena.graph.Node;

/**
 * An open summary in librdfcard. Any thread may use it, and it closes once nothing refers to it.
 */
final class NativeSummary {
  static final int MOST_PATTERNS = 128;

  private static final int VARIABLE = 0;
  private static final int IRI = 1;
  private static final int LITERAL = 2;
  private static final int BOUND_VARIABLE = 3;
  private static final Cleaner CLEANER = Cleaner.create();
  private static boolean isLibraryLoaded;

  private final long handle;
  private final boolean samples;
  private final Queue<Long> idleEstimators = new ConcurrentLinkedQueue<>();

  NativeSummary(String summary, String index) throws IOException {
    loadLibrary();
    long opened = open(bytes(summary), bytes(index));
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

  long triples() {
    try {
      return triples(handle);
    } finally {
      Reference.reachabilityFence(this);
    }
  }

  /** Whether the summarized graph has this IRI or literal. */
  boolean has(Node node) throws IOException {
    Terms terms = new Terms(List.of(node));
    try {
      return (node.isURI() || node.isLiteral()) && has(handle, terms.kinds, terms.texts);
    } finally {
      Reference.reachabilityFence(this);
    }
  }

  /** Takes three nodes for each pattern, in which a blank node stands for a bound variable. */
  int[] order(List<Node> nodes) throws IOException {
    Terms terms = new Terms(nodes);
    Long idle = idleEstimators.poll();
    long estimator = idle != null ? idle : newEstimator(handle);
    try {
      return order(estimator, samples, terms.kinds, terms.texts);
    } finally {
      idleEstimators.add(estimator);
      Reference.reachabilityFence(this);
    }
  }

  private static final class Terms {
    final int[] kinds;
    final byte[][] texts;

    Terms(List<Node> nodes) {
      kinds = new int[nodes.size()];
      texts = new byte[3 * nodes.size()][];
      for (int i = 0; i < kinds.length; i++) {
        Node node = nodes.get(i);
        if (node.isLiteral()) {
          kinds[i] = LITERAL;
          texts[3 * i] = bytes(node.getLiteralLexicalForm());
          texts[3 * i + 1] = bytes(node.getLiteralLanguage());
          texts[3 * i + 2] = bytes(node.getLiteralDatatypeURI());
        } else {
          kinds[i] = node.isURI() ? IRI : node.isVariable() ? VARIABLE : BOUND_VARIABLE;
          texts[3 * i] = bytes(node.isURI() ? node.getURI() : kinds[i] + node.toString());
        }
      }
    }
  }

  private static byte[] bytes(String text) {
    return text == null ? null : text.getBytes(StandardCharsets.UTF_8);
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
