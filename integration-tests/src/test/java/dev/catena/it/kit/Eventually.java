package dev.catena.it.kit;

import java.time.Duration;
import java.util.concurrent.Callable;

/** Waits for something that another thread or process brings about. */
public final class Eventually {
  private static final Duration LONGEST = Duration.ofSeconds(60);

  private Eventually() {}

  public static void holds(String what, Callable<Boolean> condition) throws Exception {
    long start = System.nanoTime();
    while (!condition.call()) {
      if (System.nanoTime() - start > LONGEST.toNanos()) {
        throw new AssertionError("waited in vain until " + what);
      }
      Thread.sleep(20);
    }
  }
}
