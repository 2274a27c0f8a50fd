package dev.catena.cache;

import com.github.benmanes.caffeine.cache.Ticker;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Predicate;
import org.xbill.DNS.Name;

/**
 * Every cache of one resolver, sharing one budget of bytes.
 *
 * @param <F> how the resolver describes a failure
 */
public final class Caches<F> {
  private final TtlPolicy policy;
  private final FactCache facts;
  private final DelegationCache delegations;
  private final ServerCache servers;
  private final FailureCache<F> failures;
  private final FailureCache<F> fallbackFailures;
  private final Store<ChainStop.Key, PartialChain> chains;
  private final List<Store<?, ?>> derived = new CopyOnWriteArrayList<>();
  private final AtomicLong generation = new AtomicLong();

  public Caches(TtlPolicy policy, long maxBytes) {
    Ticker ticker = policy.ticker();
    long percent = maxBytes / 100;
    this.policy = policy;
    facts = new FactCache(policy, 72 * percent);
    delegations = new DelegationCache(ticker, 12 * percent);
    servers = new ServerCache(ticker, 4 * percent);
    failures =
        new FailureCache<>(
            "failures",
            ticker,
            3 * percent,
            Duration.ofSeconds(2),
            () -> policy.bounds().failureTtl());
    fallbackFailures =
        new FailureCache<>(
            "fallback-failures",
            ticker,
            percent,
            Duration.ofSeconds(30),
            () -> Duration.ofMinutes(5));
    chains =
        new Store<>(
            "chains",
            8 * percent,
            ticker,
            (key, chain) -> chain.weight(),
            chain -> chain.lifetime().reuseUntil());
    derived.add(chains);
  }

  public TtlPolicy policy() {
    return policy;
  }

  public FactCache facts() {
    return facts;
  }

  public DelegationCache delegations() {
    return delegations;
  }

  public ServerCache servers() {
    return servers;
  }

  /** Returns the questions that lately failed. */
  public FailureCache<F> failures() {
    return failures;
  }

  /** Returns the zones, each with a type, in which a question of a historic form lately failed. */
  public FailureCache<F> fallbackFailures() {
    return fallbackFailures;
  }

  public Store<ChainStop.Key, PartialChain> chains() {
    return chains;
  }

  /**
   * Returns a number that every flush changes. A cache of derived results reads it before deriving
   * one, and keeps or uses the result only while the number is the same.
   */
  public long generation() {
    return generation.get();
  }

  /** Drops what is held for the matching names, and returns the number of entries dropped. */
  public int flush(Predicate<Name> match) {
    int removed = 0;
    for (Store<Question, ?> store : namedStores()) {
      removed += store.removeIf(question -> match.test(question.name()));
    }
    // Derived data is cheap to rebuild from the records that remain, so all of it goes. The
    // number changes on both sides, so that nothing derived from one meanwhile survives.
    generation.incrementAndGet();
    derived.forEach(Store::clear);
    generation.incrementAndGet();
    return removed;
  }

  /** Takes on a store of data that is derived from facts, so that every flush empties it. */
  public <K, V> Store<K, V> adopt(Store<K, V> store) {
    derived.add(store);
    return store;
  }

  /** Returns every store, for meters. */
  public List<Store<?, ?>> stores() {
    List<Store<?, ?>> stores = new ArrayList<>(namedStores());
    stores.addAll(servers.stores());
    stores.addAll(derived);
    return stores;
  }

  private List<Store<Question, ?>> namedStores() {
    List<Store<Question, ?>> stores = new ArrayList<>(delegations.stores());
    stores.addAll(List.of(facts.store(), failures.store(), fallbackFailures.store()));
    return stores;
  }
}
