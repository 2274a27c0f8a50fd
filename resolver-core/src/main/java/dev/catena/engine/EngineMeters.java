package dev.catena.engine;

import dev.catena.cache.Security;
import dev.catena.cache.Store;
import dev.catena.config.Values;
import dev.catena.lookup.Protocol;
import dev.catena.lookup.Statistics;
import dev.catena.lookup.Statistics.Timing;
import io.micrometer.core.instrument.FunctionCounter;
import io.micrometer.core.instrument.FunctionTimer;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.Meter;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.Tags;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.LongAdder;
import java.util.function.ToLongFunction;

/** An engine's counts as Micrometer meters, from construction until {@link #close}. */
public final class EngineMeters implements AutoCloseable {
  private final MeterRegistry registry;
  private final List<Meter> meters = new ArrayList<>();

  public EngineMeters(Engine engine, MeterRegistry registry) {
    this.registry = registry;
    bindLookups(engine.statistics());
    bindChains(engine.statistics());
    bindValidation(engine.statistics());
    engine.caches().stores().forEach(this::bindCache);
  }

  /** Removes the meters, which frees their names for another engine. */
  @Override
  public void close() {
    meters.forEach(registry::remove);
  }

  private void bindLookups(Statistics counts) {
    for (Statistics.Kind kind : Statistics.Kind.values()) {
      for (Statistics.Outcome outcome : Statistics.Outcome.values()) {
        Tags tags = Tags.of("kind", Values.text(kind), "outcome", Values.text(outcome));
        timer("catena.lookups", "Lookups", tags, counts.lookups(kind, outcome));
      }
    }
    for (Protocol protocol : Protocol.values()) {
      for (Statistics.Delivery delivery : Statistics.Delivery.values()) {
        Tags tags = Tags.of("protocol", Values.text(protocol), "outcome", Values.text(delivery));
        timer("catena.upstream.queries", "Queries sent", tags, counts.queries(protocol, delivery));
      }
    }
    counter(
        "catena.prefetches", "Early renewals", Tags.empty(), counts.prefetches(), LongAdder::sum);
    counter(
        "catena.stale.answers",
        "Expired entries served",
        Tags.empty(),
        counts.staleAnswers(),
        LongAdder::sum);
  }

  private void bindValidation(Statistics counts) {
    for (Security status : Security.values()) {
      counter(
          "catena.dnssec.validations",
          "RRsets and denials validated",
          Tags.of("status", Values.text(status)),
          counts.validations(status),
          LongAdder::sum);
    }
    counter(
        "catena.dnssec.signature.checks",
        "Signatures checked",
        Tags.empty(),
        counts.signatureChecks(),
        LongAdder::sum);
  }

  private void bindChains(Statistics counts) {
    for (int depth = 1; depth <= Statistics.DEEPEST; depth++) {
      counter(
          "catena.chain.depth",
          "Assemblies, by the records in their longest chain",
          Tags.of("depth", Integer.toString(depth)),
          counts.assemblies(depth),
          LongAdder::sum);
    }
    for (Statistics.Ignored reason : Statistics.Ignored.values()) {
      counter(
          "catena.chain.ignored",
          "A6 records that gave no address",
          Tags.of("reason", Values.text(reason)),
          counts.ignored(reason),
          LongAdder::sum);
    }
  }

  private void bindCache(Store<?, ?> store) {
    Tags tags = Tags.of("cache", store.name());
    counter("catena.cache.gets", "Cache reads", tags.and("result", "hit"), store, Store::hits);
    counter("catena.cache.gets", "Cache reads", tags.and("result", "miss"), store, Store::misses);
    meters.add(
        Gauge.builder("catena.cache.entries", store, Store::size)
            .description("Entries held")
            .tags(tags)
            .register(registry));
    meters.add(
        Gauge.builder("catena.cache.size", store, Store::bytes)
            .description("Estimated heap held")
            .baseUnit("bytes")
            .tags(tags)
            .register(registry));
  }

  private void timer(String name, String description, Tags tags, Timing timing) {
    meters.add(
        FunctionTimer.builder(name, timing, Timing::count, Timing::nanos, TimeUnit.NANOSECONDS)
            .description(description)
            .tags(tags)
            .register(registry));
  }

  private <T> void counter(
      String name, String description, Tags tags, T source, ToLongFunction<T> count) {
    meters.add(
        FunctionCounter.builder(name, source, each -> (double) count.applyAsLong(each))
            .description(description)
            .tags(tags)
            .register(registry));
  }
}
