package org.rdfcard.jvm;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicBoolean;

/** The summary at a path, which is read again when it is replaced. No thread waits for another. */
public final class SummaryFile {
  private static final long NANOS_BETWEEN_LOOKS = 1_000_000_000L;
  private static final Map<List<String>, SummaryFile> ALL = new ConcurrentHashMap<>();

  private final List<String> paths;
  private final AtomicBoolean isLooking = new AtomicBoolean();
  private final Set<String> warned = ConcurrentHashMap.newKeySet();
  private volatile long lookedAt = System.nanoTime() - NANOS_BETWEEN_LOOKS;
  private volatile NativeSummary summary;
  private List<Object> version;

  private SummaryFile(List<String> paths) {
    this.paths = paths;
  }

  /** The index may be null. */
  public static SummaryFile at(String summary, String index) {
    return ALL.computeIfAbsent(Arrays.asList(summary, index), SummaryFile::new);
  }

  public String path() {
    return paths.get(0);
  }

  /**
   * The caller closes it. Null if it cannot be read, which is worth a warning unless it is
   * optional and missing.
   */
  public NativeSummary current(boolean isOptional) {
    if (System.nanoTime() - lookedAt >= NANOS_BETWEEN_LOOKS &&
        isLooking.compareAndSet(false, true)) {
      try {
        look(isOptional);
      } finally {
        lookedAt = System.nanoTime();
        isLooking.set(false);
      }
    }
    NativeSummary found = summary;
    while (found != null && !found.retain()) {
      found = summary;
    }
    return found;
  }

  /** The next query reads the file, if it has changed. */
  public void expire() {
    lookedAt = System.nanoTime() - NANOS_BETWEEN_LOOKS;
  }

  /** Frees the summary once no query uses it. A later query would read it again. */
  public synchronized void release() {
    NativeSummary released = summary;
    summary = null;
    version = null;
    expire();
    if (released != null) {
      released.close();
    }
  }

  private synchronized void look(boolean isOptional) {
    List<Object> found = new ArrayList<>();
    paths.forEach(path -> found.add(versionOf(path)));
    if (found.equals(version)) {
      return;
    }
    version = found;
    warned.clear();
    NativeSummary replaced = summary;
    try {
      summary = isOptional && found.get(0) == null ? null : new NativeSummary(path(), paths.get(1));
    } catch (IOException error) {
      summary = null;
      warnOnce("open", error.getMessage() + "; the engine orders joins by itself");
    }
    if (replaced != null) {
      replaced.close();
    }
  }

  private static Object versionOf(String path) {
    try {
      BasicFileAttributes facts =
          path == null ? null : Files.readAttributes(Path.of(path), BasicFileAttributes.class);
      return facts == null ? null
                           : Arrays.asList(facts.fileKey(), facts.lastModifiedTime(), facts.size());
    } catch (IOException | InvalidPathException missing) {
      return null;
    }
  }

  /** Once for each topic and version of the file. */
  public void warnOnce(String topic, String message) {
    if (warned.add(topic)) {
      Warnings.give(message);
    }
  }
}
