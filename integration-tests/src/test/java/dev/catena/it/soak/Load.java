package dev.catena.it.soak;

import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicIntegerArray;

/** One kind of traffic at a steady rate, for a bounded time, with its tally. */
final class Load implements AutoCloseable {
  /**
   * One use of the server. It throws IOException for no answer, and anything else for a wrong one.
   */
  @FunctionalInterface
  interface Job {
    void run(int number) throws Exception;
  }

  private static final int MOST_AT_ONCE = 500;
  private static final int MOST_EXAMPLES = 5;
  private static final int SLOWEST_MILLIS = 30_000;

  final AtomicInteger right = new AtomicInteger();
  final AtomicInteger unanswered = new AtomicInteger();
  final AtomicInteger wrong = new AtomicInteger();

  private final String name;
  private final AtomicIntegerArray millis = new AtomicIntegerArray(SLOWEST_MILLIS + 1);
  private final Queue<String> examples = new ConcurrentLinkedQueue<>();
  private final Thread pacer;
  private volatile boolean stopped;

  Load(String name, double perSecond, Duration longest, Job job) {
    this.name = name;
    pacer = Thread.ofPlatform().daemon().start(() -> pace(perSecond, longest, job));
  }

  List<String> examples() {
    return List.copyOf(examples);
  }

  /** Starts no more jobs, and waits for those under way. */
  @Override
  public void close() throws InterruptedException {
    stopped = true;
    pacer.join();
  }

  @Override
  public String toString() {
    return "%-12s %8d right, %d unanswered, %d wrong; median %d ms, 99th percentile %d ms"
        .formatted(name, right.get(), unanswered.get(), wrong.get(), within(50), within(99));
  }

  private void pace(double perSecond, Duration longest, Job job) {
    Semaphore room = new Semaphore(MOST_AT_ONCE);
    long start = System.nanoTime();
    try (ExecutorService threads = Executors.newVirtualThreadPerTaskExecutor()) {
      for (int i = 0; !stopped && System.nanoTime() - start < longest.toNanos(); i++) {
        TimeUnit.NANOSECONDS.sleep(start + (long) (i * 1e9 / perSecond) - System.nanoTime());
        room.acquire();
        int number = i;
        threads.execute(
            () -> {
              tally(job, number);
              room.release();
            });
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }

  private void tally(Job job, int number) {
    long start = System.nanoTime();
    try {
      job.run(number);
      right.incrementAndGet();
      long took = Math.ceilDiv(System.nanoTime() - start, 1_000_000);
      millis.incrementAndGet((int) Math.min(took, SLOWEST_MILLIS));
    } catch (Exception | AssertionError e) {
      if ((e instanceof IOException ? unanswered : wrong).incrementAndGet() <= MOST_EXAMPLES) {
        examples.add(name + " " + number + ": " + e);
      }
    }
  }

  private int within(int percent) {
    long left = Math.ceilDiv((long) right.get() * percent, 100);
    int bound = 0;
    while (bound < SLOWEST_MILLIS && (left -= millis.get(bound)) > 0) {
      bound++;
    }
    return bound;
  }
}
