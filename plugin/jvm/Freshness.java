package org.rdfcard.jvm;

import java.io.IOException;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.WeakHashMap;
import java.util.concurrent.atomic.AtomicBoolean;

/** Tells whether a summary still describes a store, by its size and by a look at its terms. */
public final class Freshness {
  private static final double USUAL_DRIFT = 0.2;
  private static final int TRIPLES_LOOKED_AT = 200;
  private static final long LEAST_NANOS_VALID = 1_000_000_000L;

  /** A verdict lasts this many times as long as it took, so checks cost little on any store. */
  private static final long VALIDITY = 1000;
  private static final long VALIDITY_IN_BACKGROUND = 50;

  private static final Map<NativeSummary, Map<Object, Freshness>> ALL =
      Collections.synchronizedMap(new WeakHashMap<>());

  private final AtomicBoolean isLooking = new AtomicBoolean();
  private volatile long expiry = System.nanoTime();
  private volatile String problem;

  private Freshness() {
  }

  /**
   * What to say after the summary's name, or null if all is well. While one thread looks, the
   * others go by the verdict before.
   */
  public static String problem(NativeSummary summary, Data data, Settings settings) {
    double drift = settings.number(Settings.Name.DRIFT, USUAL_DRIFT);
    Freshness verdict =
        ALL.computeIfAbsent(summary, key -> Collections.synchronizedMap(new WeakHashMap<>()))
            .computeIfAbsent(data.identity(), key -> new Freshness());
    if (System.nanoTime() - verdict.expiry >= 0 && verdict.isLooking.compareAndSet(false, true)) {
      summary.retain();
      if (data.isReadInBackground()) {
        Refresh.inBackground(() -> verdict.look(summary, data, drift, VALIDITY_IN_BACKGROUND));
      } else {
        verdict.look(summary, data, drift, VALIDITY);
      }
    }
    return verdict.problem;
  }

  private void look(NativeSummary summary, Data data, double drift, long validity) {
    long start = System.nanoTime();
    try (summary) {
      problem = examine(summary, data, drift);
    } catch (IOException | RuntimeException error) {
      problem = " cannot be compared with the data: " + error.getMessage();
    } finally {
      expiry = start + Math.max(validity * (System.nanoTime() - start), LEAST_NANOS_VALID);
      isLooking.set(false);
    }
  }

  private static String examine(NativeSummary summary, Data data, double drift) throws IOException {
    long[] sizes = data.canCount(summary.triples) ? data.sizes() : null;
    if (sizes != null && hasDrifted(summary, sizes, drift)) {
      return " is stale: it has " + summary.triples + " triples, and the data " +
          (sizes[0] + sizes[1]);
    }
    return hasTerms(summary, data, drift) ? null : " is stale: it lacks terms of the data";
  }

  /** A summary of the union has a triple once, however many graphs have it. */
  static boolean hasDrifted(NativeSummary summary, long[] sizes, double drift) {
    double allowed = drift * summary.triples;
    return sizes[0] > summary.triples + allowed ||
        sizes[0] + sizes[1] < summary.triples - allowed ||
        (summary.quads > 0 && sizes[1] > summary.quads * (1 + drift) + allowed);
  }

  private static boolean hasTerms(NativeSummary summary, Data data, double drift)
      throws IOException {
    List<List<String>> triples = data.firstIris(TRIPLES_LOOKED_AT);
    int unknown = 0;
    for (List<String> iris : triples) {
      boolean isKnown = true;
      for (String iri : iris) {
        isKnown &= summary.hasIri(iri);
      }
      unknown += isKnown ? 0 : 1;
    }
    // The first triples are no fair sample, so only a clear mismatch counts.
    return unknown <= triples.size() * Math.max(drift, 0.25);
  }
}
