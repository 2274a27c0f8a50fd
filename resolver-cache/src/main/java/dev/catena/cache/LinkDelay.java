package dev.catena.cache;

/** What our own link adds to every round trip: the least of the last few servers' first. */
final class LinkDelay {
  private final long[] recent = new long[4];
  private int next;
  private int known;
  private volatile long least;

  /** Returns the nanoseconds, which are zero until a server has replied. */
  long get() {
    return least;
  }

  synchronized void add(long rtt) {
    recent[next] = rtt;
    next = (next + 1) % recent.length;
    known = Math.min(known + 1, recent.length);
    long found = rtt;
    for (int i = 0; i < known; i++) {
      found = Math.min(found, recent[i]);
    }
    least = found;
  }
}
