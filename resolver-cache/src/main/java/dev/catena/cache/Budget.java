package dev.catena.cache;

import com.github.benmanes.caffeine.cache.Ticker;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ThreadLocalRandom;
import java.util.function.LongSupplier;
import java.util.function.ToIntBiFunction;
import java.util.function.ToLongFunction;
import org.jspecify.annotations.Nullable;

/**
 * The heap that one resolver's caches share. Each has a limit of its own, except the answers, which
 * get all that the others are not using. So a full cache holds the whole budget, whatever is in it.
 */
public final class Budget {
  /** The shares are looked at about this many times while the whole budget is written. */
  private static final int STEPS = 256;

  private final Ticker ticker;
  private final long total;
  private final Map<String, LongSupplier> others = new ConcurrentHashMap<>();
  private @Nullable Store<?, ?> elastic;
  private volatile long elasticBytes;

  Budget(Ticker ticker, long total) {
    this.ticker = ticker;
    this.total = total;
    this.elasticBytes = total;
  }

  public long total() {
    return total;
  }

  /** Makes a store that may take up to a part of the budget. */
  <K, V> Store<K, V> store(
      String name, long maxBytes, ToIntBiFunction<K, V> weigher, ToLongFunction<V> keepUntil) {
    Store<K, V> store = new Store<>(name, maxBytes, ticker, weigher, keepUntil, this::wrote);
    join(name, store::bytes);
    return store;
  }

  void join(String name, LongSupplier bytes) {
    others.put(name, bytes);
  }

  /** Notes that a cache has grown. The draw spares the threads a counter that all would write. */
  public void wrote(int bytes) {
    if (ThreadLocalRandom.current().nextLong(1 + total / STEPS) < bytes) {
      balance();
    }
  }

  <K, V> Store<K, V> elasticStore(
      String name, ToIntBiFunction<K, V> weigher, ToLongFunction<V> keepUntil) {
    Store<K, V> store = new Store<>(name, total, ticker, weigher, keepUntil, this::wrote);
    elastic = store;
    return store;
  }

  private void balance() {
    long left = total;
    for (LongSupplier other : others.values()) {
      left -= other.getAsLong();
    }
    // A new maximum makes Caffeine forget how it has tuned itself, so small changes are passed
    // over.
    if (elastic != null && Math.abs(left - elasticBytes) > total / 100) {
      elasticBytes = left;
      elastic.resize(Math.max(0, left));
    }
  }
}
