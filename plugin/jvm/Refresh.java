package org.rdfcard.jvm;

import java.io.IOException;
import java.nio.file.Path;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicBoolean;

/** Analyzes a database again, in the background, once it has drifted from its own summary. */
public final class Refresh {
  private static final double USUAL_SECONDS = 60;
  private static final double USUAL_DRIFT = 0.1;

  /** The pause after a look is at least so many times as long as that took. */
  private static final long IDLENESS = 20;

  private static final Map<SummaryFile, Refresh> ALL = new ConcurrentHashMap<>();

  private final AtomicBoolean isRunning = new AtomicBoolean();
  private volatile long endedAt = System.nanoTime();
  private volatile long took;

  private Refresh() {
  }

  /**
   * The first look comes after one pause too, so that a single command starts none. That of a store
   * without a summary, which is null, comes at once.
   */
  public static void consider(Data data, SummaryFile file, NativeSummary summary,
                              Settings settings) {
    double seconds = settings.number(Settings.Name.REFRESH, USUAL_SECONDS);
    double drift = settings.number(Settings.Name.DRIFT, USUAL_DRIFT);
    Refresh state = ALL.computeIfAbsent(file, key -> new Refresh());
    long start = System.nanoTime();
    boolean isDue = (summary == null && state.took == 0) ||
                    start - state.endedAt > Math.max(seconds * 1e9, IDLENESS * state.took);
    if (seconds > 0 && isDue && state.isRunning.compareAndSet(false, true)) {
      Analysis analysis = new Analysis(data, Path.of(file.path()), settings);
      inBackground(() -> {
        try {
          if (summary == null || hasDrifted(summary, data.read(data::sizes), drift)) {
            analysis.repeat();
          }
        } catch (IOException | RuntimeException error) {
          file.warnOnce("refresh",
                        file.path() +
                            (summary == null ? " cannot be made: "
                                             : " cannot be refreshed, and stays in use: ") +
                            error.getMessage());
        } finally {
          state.endedAt = System.nanoTime();
          state.took = state.endedAt - start;
          state.isRunning.set(false);
        }
      });
    }
  }

  private static boolean hasDrifted(NativeSummary summary, long[] sizes, double drift) {
    return Freshness.hasDrifted(summary, sizes, drift) ||
        (summary.quads == 0 && sizes[1] > drift * sizes[0]);
  }

  static void inBackground(Runnable work) {
    Thread thread = new Thread(work, "rdfcard-refresh");
    thread.setDaemon(true);
    thread.start();
  }
}
