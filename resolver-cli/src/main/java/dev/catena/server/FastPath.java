package dev.catena.server;

import dev.catena.cache.Caches;
import dev.catena.cache.Store;
import dev.catena.lookup.Statistics;
import dev.catena.reply.Replies;
import dev.catena.reply.Resolution;
import java.nio.ByteBuffer;
import java.util.Arrays;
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

  // Header flags, and two bits of the key that the header does not use.
  private static final int QR_AND_OPCODE = 0xf800;
  private static final int RD_AD_CD = 0x0130;
  private static final int HAS_EDNS = 0x0001;
  private static final int DNSSEC_OK = 0x0002;

  /** The key, the entry and the headers of their three arrays. */
  private static final int OBJECT_BYTES = 136;

  /** Comparable, so that names made to collide stay cheap. */
  private static final class Key implements Comparable<Key> {
    final byte[] octets;
    final int hash;

    Key(byte[] octets) {
      this.octets = octets;
      this.hash = Arrays.hashCode(octets);
    }

    @Override
    public int compareTo(Key other) {
      return Arrays.compare(octets, other.octets);
    }

    @Override
    public boolean equals(@Nullable Object other) {
      return other instanceof Key that && Arrays.equals(octets, that.octets);
    }

    @Override
    public int hashCode() {
      return hash;
    }
  }

  /** A reply. For each record, {@code ttls} holds the offset of its TTL and then its expiry. */
  @SuppressWarnings("ArrayRecordComponent") // Never compared, and never changed.
  private record Entry(
      byte[] wire, long[] ttls, long reuseUntil, long generation, Statistics.Timing lookups) {}

  private final Caches<?> source;
  private final Store<Key, Entry> replies;

  /** Creates a cache of replies that are derived from the given caches. */
  FastPath(Caches<?> source, long maxBytes) {
    this.source = source;
    this.replies =
        new Store<>(
            "replies",
            maxBytes,
            source.policy().ticker(),
            (key, entry) ->
                OBJECT_BYTES + key.octets.length + entry.wire.length + 8 * entry.ttls.length,
            Entry::reuseUntil);
  }

  /** Returns the largest reply for a client that advertises this UDP size, or 0 without EDNS. */
  static int limit(boolean overTcp, int advertised) {
    return overTcp ? 65_535 : Math.clamp(advertised, PLAIN_UDP_PAYLOAD, Replies.EDNS_PAYLOAD);
  }

  /** Returns the reply to any octets, or null if the ordinary path must look at them. */
  byte @Nullable [] answer(byte[] query, boolean overTcp) {
    int end = endOfPlainQuestion(query);
    if (end < 0) {
      return null;
    }
    // Read first: if the store finds the entry still good, it was good at this moment too.
    long now = source.policy().now();
    Entry entry = replies.probe(keyOf(query, end));
    boolean hit =
        entry != null
            && entry.generation == source.generation()
            && entry.wire.length <= limit(overTcp, end < query.length ? u16(query, end + 3) : 0);
    replies.count(hit);
    if (entry == null || !hit) {
      return null;
    }
    ByteBuffer reply = ByteBuffer.wrap(entry.wire.clone());
    reply.put(0, query, 0, 2).put(HEADER, query, HEADER, end - HEADER);
    for (int i = 0; i < entry.ttls.length; i += 2) {
      reply.putInt((int) entry.ttls[i], (int) Math.ceilDiv(entry.ttls[i + 1] - now, 1_000_000_000L));
    }
    entry.lookups.record(0);
    return reply.array();
  }

  /**
   * Keeps a reply, if it is whole and may be given again.
   *
   * @param generation that of the source before the resolution was made
   * @param lookups where each use is to be counted
   */
  void remember(
      byte[] query,
      byte[] reply,
      Resolution resolution,
      long generation,
      Statistics.Timing lookups) {
    int end = endOfPlainQuestion(query);
    int records = resolution.entries().size();
    if (end < 0
        || !resolution.lifetime().isReusable(source.policy().now())
        || u16(reply, 6) + u16(reply, 8) + u16(reply, 10) != records + u16(query, 10)) {
      return;
    }
    long[] ttls = new long[2 * records];
    for (int i = 0, at = end; i < records; i++) {
      at = afterLabels(reply, at);
      if (reply[at] != 0 && (reply[at] & 0xc0) != 0xc0) {
        return; // A bit-string label.
      }
      at += (reply[at] == 0 ? 1 : 2) + TYPE_AND_CLASS;
      ttls[2 * i] = at;
      ttls[2 * i + 1] = resolution.entries().get(i).lifetime().expiresAt();
      at += 6 + u16(reply, at + 4);
    }
    replies.put(
        keyOf(query, end),
        new Entry(reply, ttls, resolution.lifetime().reuseUntil(), generation, lookups));
  }

  Store<?, ?> store() {
    return replies;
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
    return new Key(key);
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
