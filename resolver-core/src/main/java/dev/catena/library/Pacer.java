package dev.catena.library;

import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.LinkedHashSet;
import java.util.Set;
import java.util.concurrent.Executor;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;

/**
 * Spreads out a burst of lookups. Thousands at once would overflow the server's socket buffer, and
 * the retries would then cost more than the lookups. Those that wait have no thread or timer yet.
 *
 * <p>A lookup gives up its place when it ends or turns out to be slow, so that those for a dead
 * zone cannot keep the others out.
 */
final class Pacer {
  /** A lookup sends up to three queries at once, and Linux buffers some 256 for a server. */
  static final int PLACES = 80;

  private static final long SLOW = Duration.ofMillis(250).toNanos();
  private static final Duration TICK = Duration.ofMillis(25);

  private final Executor threads;
  private final Set<Place> taken = new LinkedHashSet<>();
  private final Deque<Place> queue = new ArrayDeque<>();
  private boolean watched;

  Pacer(Executor threads) {
    this.threads = threads;
  }

  /** Returns the place for one lookup, which waits for it at most this many nanoseconds. */
  Place place(long patience) {
    return new Place(System.nanoTime() + patience);
  }

  /** Runs one job on a thread of its own, in its turn. */
  final class Place implements Executor {
    private final long latestStart;
    private Runnable job = () -> {};
    private long takenAt;

    private Place(long latestStart) {
      this.latestStart = latestStart;
    }

    @Override
    public void execute(Runnable job) {
      this.job = job;
      synchronized (Pacer.this) {
        queue.add(this);
      }
      advance();
    }

    /** Gives the place up before the job ends. */
    void leave() {
      boolean held;
      synchronized (Pacer.this) {
        held = taken.remove(this);
      }
      if (held) {
        advance();
      }
    }

    private void start() {
      try {
        threads.execute(this::run);
      } catch (RejectedExecutionException closed) {
        // It fails as those did that were running.
        Thread.startVirtualThread(
            () -> {
              Thread.currentThread().interrupt();
              run();
            });
      }
    }

    private void run() {
      try {
        job.run();
      } finally {
        leave();
      }
    }
  }

  private void advance() {
    for (Place next = admit(); next != null; next = admit()) {
      next.start();
    }
  }

  private synchronized @Nullable Place admit() {
    Place next = queue.peek();
    if (next == null) {
      return null;
    }
    long now = System.nanoTime();
    if (taken.size() >= PLACES && now - taken.iterator().next().takenAt >= SLOW) {
      taken.remove(taken.iterator().next());
    }
    if (taken.size() < PLACES) {
      next.takenAt = now;
      taken.add(next);
    } else if (now - next.latestStart < 0) {
      if (!watched) {
        watched = true;
        Thread.startVirtualThread(this::watch);
      }
      return null;
    }
    return queue.remove();
  }

  /** While lookups wait, time alone can admit them. */
  private void watch() {
    do {
      LockSupport.parkNanos(TICK.toNanos());
      advance();
    } while (keepsWatching());
  }

  private synchronized boolean keepsWatching() {
    watched = !queue.isEmpty();
    return watched;
  }
}
