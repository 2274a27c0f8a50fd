package dev.catena.server.shared;

import java.time.Duration;

/**
 * Keeps queries from waiting on a slow store. A few failed reads in a row open it, and only a probe
 * in the background closes it, after a rest that doubles until a read succeeds again.
 */
final class Breaker {
  private static final int FAILURES_TO_OPEN = 3;
  private static final long SHORTEST_REST = Duration.ofMillis(100).toNanos();
  private static final long LONGEST_REST = Duration.ofSeconds(30).toNanos();

  private volatile int failures;
  private long rest = SHORTEST_REST;
  private long restUntil;

  boolean isClosed() {
    return failures < FAILURES_TO_OPEN;
  }

  synchronized void readSucceeded() {
    if (isClosed()) {
      failures = 0;
      rest = SHORTEST_REST;
    }
  }

  synchronized void readFailed(long now) {
    if (isClosed()) {
      failures = failures + 1;
      if (!isClosed()) {
        restUntil = now + rest;
        rest = Math.min(2 * rest, LONGEST_REST);
      }
    }
  }

  synchronized void probeWasQuick(long now) {
    if (!isClosed() && now - restUntil >= 0) {
      failures = 0;
    }
  }
}
