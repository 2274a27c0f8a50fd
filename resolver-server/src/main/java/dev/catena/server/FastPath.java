package dev.catena.server;

import dev.catena.cache.Caches;
import dev.catena.cache.FactKey;
import dev.catena.engine.Engine;
import dev.catena.lookup.Statistics;
import dev.catena.reply.Reply;
import dev.catena.reply.ReplyMessages;
import java.util.concurrent.atomic.LongAdder;
import org.jspecify.annotations.Nullable;

/**
 * Answers a repeated query with the octets that the ordinary path gave.
 *
 * <p>Nothing is decided here. If the ordinary path's reply was just the records of one cache entry,
 * that entry is marked, and later replies are made from it ({@link DirectReplies}). Any other reply
 * is kept whole ({@link ReplyCopies}). A query in any but the plainest form, or one whose reply
 * would have to be cut, is left to the ordinary path.
 */
final class FastPath {
  private static final int PLAIN_UDP_PAYLOAD = 512;

  final LongAdder hits = new LongAdder();
  final LongAdder misses = new LongAdder();

  private final Caches<?> source;
  private final DirectReplies direct;
  private final ReplyCopies copies;
  private final boolean enabled;

  /** Creates the path to an engine's caches. With no room for copies it is off altogether. */
  FastPath(Engine engine, long maxBytes) {
    source = engine.caches();
    direct = new DirectReplies(source.facts(), engine.statistics());
    copies = new ReplyCopies(source, maxBytes);
    enabled = maxBytes > 0;
  }

  /** Returns the largest reply for a client that advertises this UDP size, or 0 without EDNS. */
  static int limit(boolean overTcp, int advertised) {
    return overTcp ? 65_535 : Math.clamp(advertised, PLAIN_UDP_PAYLOAD, ReplyMessages.EDNS_PAYLOAD);
  }

  /** Returns the reply to any octets, or null if the ordinary path must look at them. */
  byte @Nullable [] answer(byte[] wire, boolean overTcp) {
    PlainQuery query = PlainQuery.of(wire);
    byte[] reply = null;
    if (query != null) {
      FactKey key = query.key();
      int limit = limit(overTcp, query.advertisedSize());
      long generation = source.generation();
      long now = source.policy().now();
      reply = copies.answer(query, key, limit, generation, now);
      reply = reply != null ? reply : direct.answer(query, key, limit, generation, now);
    }
    (reply != null ? hits : misses).increment();
    return reply;
  }

  /**
   * Keeps a reply, if it is whole and may be given again.
   *
   * @param generation that of the source before the reply was made
   * @param lookups where each use is to be counted
   */
  void remember(
      byte[] wire, byte[] octets, Reply reply, long generation, Statistics.Timing lookups) {
    PlainQuery query = enabled ? PlainQuery.of(wire) : null;
    long now = source.policy().now();
    if (query != null
        && reply.lifetime().isReusable(now)
        && !direct.mark(query, octets, reply, generation, now)) {
      copies.keep(query, octets, reply, generation, lookups);
    }
  }

  /** Returns the number of copies. */
  long size() {
    return copies.size();
  }

  long bytes() {
    return copies.bytes();
  }
}
