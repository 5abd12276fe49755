package org.rdfcard.jvm;

import java.lang.ref.Cleaner;
import java.util.Arrays;
import java.util.concurrent.atomic.AtomicLong;

/** Rows of numbers for a hash join. */
public final class HashTable {
  private static final Cleaner CLEANER = Cleaner.create();
  private static final int MOST_CELLS = 1 << 27;

  /** A cell is copied once, and a row has up to two buckets, each with a byte of the filter. */
  private static final int BYTES_PER_CELL = 2 * Long.BYTES + 2 * (Integer.BYTES + 1);

  private final int width;
  private final AtomicLong freeBytes;
  private final AtomicLong taken = new AtomicLong();
  private final Cleaner.Cleanable release;
  private long[] cells = {};
  private int used;
  private int key = -1;
  private int[] starts;

  /** A Bloom filter. It stays in the cache, and most rows that close a cycle have no match. */
  private byte[] filter;

  /** It takes its room from those bytes, and gives it back when it is closed or collected. */
  public HashTable(int width, AtomicLong freeBytes) {
    AtomicLong bytes = taken;
    this.width = width;
    this.freeBytes = freeBytes;
    release = CLEANER.register(this, () -> freeBytes.addAndGet(bytes.get()));
  }

  /** False if there is no room. */
  public boolean add(long[] row) {
    if (used + width > cells.length) {
      int more = Math.max(cells.length, 256);
      taken.addAndGet((long)more * BYTES_PER_CELL);
      if (freeBytes.addAndGet(-(long)more * BYTES_PER_CELL) < 0 || more >= MOST_CELLS) {
        return false;
      }
      cells = Arrays.copyOf(cells, cells.length + more);
    }
    System.arraycopy(row, 0, cells, used, width);
    used += width;
    return true;
  }

  /** Sorts the rows into buckets by a set of columns, which has a bit for each. */
  public void finish(int columns) {
    long[] sorted = new long[used];
    key = columns;
    starts = new int[2 * Integer.highestOneBit(used / width + 1) + 1];
    filter = new byte[starts.length - 1];
    for (int first = 0; first < used; first += width) {
      long hash = hashOf(cells, first);
      starts[bucketOf(hash)]++;
      filter[bucketOf(hash)] |= bitsOf(hash);
    }
    for (int bucket = 1; bucket < starts.length; bucket++) {
      starts[bucket] += starts[bucket - 1];
    }
    for (int first = used - width; first >= 0; first -= width) {
      System.arraycopy(cells, first, sorted, width * --starts[bucketOf(hashOf(cells, first))],
                       width);
    }
    cells = sorted;
  }

  public boolean isKeyedBy(int columns) {
    return key == columns;
  }

  /** The bucket that may have rows with the same key, or -1. */
  public int find(long[] row) {
    long hash = hashOf(row, 0);
    return (~filter[bucketOf(hash)] & bitsOf(hash)) == 0 ? bucketOf(hash) : -1;
  }

  private long hashOf(long[] row, int first) {
    long hash = 0;
    for (int column = 0; column < width; column++) {
      if ((key >> column & 1) != 0) {
        hash = (hash ^ row[first + column]) * 0x9E3779B97F4A7C15L;
        hash ^= hash >>> 32;
      }
    }
    return hash * 0x9E3779B97F4A7C15L;
  }

  private int bucketOf(long hash) {
    return (int)(hash >>> 35) & starts.length - 2;
  }

  private static byte bitsOf(long hash) {
    return (byte)(1 << (hash >>> 32 & 7) | 1 << (hash >>> 29 & 7));
  }

  /** The number of a bucket's first row. */
  public int start(int bucket) {
    return starts[bucket];
  }

  public long[] cells() {
    return cells;
  }

  public void close() {
    release.clean();
  }
}
