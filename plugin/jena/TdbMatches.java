package org.rdfcard.jena;

/**
 * The matches of some quads for a row, which has a value for each variable of the join. A value is
 * the eight bytes that stand for a term in TDB2's indexes.
 */
interface TdbMatches {
  /** Starts anew, for the values that the row has now. False if there is surely no match. */
  boolean open();

  /** Puts the next match in the row. */
  boolean next();

  void close();
}
