package dev.catena.lookup;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** One piece of shared work in progress: a node in the graph of who waits for whom. */
final class Flight<V> {
  private final Object key;
  private final @Nullable Flight<?> parent;
  private final int depth;
  private final CountDownLatch landed = new CountDownLatch(1);
  private final List<Flight<?>> needs = new CopyOnWriteArrayList<>();
  private volatile @Nullable Completion<V> result;

  Flight(Object key, @Nullable Flight<?> parent) {
    this.key = key;
    this.parent = parent;
    this.depth = parent == null ? 1 : parent.depth + 1;
  }

  int depth() {
    return depth;
  }

  /** Returns whether this flight, or one that it is a part of, has the key. */
  boolean isWithin(Object otherKey) {
    return key.equals(otherKey) || (parent != null && parent.isWithin(otherKey));
  }

  void need(Flight<?> other) {
    needs.add(other);
  }

  void release(Flight<?> other) {
    needs.remove(other);
  }

  /** Returns whether this flight cannot end until the other has. */
  boolean dependsOn(Flight<?> other) {
    Set<Flight<?>> seen = new HashSet<>();
    Deque<Flight<?>> open = new ArrayDeque<>(List.of(this));
    while (!open.isEmpty()) {
      Flight<?> next = open.pop();
      if (next.equals(other)) {
        return true;
      }
      if (seen.add(next)) {
        open.addAll(next.needs);
      }
    }
    return false;
  }

  /** Ends the flight. The result is null if its leader crashed. */
  void land(@Nullable Completion<V> result) {
    this.result = result;
    landed.countDown();
  }

  @Nullable Completion<V> await(LookupContext context) throws LookupFailure {
    try {
      if (!landed.await(context.remaining(), TimeUnit.NANOSECONDS)) {
        throw context.deadlinePassed();
      }
      return result;
    } catch (InterruptedException e) {
      throw LookupFailure.interrupted();
    }
  }
}
