package dev.catena.server.admin;

import dev.catena.lookup.Protocol;
import dev.catena.lookup.Statistics;
import dev.catena.lookup.Statistics.Timing;
import io.prometheus.metrics.model.registry.Collector;
import io.prometheus.metrics.model.registry.PrometheusRegistry;
import io.prometheus.metrics.model.snapshots.ClassicHistogramBuckets;
import io.prometheus.metrics.model.snapshots.HistogramSnapshot;
import io.prometheus.metrics.model.snapshots.HistogramSnapshot.HistogramDataPointSnapshot;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * A histogram of times, read from the resolver's own counts. Micrometer's would have to be told of
 * each event, which a cached answer cannot afford.
 */
final class Latency {
  static final int BUCKETS = Timing.BOUNDS.size() + 1;

  private final long[] buckets = new long[BUCKETS];
  private long count;
  private long nanos;

  private Latency(List<Timing> timings) {
    for (Timing timing : timings) {
      Arrays.setAll(buckets, i -> buckets[i] + timing.bucket(i));
      count += timing.count();
      nanos += timing.nanos();
    }
  }

  static Latency ofLookups(Statistics statistics) {
    List<Timing> timings = new ArrayList<>();
    for (Statistics.Kind kind : Statistics.Kind.values()) {
      for (Statistics.Outcome outcome : Statistics.Outcome.values()) {
        timings.add(statistics.lookups(kind, outcome));
      }
    }
    return new Latency(timings);
  }

  static Latency ofResponses(Statistics statistics) {
    return new Latency(
        Arrays.stream(Protocol.values())
            .map(protocol -> statistics.queries(protocol, Statistics.Delivery.REPLY))
            .toList());
  }

  static void bind(Statistics statistics, PrometheusRegistry registry) {
    registry.register(
        histogram(
            "catena_lookup_duration_seconds",
            "Time to answer a client",
            () -> ofLookups(statistics)));
    registry.register(
        histogram(
            "catena_upstream_duration_seconds",
            "Time that another server took to respond",
            () -> ofResponses(statistics)));
  }

  /** Returns a bucket's upper bound, which for the last is infinite. */
  static double boundMillis(int bucket) {
    return bucket < Timing.BOUNDS.size()
        ? Timing.BOUNDS.get(bucket) / 1e6
        : Double.POSITIVE_INFINITY;
  }

  long count() {
    return count;
  }

  /** Returns how many events took time. The others came from the cache, and are in no bucket. */
  long timed() {
    return Arrays.stream(buckets).sum();
  }

  long bucket(int index) {
    return buckets[index];
  }

  /**
   * Estimates the time within which this fraction of the timed events ended, as Prometheus does.
   */
  @Nullable Double quantileMillis(double fraction) {
    double rank = fraction * timed();
    for (int i = 0; i < BUCKETS; i++) {
      double lower = i == 0 ? 0 : boundMillis(i - 1);
      if (buckets[i] > 0 && rank <= (double) buckets[i]) {
        return i == BUCKETS - 1 ? lower : lower + (boundMillis(i) - lower) * rank / buckets[i];
      }
      rank -= buckets[i];
    }
    return null;
  }

  private static Collector histogram(String name, String help, Supplier<Latency> source) {
    return () ->
        HistogramSnapshot.builder().name(name).help(help).dataPoint(source.get().point()).build();
  }

  private HistogramDataPointSnapshot point() {
    double[] bounds = new double[BUCKETS];
    Arrays.setAll(bounds, i -> boundMillis(i) / 1000);
    long[] counts = buckets.clone();
    counts[0] += count - timed();
    return HistogramDataPointSnapshot.builder()
        .classicHistogramBuckets(ClassicHistogramBuckets.of(bounds, counts))
        .sum(nanos / 1e9)
        .build();
  }
}
