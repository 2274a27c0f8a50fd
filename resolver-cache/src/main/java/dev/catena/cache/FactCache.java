package dev.catena.cache;

import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.xbill.DNS.Type;

/**
 * RRsets and negative answers by name and type.
 *
 * <p>NXDOMAIN is kept for the type that was asked, not for the whole name, because some servers say
 * it of any type that they do not know. Entries outlast their TTL by the serve-stale window.
 */
public final class FactCache {
  private final TtlPolicy policy;
  private final Store<Question, Fact> store;
  private volatile boolean sawDname;

  FactCache(TtlPolicy policy, long maxBytes) {

    this.policy = policy;
    this.store =
        new Store<>(
            "answers",
            maxBytes,
            policy.ticker(),
            (question, fact) -> Weights.of(fact),
            fact ->
                fact.lifetime().expiresAt() + (mayGoStale(fact) ? policy.maxStale().toNanos() : 0));
  }

  /** Returns what is held with at least this rank. It may have expired. */
  public @Nullable Fact get(Question question, Trust least) {
    Fact fact = store.probe(question);
    return fact != null && fact.trust().isAtLeast(least) ? fact : null;
  }

  /** Returns false if looking above a name for a DNAME is sure to be in vain. */
  public boolean mayHoldDnames() {
    return sawDname;
  }

  /** Stores a fact, unless live data outranks it. One with TTL 0 only displaces the old one. */
  public void put(Fact fact) {
    long now = policy.now();
    if (fact.question().type() == Type.DNAME) {
      sawDname = true;
    }
    store.update(
        fact.question(),
        old -> {
          if (old != null && old.lifetime().isLive(now) && outranks(old, fact)) {
            return old;
          }
          return fact.lifetime().isLive(now) ? fact : null;
        });
  }

  /** Replaces a fact with its validated form, unless it was flushed or renewed meanwhile. */
  @SuppressWarnings("ReferenceEquality")
  public void replace(Fact unchecked, Fact checked) {
    store.update(unchecked.question(), old -> old == unchecked ? checked : old);
  }

  public void remove(Question question) {
    store.remove(question);
  }

  /** Counts one use of the cache, however many keys it took. */
  public void count(boolean hit) {
    store.count(hit);
  }

  public Stream<Fact> all() {
    return store.values();
  }

  Store<Question, Fact> store() {
    return store;
  }

  private static boolean outranks(Fact old, Fact fact) {
    return old.security() != Security.BOGUS && !fact.trust().isAtLeast(old.trust());
  }

  private static boolean mayGoStale(Fact fact) {
    return fact.security() != Security.BOGUS;
  }
}
