package dev.catena.library;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import com.github.benmanes.caffeine.cache.Policy;
import com.github.benmanes.caffeine.cache.Ticker;
import dev.catena.cache.Caches;
import dev.catena.cache.Lifetime;
import dev.catena.engine.Engine;
import dev.catena.host.Family;
import dev.catena.lookup.Statistics;
import dev.catena.system.SystemFiles;
import io.micrometer.core.instrument.FunctionCounter;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.Meter;
import io.micrometer.core.instrument.MeterRegistry;
import java.util.List;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.atomic.LongAdder;
import org.jspecify.annotations.Nullable;

/**
 * Finished results, keyed on the caller's own string, so that a hit parses and allocates nothing.
 *
 * <p>A hit reads the clock once, and checks the entry itself. Caffeine's expiry would read the
 * clock again and record every read, which costs more than all the rest; so a dead entry stays
 * until it is replaced or evicted.
 *
 * @param <V> a result
 */
public final class ResultCache<V> {
  /** The state of the world before a lookup. Its result stands only while that is the same. */
  public record Epoch(long generation, SystemFiles.@Nullable Snapshot system) {}

  private record Key(String name, Family family) {}

  private record Entry<V>(V result, int weight, long reuseUntil, Epoch epoch) {}

  private static final String NAME = "results";
  private static final int ENTRY_BYTES = 200;

  /** Telling the eviction policy of a read doubles its cost, and a sample shows what is popular. */
  private static final int READS_PER_SAMPLE = 32;

  private final Cache<Object, Entry<V>> entries;
  private final Policy<Object, Entry<V>> policy;
  private final Ticker ticker;
  private final Caches<?> caches;
  private final Engine engine;
  private final Statistics.Timing found;
  private final LongAdder hits = new LongAdder();
  private final LongAdder misses = new LongAdder();
  private volatile Epoch latest = new Epoch(-1, null);

  public ResultCache(Engine engine, long maxBytes) {
    caches = engine.caches();
    ticker = caches.policy().ticker();
    this.engine = engine;
    found = engine.statistics().lookups(Statistics.Kind.ADDRESSES, Statistics.Outcome.FOUND);
    entries =
        Caffeine.newBuilder()
            .executor(Runnable::run)
            .maximumWeight(maxBytes)
            .weigher((Object key, Entry<V> entry) -> ENTRY_BYTES + entry.weight())
            .build();
    policy = entries.policy();
  }

  /** Returns a result that still stands, and counts it as a lookup. */
  public @Nullable V get(String name, Family family) {
    Object key = keyOf(name, family);
    Entry<V> entry =
        ThreadLocalRandom.current().nextInt(READS_PER_SAMPLE) == 0
            ? entries.getIfPresent(key)
            : policy.getIfPresentQuietly(key);
    if (entry != null) {
      long now = ticker.read();
      if (entry.reuseUntil() - now > 0 && isCurrent(entry.epoch(), now)) {
        hits.increment();
        found.record(0);
        return entry.result();
      }
    }
    misses.increment();
    return null;
  }

  public Epoch epoch() {
    long now = ticker.read();
    Epoch epoch = latest;
    if (!isCurrent(epoch, now)) {
      // Dead entries would keep an old hosts file, which may be large, in the heap.
      entries.invalidateAll();
      SystemFiles.Snapshot system = engine.system(now);
      epoch = new Epoch(caches.generation(), system);
      latest = epoch;
    }
    return epoch;
  }

  public void put(String name, Family family, V result, int weight, Lifetime life, Epoch epoch) {
    if (life.isReusable(ticker.read())) {
      entries.put(keyOf(name, family), new Entry<>(result, weight, life.reuseUntil(), epoch));
    }
  }

  public void clear() {
    entries.invalidateAll();
  }

  /** Adds the meters that each of the engine's caches has. */
  public List<Meter> bindTo(MeterRegistry registry) {
    return List.of(
        gets(hits, "hit", registry),
        gets(misses, "miss", registry),
        Gauge.builder("catena.cache.entries", entries, cache -> (double) cache.estimatedSize())
            .description("Entries held")
            .tag("cache", NAME)
            .register(registry),
        Gauge.builder("catena.cache.size", this, cache -> (double) cache.bytes())
            .description("Estimated heap held")
            .baseUnit("bytes")
            .tag("cache", NAME)
            .register(registry));
  }

  private long bytes() {
    return policy.eviction().orElseThrow().weightedSize().orElse(0);
  }

  @SuppressWarnings("ReferenceEquality") // A snapshot is a new object only if it differs.
  private boolean isCurrent(Epoch epoch, long now) {
    return epoch.system() == engine.system(now) && epoch.generation() == caches.generation();
  }

  private static Object keyOf(String name, Family family) {
    return family == Family.BOTH ? name : new Key(name, family);
  }

  private static Meter gets(LongAdder count, String result, MeterRegistry registry) {
    return FunctionCounter.builder("catena.cache.gets", count, LongAdder::doubleValue)
        .description("Cache reads")
        .tags("cache", NAME, "result", result)
        .register(registry);
  }
}
