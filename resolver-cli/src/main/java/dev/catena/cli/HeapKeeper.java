package dev.catena.cli;

import java.lang.management.ManagementFactory;
import java.util.function.LongSupplier;

/**
 * Keeps the server's heap in proportion to its cache. In Java 25 the serial collector grows the old
 * generation to the maximum heap before it collects it, so evicted entries would pile up.
 */
final class HeapKeeper {
  /** What the server needs beside its cache. */
  private static final long BASE = 16 << 20;

  private final LongSupplier used;
  private final Runnable collect;
  private long survived;

  HeapKeeper(LongSupplier used, Runnable collect) {
    this.used = used;
    this.collect = collect;
  }

  static HeapKeeper ofThisProcess() {
    Runtime runtime = Runtime.getRuntime();
    return new HeapKeeper(
        () -> runtime.totalMemory() - runtime.freeMemory(), HeapKeeper::collectIfSerial);
  }

  /** Collects once the heap holds half as much again as a full cache, or as what last survived. */
  void check(long cacheSize) {
    if (used.getAsLong() > 1.5 * Math.max((double) cacheSize + BASE, (double) survived)) {
      collect.run();
      survived = used.getAsLong();
    }
  }

  /** The other collectors need no help, and would stop the server for nothing. */
  private static void collectIfSerial() {
    if (ManagementFactory.getGarbageCollectorMXBeans().stream()
        .anyMatch(collector -> collector.getName().equals("MarkSweepCompact"))) {
      System.gc();
    }
  }
}
