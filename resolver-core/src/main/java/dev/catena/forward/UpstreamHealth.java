package dev.catena.forward;

import com.github.benmanes.caffeine.cache.Ticker;
import dev.catena.cache.Silences;
import dev.catena.forward.UpstreamStatus.State;
import dev.catena.transport.Attempt;
import java.time.Duration;
import org.jspecify.annotations.Nullable;
import org.xbill.DNS.Name;

/**
 * How one server of one forward zone has been doing. Thread-safe.
 *
 * <p>A server that fails where another succeeds is <em>suspect</em>, and is asked last. Now and
 * then it is checked with a real question, and any answer clears it. One that has long ignored a
 * type is also <em>down</em> for it, and gets only a few questions a second, so that lookups fail
 * quickly. Since the silence may be the fault of the names, such a server is pinged as well.
 */
final class UpstreamHealth {
  private static final long PING_INTERVAL = Duration.ofSeconds(1).toNanos();
  private static final long FIRST_PATIENCE = Duration.ofMillis(500).toNanos();
  private static final long LEAST_PATIENCE = Duration.ofMillis(300).toNanos();
  private static final long MOST_PATIENCE = Duration.ofSeconds(1).toNanos();
  private static final long FIRST_CHECK = Duration.ofSeconds(1).toNanos();
  private static final long RAREST_CHECK = Duration.ofSeconds(30).toNanos();
  private static final int QUESTIONS_PER_PING = 10;

  /** An error may be about the one name, so it takes a few in a row. */
  private static final int ERRORS_TO_BE_SUSPECT = 3;

  private final Ticker ticker;
  private final Silences silences = new Silences();
  private long smoothedRtt = -1;
  private boolean suspect;
  private int errors;
  private long checkInterval;
  private long lastCheck;
  private long lastPing;
  private int admitted;
  private @Nullable Attempt straggler;

  UpstreamHealth(Ticker ticker) {
    this.ticker = ticker;
  }

  /** Returns the nanoseconds after which a reply is late enough to try again, or elsewhere. */
  synchronized long patience() {
    return smoothedRtt < 0
        ? FIRST_PATIENCE
        : Math.clamp(3 * smoothedRtt, LEAST_PATIENCE, MOST_PATIENCE);
  }

  synchronized boolean isSuspect() {
    return suspect;
  }

  /** Returns whether the caller's question is to serve as this suspect's health check. */
  synchronized boolean claimCheck() {
    long now = ticker.read();
    if (!suspect || now - lastCheck < checkInterval) {
      return false;
    }
    lastCheck = now;
    checkInterval = Math.min(2 * checkInterval, RAREST_CHECK);
    return true;
  }

  /** Returns whether the caller is to send a question that any living server soon replies to. */
  synchronized boolean claimPing() {
    long now = ticker.read();
    if (!silences.areMany() || now - lastPing < PING_INTERVAL) {
      return false;
    }
    lastPing = now;
    admitted = 0;
    return true;
  }

  /** Returns whether a lookup's question may be sent. */
  synchronized boolean admit(int type) {
    return silences.isEmpty()
        || !silences.isDown(type, ticker.read())
        || ++admitted <= QUESTIONS_PER_PING;
  }

  synchronized UpstreamStatus status(Name zone, String server) {
    State unsuspected = smoothedRtt < 0 ? State.UNTRIED : State.UP;
    return new UpstreamStatus(
        zone,
        server,
        silences.isDown(ticker.read()) ? State.DOWN : suspect ? State.SUSPECT : unsuspected,
        smoothedRtt < 0 ? null : Duration.ofNanos(smoothedRtt));
  }

  /** Records a reply, which is an answer unless its code is an error. */
  synchronized void replied(long rtt, boolean answer) {
    silences.clear();
    if (answer) {
      smoothedRtt = smoothedRtt < 0 ? rtt : smoothedRtt + (rtt - smoothedRtt) / 8;
      suspect = false;
      errors = 0;
    }
  }

  /** Records an error for a question that another server then answered. */
  synchronized void erred() {
    if (++errors >= ERRORS_TO_BE_SUSPECT) {
      failed();
    }
  }

  /** Records a question that the server has not replied to. */
  synchronized void stayedSilent(int type) {
    if (silences.isEmpty()) {
      lastPing = ticker.read();
    }
    silences.add(type, ticker.read());
    failed();
  }

  /** Records that the server could not be reached, or not be understood. */
  synchronized void failed() {
    if (!suspect) {
      suspect = true;
      lastCheck = ticker.read();
      checkInterval = FIRST_CHECK;
    }
  }

  /**
   * Lets an overtaken try run on, in place of the last, since its answer would clear the server.
   */
  void keepListening(Attempt overtaken) {
    Attempt previous;
    synchronized (this) {
      previous = straggler;
      straggler = overtaken;
    }
    if (previous != null) {
      previous.abandon();
    }
  }
}
