package dev.catena.transport;

import java.net.SocketTimeoutException;

/** Deadlines as socket timeouts. */
final class Waits {
  private Waits() {}

  /** Returns the milliseconds left, never 0, which a socket would take to mean for ever. */
  static int millisUntil(long deadline) throws SocketTimeoutException {
    long nanos = deadline - System.nanoTime();
    if (nanos <= 0) {
      throw new SocketTimeoutException();
    }
    return (int) Math.min(Math.ceilDiv(nanos, 1_000_000L), Integer.MAX_VALUE);
  }
}
