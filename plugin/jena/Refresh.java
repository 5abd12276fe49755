package org.rdfcard.jena;

import java.io.IOException;
import java.nio.file.Path;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicBoolean;
import org.apache.jena.sparql.util.Context;
import org.apache.jena.system.Txn;
import org.rdfcard.jvm.NativeSummary;
import org.rdfcard.jvm.SummaryFile;

/** Analyzes a database again, in the background, once it has drifted from its own summary. */
final class Refresh {
  private static final double USUAL_SECONDS = 60;
  private static final double USUAL_DRIFT = 0.1;

  /** The pause after a look is at least so many times as long as that took. */
  private static final long IDLENESS = 20;

  private static final Map<SummaryFile, Refresh> ALL = new ConcurrentHashMap<>();

  private final AtomicBoolean isRunning = new AtomicBoolean();
  private volatile long endedAt = System.nanoTime();
  private volatile long took;

  /** The first look comes after one pause too, so that a single command starts none. */
  static void consider(Store store, SummaryFile file, NativeSummary summary, Context context) {
    double seconds = Settings.REFRESH.number(context, USUAL_SECONDS);
    double drift = Settings.DRIFT.number(context, USUAL_DRIFT);
    Refresh state = ALL.computeIfAbsent(file, key -> new Refresh());
    long start = System.nanoTime();
    if (seconds > 0 && start - state.endedAt > Math.max(seconds * 1e9, IDLENESS * state.took) &&
        state.isRunning.compareAndSet(false, true)) {
      Analyze analysis = new Analyze(context);
      Thread thread = new Thread(() -> {
        try {
          long[] sizes = Txn.calculateRead(store.dataset, store::sizes);
          if (Freshness.hasDrifted(summary, sizes, drift) ||
              (summary.quads == 0 && sizes[1] > drift * sizes[0])) {
            analysis.repeat(store.dataset, Path.of(file.path()));
          }
        } catch (IOException | RuntimeException error) {
          file.warnOnce("refresh", file.path() + " cannot be refreshed, and stays in use: " +
                                       error.getMessage());
        } finally {
          state.endedAt = System.nanoTime();
          state.took = state.endedAt - start;
          state.isRunning.set(false);
        }
      }, "rdfcard-refresh");
      thread.setDaemon(true);
      thread.start();
    }
  }
}
