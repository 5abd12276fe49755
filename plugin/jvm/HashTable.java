package org.rdfcard.jvm;

import java.lang.ref.Cleaner;
import java.util.Arrays;
import java.util.concurrent.atomic.AtomicLong;

/** Rows of numbers for a hash join. */
public final class HashTable {
  private static final Cleaner CLEANER = Cleaner.create();
  private static final int MOST_CELLS = 1 << 27;

  /** A row has up to two buckets, each with its start and 16 bits of the filter. */
  private static final int BYTES_PER_ROW = 2 * (Integer.BYTES + 2);

  private final int width;
  private final AtomicLong freeBytes;
  private final AtomicLong taken = new AtomicLong();
  private final Cleaner.Cleanable release;
  private long[] cells = {};
  private int used;
  private int[] starts;

  /** A Bloom filter. It stays in the cache, and most rows that close a cycle have no match. */
  private long[] filter;

  /** It takes its room from those bytes, and gives it back when it is closed or collected. */
  public HashTable(int width, AtomicLong freeBytes) {
    AtomicLong bytes = taken;
    this.width = width;
    this.freeBytes = freeBytes;
    release = CLEANER.register(this, () -> freeBytes.addAndGet(bytes.get()));
  }

  /** Adds the values at those places. False if there is no room. */
  public boolean add(long[] values, int[] places) {
    if (used + width > cells.length) {
      int more = Math.max(cells.length, 128 * width);
      /* A cell is copied once. */
      long bytes = 2L * Long.BYTES * more + (long)BYTES_PER_ROW * more / width;
      taken.addAndGet(bytes);
      if (freeBytes.addAndGet(-bytes) < 0 || more >= MOST_CELLS) {
        return false;
      }
      cells = Arrays.copyOf(cells, cells.length + more);
    }
    for (int place : places) {
      cells[used++] = values[place];
    }
    return true;
  }

  /** Sorts the rows into buckets by the columns of their key. */
  public void finish(int[] key) {
    long[] sorted = new long[used];
    starts = new int[2 * Integer.highestOneBit(used / width + 2) + 1];
    filter = new long[(starts.length - 1) / 4];
    for (int first = 0; first < used; first += width) {
      long hash = hashOf(cells, first, key);
      starts[bucketOf(hash)]++;
      filter[bucketOf(hash) / 4] |= bitsOf(hash);
    }
    for (int bucket = 1; bucket < starts.length; bucket++) {
      starts[bucket] += starts[bucket - 1];
    }
    for (int first = used - width; first >= 0; first -= width) {
      System.arraycopy(cells, first, sorted, width * --starts[bucketOf(hashOf(cells, first, key))],
                       width);
    }
    cells = sorted;
  }

  /** The bucket that may have rows whose key is the values at those places, or -1. */
  public int find(long[] values, int[] places) {
    long hash = hashOf(values, 0, places);
    int bucket = bucketOf(hash);
    return (~filter[bucket / 4] & bitsOf(hash)) == 0 ? bucket : -1;
  }

  private static long hashOf(long[] values, int first, int[] places) {
    long hash = 0;
    for (int place : places) {
      hash = (hash ^ values[first + place]) * 0x9E3779B97F4A7C15L;
      hash ^= hash >>> 32;
    }
    return hash * 0x9E3779B97F4A7C15L;
  }

  private int bucketOf(long hash) {
    return (int)(hash >>> 35) & starts.length - 2;
  }

  /** A shift takes the lowest six bits of its distance. */
  private static long bitsOf(long hash) {
    return 1L << (hash >>> 29) | 1L << (hash >>> 23) | 1L << (hash >>> 17);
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
