package org.rdfcard.jvm;

/** An engine's indexes, as rdfcard_scan_fn reads them. */
public interface Scanner {
  /** Gives the matches, up to the limit, or -1 to decline. It writes the first values as terms. */
  long scan(int element, long limit, int valueCount, Algebra values);
}
