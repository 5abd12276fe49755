package org.rdfcard.jena;

import java.io.IOException;
import java.util.Collections;
import java.util.Iterator;
import java.util.Map;
import java.util.WeakHashMap;
import java.util.concurrent.atomic.AtomicBoolean;
import org.apache.jena.atlas.iterator.Iter;
import org.apache.jena.graph.Node;
import org.apache.jena.sparql.core.DatasetGraph;
import org.apache.jena.sparql.core.Quad;
import org.apache.jena.sparql.util.Context;
import org.rdfcard.jvm.NativeSummary;

/** Tells whether a summary still describes a dataset, by its size and by a look at its terms. */
final class Freshness {
  private static final double USUAL_DRIFT = 0.2;
  private static final int TRIPLES_LOOKED_AT = 200;
  private static final long LARGEST_COUNTED_ON_DISK = 5_000_000;
  private static final long LEAST_NANOS_VALID = 1_000_000_000L;

  /** A verdict lasts this many times as long as it took, so checks cost little on any store. */
  private static final long VALIDITY = 1000;

  private static final Map<NativeSummary, Map<DatasetGraph, Freshness>> ALL =
      Collections.synchronizedMap(new WeakHashMap<>());

  private final AtomicBoolean isLooking = new AtomicBoolean();
  private volatile long expiry = System.nanoTime();
  private volatile String problem;

  /**
   * What to say after the summary's name, or null if all is well. While one thread looks, the
   * others go by the verdict before.
   */
  static String problem(NativeSummary summary, Store store, Context context) throws IOException {
    if (store.dataset == null) {
      return null;
    }
    Freshness verdict =
        ALL.computeIfAbsent(summary, key -> Collections.synchronizedMap(new WeakHashMap<>()))
            .computeIfAbsent(store.dataset, key -> new Freshness());
    long start = System.nanoTime();
    if (start - verdict.expiry >= 0 && verdict.isLooking.compareAndSet(false, true)) {
      try {
        verdict.problem = examine(summary, store, Settings.DRIFT.number(context, USUAL_DRIFT));
        verdict.expiry =
            start + Math.max(VALIDITY * (System.nanoTime() - start), LEAST_NANOS_VALID);
      } finally {
        verdict.isLooking.set(false);
      }
    }
    return verdict.problem;
  }

  private static String examine(NativeSummary summary, Store store, double drift)
      throws IOException {
    long[] sizes =
        store.isOnDisk() && summary.triples > LARGEST_COUNTED_ON_DISK ? null : store.sizes();
    if (sizes != null && hasDrifted(summary, sizes, drift)) {
      return " is stale: it has " + summary.triples + " triples, and the data " +
          (sizes[0] + sizes[1]);
    }
    return hasTerms(summary, store.dataset, drift) ? null : " is stale: it lacks terms of the data";
  }

  /** A summary of the union has a triple once, however many graphs have it. */
  static boolean hasDrifted(NativeSummary summary, long[] sizes, double drift) {
    double allowed = drift * summary.triples;
    return sizes[0] > summary.triples + allowed ||
        sizes[0] + sizes[1] < summary.triples - allowed ||
        (summary.quads > 0 && sizes[1] > summary.quads * (1 + drift) + allowed);
  }

  private static boolean hasTerms(NativeSummary summary, DatasetGraph dataset, double drift)
      throws IOException {
    Iterator<Quad> quads = dataset.find();
    int seen = 0;
    int unknown = 0;
    try {
      for (; seen < TRIPLES_LOOKED_AT && quads.hasNext(); seen++) {
        Quad quad = quads.next();
        boolean isKnown = true;
        for (Node node : new Node[] {quad.getSubject(), quad.getPredicate(), quad.getObject()}) {
          isKnown &= !node.isURI() || summary.hasIri(node.getURI());
        }
        unknown += isKnown ? 0 : 1;
      }
    } finally {
      Iter.close(quads);
    }
    // The first triples are no fair sample, so only a clear mismatch counts.
    return unknown <= seen * Math.max(drift, 0.25);
  }
}
