package dev.catena.server;

import static dev.catena.server.PlainQuery.AD;
import static dev.catena.server.PlainQuery.CD;
import static dev.catena.server.PlainQuery.DNSSEC_OK;
import static dev.catena.server.PlainQuery.HAS_EDNS;
import static dev.catena.server.PlainQuery.OPT_WITHOUT_OPTIONS;
import static dev.catena.server.PlainQuery.RD;

import dev.catena.cache.FactCache;
import dev.catena.cache.FactKey;
import dev.catena.cache.Lifetime;
import dev.catena.cache.PackedFact;
import dev.catena.lookup.Statistics;
import dev.catena.reply.Reply;
import dev.catena.reply.ReplyMessages;
import dev.catena.reply.Request;
import java.util.Arrays;
import java.util.concurrent.ThreadLocalRandom;
import org.jspecify.annotations.Nullable;
import org.xbill.DNS.ExtendedFlags;
import org.xbill.DNS.Type;

/**
 * Makes replies straight from the cache's entries, so that an ordinary name is held once.
 *
 * <p>An entry is used only if it bears our mark, which it gets when the ordinary path has given
 * exactly the reply that we would. The mark is for one service and one generation of the caches,
 * and has a bit for each choice of DO and CD, since those can change what the stages do.
 */
final class DirectReplies {
  private static final int VARIANT_BITS = 4;
  private static final int VARIANTS = (1 << VARIANT_BITS) - 1;
  private static final int QR_AND_RA = 0x8080;

  private final FactCache facts;
  private final Statistics statistics;

  /** A reload may keep the cache and change the stages, so no other service's marks will do. */
  private final int salt = ThreadLocalRandom.current().nextInt();

  DirectReplies(FactCache facts, Statistics statistics) {
    this.facts = facts;
    this.statistics = statistics;
  }

  byte @Nullable [] answer(PlainQuery query, FactKey key, int limit, long generation, long now) {
    byte[] fact = facts.packed(key);
    int flags = query.flags();
    int wanted = tag(generation) | variant(flags);
    if (fact == null
        || (PackedFact.mark(fact) & (~VARIANTS | wanted)) != wanted
        || PackedFact.reuseUntil(fact) - now <= 0) {
      return null;
    }
    byte[] reply = build(query, fact, now);
    if (reply.length > limit) {
      return null;
    }
    statistics.lookups(Request.kindOf(query.type()), Statistics.Outcome.FOUND).record(0);
    return reply;
  }

  /** Marks the question's entry and returns true, if the reply says what it does and no more. */
  boolean mark(PlainQuery query, byte[] octets, Reply reply, long generation, long now) {
    byte[] fact = facts.packed(query.key());
    if (fact == null
        || PackedFact.answerCount(fact, false) == 0
        || PackedFact.reuseUntil(fact) != reply.lifetime().reuseUntil()
        || PackedFact.isSecure(fact) != reply.secure()
        || !Arrays.equals(build(query, fact, now), octets)) {
      return false;
    }
    int old = PackedFact.mark(fact);
    PackedFact.setMark(
        fact,
        ((old & ~VARIANTS) == tag(generation) ? old : tag(generation)) | variant(query.flags()));
    return true;
  }

  private int tag(long generation) {
    return (salt + (int) generation) << VARIANT_BITS;
  }

  private static int variant(int flags) {
    return 1 << (((flags & DNSSEC_OK) != 0 ? 2 : 0) + ((flags & CD) != 0 ? 1 : 0));
  }

  private static byte[] build(PlainQuery query, byte[] fact, long now) {
    int flags = query.flags();
    boolean edns = (flags & HAS_EDNS) != 0;
    int count = PackedFact.answerCount(fact, (flags & DNSSEC_OK) != 0);
    int length = PackedFact.answerLength(fact, count);
    byte[] reply = new byte[query.end() + length + (edns ? OPT_WITHOUT_OPTIONS : 0)];
    boolean vouched = PackedFact.isSecure(fact) && (flags & (AD | DNSSEC_OK)) != 0;
    query.stamp(reply);
    put(reply, 2, QR_AND_RA | (flags & (RD | CD)) | (vouched ? AD : 0));
    put(reply, 4, 1);
    put(reply, 6, count);
    PackedFact.copyAnswer(
        fact,
        length,
        Math.ceilDiv(PackedFact.expiresAt(fact) - now, Lifetime.SECOND),
        reply,
        query.end());
    if (edns) {
      int opt = query.end() + length;
      put(reply, 10, 1);
      put(reply, opt + 1, Type.OPT);
      put(reply, opt + 3, ReplyMessages.EDNS_PAYLOAD);
      put(reply, opt + 7, (flags & DNSSEC_OK) != 0 ? ExtendedFlags.DO : 0);
    }
    return reply;
  }

  private static void put(byte[] message, int at, int value) {
    message[at] = (byte) (value >> 8);
    message[at + 1] = (byte) value;
  }
}
