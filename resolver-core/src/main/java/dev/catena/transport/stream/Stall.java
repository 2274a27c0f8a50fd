package dev.catena.transport.stream;

import java.time.Duration;

/**
 * Tells when a connection has owed a reply for so long that it may be dead, as it is once a NAT has
 * forgotten it. The system would take minutes to notice. Thread-safe.
 */
final class Stall {
  private static final long WHILE_NEW = Duration.ofSeconds(5).toNanos();
  private static final long ONCE_PROVEN = Duration.ofSeconds(2).toNanos();

  private boolean proven;
  private boolean owing;
  private long owingSince;

  synchronized void asked() {
    if (!owing) {
      owing = true;
      owingSince = System.nanoTime();
    }
  }

  synchronized void heard() {
    proven = true;
    owing = false;
  }

  synchronized boolean hasEverHeard() {
    return proven;
  }

  synchronized boolean isStalled() {
    return owing && System.nanoTime() - owingSince > (proven ? ONCE_PROVEN : WHILE_NEW);
  }
}
