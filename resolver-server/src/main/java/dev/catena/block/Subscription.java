package dev.catena.block;

import com.github.benmanes.caffeine.cache.Ticker;
import java.io.IOException;
import java.net.URI;
import java.time.Duration;
import java.util.concurrent.atomic.LongAdder;

/**
 * A list at a URL: its last good rules, and when to fetch it next. One thread fetches at a time.
 */
final class Subscription {
  /**
   * Soon, since a machine that resolves through us can find no host until we listen; but not within
   * the 10 s for which the JVM remembers that.
   */
  private static final Duration FIRST_RETRY = Duration.ofSeconds(15);

  private static final Duration LAST_RETRY = Duration.ofHours(1);
  private static final Duration PERIOD = Duration.ofDays(1);

  private final URI url;
  private final Downloader downloader;
  private final Ticker ticker;
  private final LongAdder failures;
  private volatile Rules rules;
  private long due;
  private long retry = FIRST_RETRY.toNanos();

  /** Starts with the rules that an earlier configuration had from this URL, or none. */
  Subscription(URI url, Rules rules, Downloader downloader, Ticker ticker, LongAdder failures) {
    this.url = url;
    this.rules = rules;
    this.downloader = downloader;
    this.ticker = ticker;
    this.failures = failures;
  }

  Rules rules() {
    return rules;
  }

  boolean isDue() {
    return ticker.read() - due >= 0;
  }

  /** Fetches the list, and returns whether that worked. */
  boolean fetch(Duration timeout) {
    long start = ticker.read();
    try {
      rules = downloader.fetch(url, timeout);
      due = start + PERIOD.toNanos();
      retry = FIRST_RETRY.toNanos();
      return true;
    } catch (IOException e) {
      due = ticker.read() + retry;
      retry = Math.min(2 * retry, LAST_RETRY.toNanos());
      if (!Thread.currentThread().isInterrupted()) {
        failures.increment();
        String effect = rules.size() == 0 ? "going on without it" : "keeping the last good list";
        downloader
            .notices()
            .warn(Downloader.text(url) + ": not fetched: " + e.getMessage() + "; " + effect);
      }
      return false;
    }
  }
}
