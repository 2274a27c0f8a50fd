package dev.catena.server.shared;

import com.github.benmanes.caffeine.cache.Ticker;
import io.lettuce.core.KeyScanCursor;
import io.lettuce.core.ScanArgs;
import io.lettuce.core.ScanCursor;
import io.lettuce.core.api.sync.RedisCommands;
import io.lettuce.core.cluster.api.async.RedisClusterAsyncCommands;
import io.lettuce.core.cluster.api.sync.RedisClusterCommands;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.function.Predicate;
import java.util.function.Supplier;

/**
 * A connection to one server or to a cluster. Once it fails it is replaced, never mended, so no
 * command is ever sent twice or late.
 *
 * @param nodes gives the servers that hold keys, always in the same order
 */
record StoreConnection(
    RedisClusterAsyncCommands<String, byte[]> async,
    RedisClusterCommands<String, byte[]> sync,
    Supplier<List<RedisCommands<String, byte[]>>> nodes,
    Runnable closing)
    implements AutoCloseable {
  private static final int KEYS_PER_SCAN = 1000;

  /** Reads the clock of each node. */
  List<StoreClock> probe(Ticker ticker) {
    return nodes.get().stream().map(node -> clockOf(node, ticker)).toList();
  }

  private static StoreClock clockOf(RedisCommands<String, byte[]> node, Ticker ticker) {
    long askedAt = ticker.read();
    List<byte[]> time = node.time();
    long answeredAt = ticker.read();
    long nanos =
        TimeUnit.SECONDS.toNanos(number(time.get(0)))
            + TimeUnit.MICROSECONDS.toNanos(number(time.get(1)));
    return new StoreClock(nanos, askedAt, answeredAt);
  }

  /** Deletes those of Catena's keys that match. */
  void delete(Predicate<String> match) {
    ScanArgs ours = ScanArgs.Builder.matches(EntryFormat.PREFIX + "*").limit(KEYS_PER_SCAN);
    for (RedisCommands<String, byte[]> node : nodes.get()) {
      for (ScanCursor at = ScanCursor.INITIAL; !at.isFinished(); ) {
        KeyScanCursor<String> page = node.scan(at, ours);
        String[] doomed = page.getKeys().stream().filter(match).toArray(String[]::new);
        if (doomed.length > 0) {
          sync.unlink(doomed);
        }
        at = page;
      }
    }
  }

  @Override
  public void close() {
    closing.run();
  }

  private static long number(byte[] digits) {
    return Long.parseLong(new String(digits, StandardCharsets.US_ASCII));
  }
}
