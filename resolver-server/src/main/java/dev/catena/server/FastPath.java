package dev.catena.server;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import dev.catena.cache.Caches;
import dev.catena.cache.Lifetime;
import dev.catena.lookup.Statistics;
import dev.catena.reply.Reply;
import dev.catena.reply.ReplyMessages;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Arrays;
import java.util.concurrent.atomic.LongAdder;
import org.jspecify.annotations.Nullable;
import org.xbill.DNS.EDNSOption;
import org.xbill.DNS.Type;

/**
 * Answers a repeated query with a copy of the reply that the ordinary path gave.
 *
 * <p>The key is the question's octets in lower case, and every flag that shapes a reply. The copy
 * gets the query's id and letter case, and the TTLs that are left; names that repeat the question
 * are compression pointers, and so follow its case. Nothing is decided here: a query in any but the
 * plainest form, or one whose reply would have to be cut, is left to the ordinary path.
 */
final class FastPath {
  private static final int HEADER = 12;
  private static final int TYPE_AND_CLASS = 4;
  private static final int OPT_WITHOUT_OPTIONS = 11;
  private static final int LONGEST_LABEL = 63;
  private static final int PLAIN_UDP_PAYLOAD = 512;

  private static final VarHandle INTS =
      MethodHandles.byteArrayViewVarHandle(int[].class, ByteOrder.BIG_ENDIAN);
  private static final VarHandle LONGS =
      MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.BIG_ENDIAN);

  // Header flags, and two bits of the key that the header does not use.
  private static final int QR_AND_OPCODE = 0xf800;
  private static final int RD_AD_CD = 0x0130;
  private static final int HAS_EDNS = 0x0001;
  private static final int DNSSEC_OK = 0x0002;

  /** In an entry, each record has the offset of its TTL, then the time at which that is zero. */
  private static final int TTL_SLOT = Character.BYTES + Long.BYTES;

  /** The entry, its array's header, Caffeine's node, and the hash table's node and slot. */
  private static final int OBJECT_BYTES = 168;

  /** The first {@code length} octets. Comparable, so that names made to collide stay cheap. */
  private static class Key implements Comparable<Key> {
    final byte[] octets;
    final int length;
    final int hash;

    Key(byte[] octets, int length, int hash) {
      this.octets = octets;
      this.length = length;
      this.hash = hash;
    }

    @Override
    public final int compareTo(Key other) {
      return Arrays.compare(octets, 0, length, other.octets, 0, other.length);
    }

    @Override
    public final boolean equals(@Nullable Object other) {
      return other instanceof Key that
          && Arrays.equals(octets, 0, length, that.octets, 0, that.length);
    }

    @Override
    public final int hashCode() {
      return hash;
    }
  }

  /**
   * A reply that is its own key. One array holds the key, the reply and the TTL slots, because most
   * of what a hit costs is waiting for memory.
   */
  private static final class Entry extends Key {
    final int replyEnd;
    final long reuseUntil;
    final long generation;
    final Statistics.Timing lookups;

    Entry(
        Key key,
        byte[] octets,
        int replyEnd,
        long reuseUntil,
        long generation,
        Statistics.Timing lookups) {
      super(octets, key.length, key.hash);
      this.replyEnd = replyEnd;
      this.reuseUntil = reuseUntil;
      this.generation = generation;
      this.lookups = lookups;
    }
  }

  final LongAdder hits = new LongAdder();
  final LongAdder misses = new LongAdder();

  private final Caches<?> source;

  /** Bounded by size alone: with expiry too, Caffeine would do bookkeeping for every read. */
  private final Cache<Key, Entry> replies;

  /** Creates a cache of replies that are derived from the given caches. */
  FastPath(Caches<?> source, long maxBytes) {
    this.source = source;
    this.replies =
        Caffeine.newBuilder()
            .executor(Runnable::run)
            .maximumWeight(maxBytes)
            .weigher((Key key, Entry entry) -> OBJECT_BYTES + entry.octets.length)
            .build();
  }

  /** Returns the largest reply for a client that advertises this UDP size, or 0 without EDNS. */
  static int limit(boolean overTcp, int advertised) {
    return overTcp ? 65_535 : Math.clamp(advertised, PLAIN_UDP_PAYLOAD, ReplyMessages.EDNS_PAYLOAD);
  }

  /** Returns the reply to any octets, or null if the ordinary path must look at them. */
  byte @Nullable [] answer(byte[] query, boolean overTcp) {
    int end = endOfPlainQuestion(query);
    Entry entry = end < 0 ? null : replies.getIfPresent(keyOf(query, end));
    long now = source.policy().now();
    if (entry == null
        || entry.reuseUntil - now <= 0
        || entry.generation != source.generation()
        || entry.replyEnd - entry.length
            > limit(overTcp, end < query.length ? u16(query, end + 3) : 0)) {
      misses.increment();
      return null;
    }
    byte[] reply = Arrays.copyOfRange(entry.octets, entry.length, entry.replyEnd);
    reply[0] = query[0];
    reply[1] = query[1];
    System.arraycopy(query, HEADER, reply, HEADER, end - HEADER);
    for (int slot = entry.replyEnd; slot < entry.octets.length; slot += TTL_SLOT) {
      long left = (long) LONGS.get(entry.octets, slot + Character.BYTES) - now;
      INTS.set(reply, u16(entry.octets, slot), (int) Math.ceilDiv(left, Lifetime.SECOND));
    }
    hits.increment();
    entry.lookups.record(0);
    return reply;
  }

  /**
   * Keeps a reply, if it is whole and may be given again.
   *
   * @param generation that of the source before the resolution was made
   * @param lookups where each use is to be counted
   */
  void remember(
      byte[] query, byte[] reply, Reply resolution, long generation, Statistics.Timing lookups) {
    int end = endOfPlainQuestion(query);
    int records = resolution.entries().size();
    if (end < 0
        || !resolution.lifetime().isReusable(source.policy().now())
        || u16(reply, 6) + u16(reply, 8) + u16(reply, 10) != records + u16(query, 10)) {
      return;
    }
    Key key = keyOf(query, end);
    int replyEnd = key.length + reply.length;
    ByteBuffer content = ByteBuffer.allocate(replyEnd + TTL_SLOT * records);
    content.put(key.octets).put(reply);
    int at = end;
    for (Reply.Entry record : resolution.entries()) {
      at = afterLabels(reply, at);
      if (reply[at] != 0 && (reply[at] & 0xc0) != 0xc0) {
        return; // A bit-string label.
      }
      at += (reply[at] == 0 ? 1 : 2) + TYPE_AND_CLASS;
      content.putChar((char) at).putLong(record.lifetime().expiresAt());
      at += 6 + u16(reply, at + 4);
    }
    long reuseUntil = resolution.lifetime().reuseUntil();
    Entry entry = new Entry(key, content.array(), replyEnd, reuseUntil, generation, lookups);
    // A map keeps its old key, which here would be the whole old reply.
    replies.invalidate(key);
    replies.put(entry, entry);
  }

  long size() {
    return replies.estimatedSize();
  }

  long bytes() {
    return replies.policy().eviction().orElseThrow().weightedSize().orElse(0);
  }

  /** Returns where the question ends, or -1 unless nothing but a plain OPT record follows it. */
  private static int endOfPlainQuestion(byte[] query) {
    if (query.length < HEADER
        || (u16(query, 2) & QR_AND_OPCODE) != 0
        || u16(query, 4) != 1
        || (u16(query, 6) | u16(query, 8)) != 0) {
      return -1;
    }
    int root = afterLabels(query, HEADER);
    int end = root + 1 + TYPE_AND_CLASS;
    if (end > query.length || query[root] != 0) {
      return -1;
    }
    int additional = u16(query, 10);
    return (additional == 0 ? end == query.length : additional == 1 && isPlainOpt(query, end))
        ? end
        : -1;
  }

  /** Version 0, with at most the options that stub resolvers send and that we ignore. */
  private static boolean isPlainOpt(byte[] query, int start) {
    int at = start + OPT_WITHOUT_OPTIONS;
    if (at > query.length
        || query[start] != 0
        || u16(query, start + 1) != Type.OPT
        || u16(query, start + 5) != 0
        || u16(query, start + 9) != query.length - at) {
      return false;
    }
    while (at + 4 <= query.length) {
      int code = u16(query, at);
      int length = u16(query, at + 2);
      if (code != EDNSOption.Code.PADDING && (code != EDNSOption.Code.COOKIE || length != 8)) {
        return false;
      }
      at += 4 + length;
    }
    return at == query.length;
  }

  private static Key keyOf(byte[] query, int end) {
    byte[] key = Arrays.copyOfRange(query, HEADER - 2, end);
    for (int i = 2; i < key.length - TYPE_AND_CLASS; i++) {
      if (key[i] >= 'A' && key[i] <= 'Z') { // No label is long enough to look like a letter.
        key[i] |= 0x20;
      }
    }
    int flags = u16(query, 2) & RD_AD_CD;
    if (end < query.length) {
      flags |= HAS_EDNS | (query[end + 7] < 0 ? DNSSEC_OK : 0);
    }
    key[0] = (byte) (flags >> 8);
    key[1] = (byte) flags;
    return new Key(key, key.length, Arrays.hashCode(key));
  }

  /** Returns the offset of the first octet that does not begin an ordinary label. */
  private static int afterLabels(byte[] wire, int start) {
    int at = start;
    while (at < wire.length && wire[at] > 0 && wire[at] <= LONGEST_LABEL) {
      at += 1 + wire[at];
    }
    return at;
  }

  private static int u16(byte[] wire, int at) {
    return (wire[at] & 0xff) << 8 | (wire[at + 1] & 0xff);
  }
}
