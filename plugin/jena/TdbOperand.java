package org.rdfcard.jena;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.IntStream;
import org.rdfcard.jvm.HashTable;

/**
 * The matches of a quad, or of the side of a bushy plan. It starts as an index join. In step with
 * that work it copies all its matches, and once it has them it is a hash join. So no wrong estimate
 * can make it much slower than the better of the two.
 */
final class TdbOperand implements TdbMatches {
  /** The same quads: in their order for a row, and in that for finding all their matches. */
  static final class Plan {
    private final List<TdbQuad> forRow;
    private final List<TdbQuad> alone;

    /** The work that copying gets for each unit that goes into look-ups. */
    private final double pace;

    private Plan(List<TdbQuad> forRow, List<TdbQuad> alone, double pace) {
      this.forRow = forRow;
      this.alone = alone;
      this.pace = pace;
    }

    static Plan toLookUp(TdbQuad quad) {
      return new Plan(List.of(quad), List.of(quad), 1 / 4.0);
    }

    static Plan toHash(List<TdbQuad> forRow, List<TdbQuad> alone) {
      return new Plan(forRow, alone, 4);
    }

    /** Within a side, where the planner does not say which it expects. */
    static Plan toTryBoth(TdbQuad quad) {
      return new Plan(List.of(quad), List.of(quad), 1);
    }
  }

  private static final int OPENS_BEFORE_COPYING = 32;

  /** For the tables of all queries together. */
  private static final long MOST_BYTES = Runtime.getRuntime().maxMemory() / 8;
  private static final AtomicLong FREE_BYTES = new AtomicLong(MOST_BYTES);

  /** Of a side, which has about four variables and may be larger than its estimate. */
  static final double MOST_SIDE_ROWS = MOST_BYTES / 200.0;

  private final Plan plan;
  private final long[] row;
  private final TdbEffort effort;
  private final BitSet given;
  private final TdbMatches lookups;
  private long opens;

  /** While it copies: the work that this may still take, and the matches to come. */
  private long credit;
  private TdbLoops uncopied;
  private long[] uncopiedRow;

  /** The table's columns are these slots, of which the key's come first. */
  private int[] slots;
  private int[] keySlots;
  private HashTable table;

  /** Null until the table is whole. The rest of the row's bucket lies between the two places. */
  private long[] cells;
  private int at;
  private int end;

  /** Adds its variables to the bound ones. */
  TdbOperand(Plan plan, long[] row, BitSet bound, TdbEffort effort) {
    this.plan = plan;
    this.row = row;
    this.effort = effort;
    given = (BitSet)bound.clone();
    lookups = plan.forRow.size() == 1 ? new TdbLookup(plan.forRow.get(0), row, bound, effort)
                                      : new TdbLoops(singly(plan.forRow), row, bound, effort);
  }

  private static List<Plan> singly(List<TdbQuad> quads) {
    List<Plan> plans = new ArrayList<>();
    quads.forEach(quad -> plans.add(Plan.toTryBoth(quad)));
    return plans;
  }

  @Override
  public boolean open() {
    if (cells == null) {
      return openLookups();
    }
    int bucket = table.find(row, keySlots);
    if (bucket >= 0) {
      at = table.start(bucket) * slots.length;
      end = table.start(bucket + 1) * slots.length;
    }
    return bucket >= 0;
  }

  private boolean openLookups() {
    if (++opens == OPENS_BEFORE_COPYING) {
      startCopying();
    }
    if (uncopied != null) {
      copySome();
    }
    if (cells != null) {
      return open();
    }
    long before = effort.spent();
    boolean mayMatch = lookups.open();
    earn(before);
    return mayMatch;
  }

  private void earn(long spentBefore) {
    credit += (long)((effort.spent() - spentBefore) * plan.pace);
  }

  private void startCopying() {
    BitSet own = new BitSet();
    uncopiedRow = new long[row.length];
    TdbLoops all = new TdbLoops(singly(plan.alone), uncopiedRow, own, effort);
    if (!own.isEmpty()) {
      keySlots = own.stream().filter(given::get).toArray();
      slots =
          IntStream.concat(Arrays.stream(keySlots), own.stream().filter(slot -> !given.get(slot)))
              .toArray();
      table = new HashTable(slots.length, FREE_BYTES);
      uncopied = all;
      uncopied.open();
      credit = 0;
    }
  }

  private void copySome() {
    long limit = effort.spent() + credit;
    while (uncopied.nextBefore(limit)) {
      effort.spend(TdbEffort.INSERT);
      if (!table.add(uncopiedRow, slots)) {
        stopCopying();
        table.close();
        table = null;
        return;
      }
    }
    credit = limit - effort.spent();
    if (uncopied.isDone()) {
      stopCopying();
      lookups.close();
      table.finish(IntStream.range(0, keySlots.length).toArray());
      cells = table.cells();
    }
  }

  private void stopCopying() {
    if (uncopied != null) {
      uncopied.close();
    }
    uncopied = null;
  }

  @Override
  public boolean next() {
    if (cells == null) {
      long before = effort.spent();
      boolean isMatch = lookups.next();
      earn(before);
      return isMatch;
    }
    while (at < end) {
      int first = at;
      at += slots.length;
      if (bind(first)) {
        return true;
      }
    }
    return false;
  }

  private boolean bind(int first) {
    for (int column = 0; column < keySlots.length; column++) {
      if (row[slots[column]] != cells[first + column]) {
        return false;
      }
    }
    for (int column = keySlots.length; column < slots.length; column++) {
      row[slots[column]] = cells[first + column];
    }
    return true;
  }

  @Override
  public void close() {
    stopCopying();
    lookups.close();
    if (table != null) {
      table.close();
    }
    table = null;
    cells = null;
  }
}
