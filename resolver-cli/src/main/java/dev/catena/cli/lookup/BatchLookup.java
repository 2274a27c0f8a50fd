package dev.catena.cli.lookup;

import dev.catena.cli.terminal.Exit;
import dev.catena.config.InputException;
import dev.catena.config.Notices;
import dev.catena.engine.Engine;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Iterator;
import java.util.List;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Future;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Supplier;

/** Makes lookups side by side over one cache, and prints them in their order. */
public final class BatchLookup {
  static final int AT_ONCE = 64;

  /** Results that may wait behind a slow one. This bounds memory, however long the file. */
  private static final int AHEAD = 4096;

  private static final long TICK = TimeUnit.MILLISECONDS.toNanos(100);

  private final Engine engine;
  private final ReportPrinter printer;
  private final Notices notices;
  private final Semaphore turns = new Semaphore(AT_ONCE, true);
  private final AtomicInteger done = new AtomicInteger();
  private long nextTick = System.nanoTime() + TICK;

  public BatchLookup(Engine engine, ReportPrinter printer, Notices notices) {
    this.engine = engine;
    this.printer = printer;
    this.notices = notices;
  }

  /** Returns the worst of their outcomes. Each may throw an {@link InputException}. */
  public Exit run(List<Supplier<LookupReport>> lookups) {
    Exit exit = Exit.OK;
    Deque<Future<LookupReport>> pending = new ArrayDeque<>();
    Iterator<Supplier<LookupReport>> rest = lookups.iterator();
    try {
      while (rest.hasNext() || !pending.isEmpty()) {
        while (rest.hasNext() && pending.size() < AHEAD) {
          Supplier<LookupReport> lookup = rest.next();
          pending.add(engine.workers().executor().submit(() -> resolve(lookup)));
        }
        if (System.nanoTime() - nextTick >= 0) {
          if (printer.terminal().out().checkError()) { // This flushes, too.
            break;
          }
          notices.progress(done.get() + " of " + lookups.size() + " looked up");
          nextTick = System.nanoTime() + TICK;
        }
        exit = exit.orWorse(printNext(pending));
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      exit = Exit.FAILED;
    } finally {
      notices.progress("");
    }
    return exit;
  }

  private LookupReport resolve(Supplier<LookupReport> lookup) throws InterruptedException {
    turns.acquire(); // Before the lookup's deadline starts to run.
    try {
      return lookup.get();
    } finally {
      turns.release();
      done.incrementAndGet();
    }
  }

  /** Prints the first result, unless the next tick comes before it. */
  private Exit printNext(Deque<Future<LookupReport>> pending) throws InterruptedException {
    Exit exit;
    try {
      LookupReport report =
          pending.getFirst().get(nextTick - System.nanoTime(), TimeUnit.NANOSECONDS);
      notices.progress("");
      exit = printer.print(report);
    } catch (TimeoutException e) {
      return Exit.OK;
    } catch (ExecutionException e) {
      if (!(e.getCause() instanceof InputException bad)) {
        throw new IllegalStateException(e.getCause());
      }
      notices.progress("");
      printer.terminal().warn(String.valueOf(bad.getMessage()));
      exit = Exit.BAD_INPUT;
    }
    var unused = pending.remove();
    return exit;
  }
}
