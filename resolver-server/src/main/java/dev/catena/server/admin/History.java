package dev.catena.server.admin;

import dev.catena.lookup.Statistics;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;

/** The count of lookups at intervals, so that the page has rates to show as soon as it opens. */
final class History {
  static final Duration INTERVAL = Duration.ofSeconds(5);

  private static final int MOST_SAMPLES = 121;
  private static final int SAMPLES_IN_A_MINUTE = 12;

  /** Lookups a second: all of them, and those that waited for the network. */
  record Rate(double all, double waited) {}

  private record Sample(long at, long all, long waited) {
    Rate since(Sample earlier) {
      double seconds = Math.max(1, (at - earlier.at) / 1e9);
      return new Rate((all - earlier.all) / seconds, (waited - earlier.waited) / seconds);
    }
  }

  private final Statistics statistics;
  private final Deque<Sample> samples = new ArrayDeque<>();

  History(Statistics statistics) {
    this.statistics = statistics;
    samples.add(sample());
  }

  /** Takes samples until it is interrupted. */
  void keep() {
    try {
      while (true) {
        Thread.sleep(INTERVAL);
        add(sample());
      }
    } catch (InterruptedException stopping) {
      Thread.currentThread().interrupt();
    }
  }

  /** Returns the rate in each interval, the oldest first. */
  synchronized List<Rate> rates() {
    List<Rate> rates = new ArrayList<>();
    Sample previous = null;
    for (Sample sample : samples) {
      if (previous != null) {
        rates.add(sample.since(previous));
      }
      previous = sample;
    }
    return rates;
  }

  synchronized Rate lastMinute() {
    int start = Math.max(0, samples.size() - 1 - SAMPLES_IN_A_MINUTE);
    return sample().since(List.copyOf(samples).get(start));
  }

  private synchronized void add(Sample sample) {
    samples.add(sample);
    if (samples.size() > MOST_SAMPLES) {
      samples.removeFirst();
    }
  }

  private Sample sample() {
    Latency lookups = Latency.ofLookups(statistics);
    return new Sample(System.nanoTime(), lookups.count(), lookups.timed());
  }
}
