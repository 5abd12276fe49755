package org.rdfcard.jena;

import java.io.IOException;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.WeakHashMap;
import org.apache.jena.atlas.iterator.Iter;
import org.apache.jena.graph.Node;
import org.apache.jena.sparql.core.DatasetGraph;
import org.apache.jena.sparql.core.Quad;
import org.apache.jena.tdb2.store.DatasetGraphTDB;
import org.apache.jena.tdb2.sys.SystemTDB;
import org.apache.jena.tdb2.sys.TDBInternal;
import org.rdfcard.jvm.NativeSummary;

/** Tells whether a summary still describes a dataset, by its size and by a look at its terms. */
final class Freshness {
  private static final double DEFAULT_DRIFT = 0.01;
  private static final int TRIPLES_LOOKED_AT = 200;
  private static final long LARGEST_COUNTED_ON_DISK = 5_000_000;
  private static final long LEAST_NANOS_VALID = 1_000_000_000L;

  /** A verdict lasts this many times as long as it took, so checks cost little on any store. */
  private static final long VALIDITY = 1000;

  private static final class Verdict {
    String problem;
    long expiry;
  }

  private final Map<DatasetGraph, Verdict> verdicts = new WeakHashMap<>();

  /** What to say after the summary's name, or null if all is well. */
  synchronized String problem(NativeSummary summary, DatasetGraph dataset, String drift)
      throws IOException {
    if (dataset == null) {
      return null;
    }
    Verdict verdict = verdicts.get(dataset);
    long start = System.nanoTime();
    if (verdict == null || start - verdict.expiry > 0) {
      verdict = new Verdict();
      verdict.problem =
          examine(summary, dataset, drift == null ? DEFAULT_DRIFT : Double.parseDouble(drift));
      verdict.expiry = start + Math.max(VALIDITY * (System.nanoTime() - start), LEAST_NANOS_VALID);
      verdicts.put(dataset, verdict);
    }
    return verdict.problem;
  }

  private static String examine(NativeSummary summary, DatasetGraph dataset, double drift)
      throws IOException {
    DatasetGraphTDB disk = TDBInternal.getDatasetGraphTDB(dataset);
    if (disk != null && disk.getReorderTransform() != SystemTDB.getDefaultReorderTransform()) {
      return " is not used, since the database has an optimizer file such as stats.opt";
    }
    long summarized = summary.triples();
    if (disk == null || summarized <= LARGEST_COUNTED_ON_DISK) {
      long largest = disk == null ? dataset.getDefaultGraph().size()
                                  : disk.getTripleTable().getNodeTupleTable().size();
      long all = largest + (disk == null ? 0 : disk.getQuadTable().getNodeTupleTable().size());
      for (Node name : disk == null ? Iter.toList(dataset.listGraphNodes()) : List.<Node>of()) {
        long size = dataset.getGraph(name).size();
        largest = Math.max(largest, size);
        all += size;
      }
      // A summary of the union has a triple once, however many graphs have it.
      if (largest > summarized * (1 + drift) || all < summarized * (1 - drift)) {
        return " is stale: it has " + summarized + " triples, and the data " + all;
      }
    }
    return hasTerms(summary, dataset, drift) ? null : " is stale: it lacks terms of the data";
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
          isKnown &= !node.isURI() || summary.has(Nodes.terms(List.of(node)));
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
