package dev.catena.server.listen;

import io.netty.channel.EventLoop;
import io.netty.util.concurrent.AbstractEventExecutor;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.atomic.AtomicBoolean;

/**
 * Passes work between one event loop and the virtual threads, in batches.
 *
 * <p>Where the two share a core, the kernel switches to a thread as soon as it is woken, and they
 * would take turns for every query. So each side wakes the other only after the work that it
 * already has. Nothing waits for a batch to fill: a lone query goes on at once.
 */
public final class Handoff {
  private final EventLoop loop;
  private final AtomicBoolean wakeIsQueued = new AtomicBoolean();
  private final List<Runnable> forThreads = new ArrayList<>();

  public Handoff(EventLoop loop) {
    this.loop = loop;
  }

  /** From the loop: runs a step that starts or wakes a virtual thread. */
  public void toThreads(Runnable step) {
    forThreads.add(step);
    if (forThreads.size() == 1) {
      loop.execute(this::release);
    }
  }

  /** From a virtual thread: runs a task on the loop, or throws if that has been shut down. */
  public void toLoop(Runnable task) {
    ((AbstractEventExecutor) loop).lazyExecute(task);
    if (wakeIsQueued.compareAndSet(false, true)) {
      Thread.startVirtualThread(this::wake);
    }
  }

  private void release() {
    List<Runnable> steps = List.copyOf(forThreads);
    forThreads.clear();
    if (steps.size() == 1) {
      steps.getFirst().run();
    } else {
      Thread.startVirtualThread(() -> steps.forEach(Runnable::run));
    }
  }

  private void wake() {
    wakeIsQueued.set(false);
    try {
      loop.execute(() -> {});
    } catch (RejectedExecutionException stopped) {
      // A loop runs its last tasks as it stops.
    }
  }
}
