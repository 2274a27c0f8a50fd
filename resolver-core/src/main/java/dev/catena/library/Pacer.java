package dev.catena.library;

import dev.catena.lookup.LookupFailure;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;

/**
 * Spreads out a burst of lookups. Thousands at once would overflow the server's socket buffer, and
 * the retries would then cost more than the lookups.
 *
 * <p>A lookup gives up its place when it ends or turns out to be slow, so that those for a dead
 * zone cannot keep the others out.
 */
final class Pacer {
  static final int PLACES = 128;
  private static final long SLOW_MILLIS = 250;

  private final Semaphore places = new Semaphore(PLACES, true);

  /** Waits for a place, or at most this many nanoseconds. Returns what gives the place up. */
  Runnable enter(long patience) throws LookupFailure {
    try {
      if (!places.tryAcquire(patience, TimeUnit.NANOSECONDS)) {
        return () -> {};
      }
    } catch (InterruptedException e) {
      throw LookupFailure.interrupted();
    }
    CompletableFuture<Boolean> left = new CompletableFuture<>();
    var unused =
        left.completeOnTimeout(true, SLOW_MILLIS, TimeUnit.MILLISECONDS).thenRun(places::release);
    return () -> left.complete(true);
  }
}
