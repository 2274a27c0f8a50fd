package dev.catena.library;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.Test;

class PacerTest {
  private static final long FOR_EVER = TimeUnit.DAYS.toNanos(1);

  /** Jobs that have been started, and that end only when a test runs them. */
  private final BlockingQueue<Runnable> started = new LinkedBlockingQueue<>();

  private final Pacer pacer = new Pacer(started::add);

  @Test
  void lookupsThatNeverEndDelayOthersButDoNotKeepThemOut() throws InterruptedException {
    long start = System.nanoTime();
    submit(Pacer.PLACES + 1, FOR_EVER);
    for (int i = 0; i <= Pacer.PLACES; i++) {
      assertThat(started.poll(1, TimeUnit.MINUTES)).isNotNull();
    }
    assertThat(System.nanoTime() - start).isGreaterThan(200_000_000L);
  }

  @Test
  void aLookupThatEndsLetsTheNextIn() {
    submit(Pacer.PLACES + 1, FOR_EVER);
    started.remove().run();
    assertThat(started).hasSize(Pacer.PLACES);
  }

  @Test
  void aLookupWhoseTimeRunsOutGoesWithoutAPlace() {
    submit(Pacer.PLACES + 5, 0);
    assertThat(started).hasSize(Pacer.PLACES + 5);
  }

  @Test
  void onceTheThreadsAreClosedALookupRunsInterrupted() {
    Pacer closed =
        new Pacer(
            job -> {
              throw new RejectedExecutionException();
            });
    CompletableFuture<Boolean> interrupted = new CompletableFuture<>();
    closed.place(FOR_EVER).execute(() -> interrupted.complete(Thread.interrupted()));
    assertThat(interrupted.join()).isTrue();
  }

  private void submit(int count, long patience) {
    for (int i = 0; i < count; i++) {
      pacer.place(patience).execute(() -> {});
    }
  }
}
