package dev.catena.cache;

import com.github.benmanes.caffeine.cache.Ticker;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;

/**
 * What one server address has been like: a smoothed round-trip time (RFC 6298), back-off after
 * silence, and whether it knows EDNS. Thread-safe.
 */
public final class ServerHealth {
  private static final long MILLISECOND = 1_000_000;
  private static final long FIRST_TIMEOUT = 400 * MILLISECOND;
  private static final long LEAST_TIMEOUT = 200 * MILLISECOND;
  private static final long LONGEST_TIMEOUT = 2_000 * MILLISECOND;

  /** A stranger is preferred to a server slower than this, so that near ones get found. */
  private static final long STRANGER_RTT = 50 * MILLISECOND;

  /** For how long EDNS is left out, doubling each time that it fails again. */
  private static final long FIRST_PLAIN_SPAN = 30 * Lifetime.SECOND;

  private static final long LONGEST_PLAIN_SPAN = 300 * Lifetime.SECOND;

  private final Ticker ticker;
  private final LinkDelay linkDelay;
  private final Silences silences = new Silences();
  private final CountDownLatch followedAlias = new CountDownLatch(1);
  private long smoothedRtt = -1;
  private long rttVariation;
  private int backOff;
  private long lastProbe;
  private boolean hearsEdns;
  private boolean takesEdns;
  private long plainSpan;
  private long plainSince;

  /** Creates the health of a server that is not one of {@link ServerCache}'s. */
  public ServerHealth(Ticker ticker) {
    this(ticker, new LinkDelay());
  }

  ServerHealth(Ticker ticker, LinkDelay linkDelay) {
    this.ticker = ticker;
    this.linkDelay = linkDelay;
  }

  /** Returns the nanoseconds that a reply is expected to take, for ranking servers. */
  public synchronized long expectedRtt() {
    return backOff > 0 ? timeout() : smoothedRtt < 0 ? STRANGER_RTT : smoothedRtt;
  }

  /** Returns the nanoseconds after which a reply is late. It is still welcome then. */
  public synchronized long timeout() {
    long usual = smoothedRtt < 0 ? linkDelay.get() : smoothedRtt;
    long base =
        smoothedRtt < 0
            ? Math.max(FIRST_TIMEOUT, usual * 3 / 2)
            : Math.max(LEAST_TIMEOUT, usual + 4 * rttVariation);
    return Math.min(base << backOff, Math.max(usual * 5 / 4, LONGEST_TIMEOUT));
  }

  /** Returns the nanoseconds for a query over TCP, which takes two round trips. */
  public synchronized long tcpTimeout() {
    return Math.max(LONGEST_TIMEOUT, 3 * smoothedRtt);
  }

  /** Returns whether the last query went unanswered. */
  public synchronized boolean isSilent() {
    return !silences.isEmpty();
  }

  /**
   * Returns whether a query of this type may be sent. A server that has long ignored the type gets
   * one a second, so that a dead zone costs little and its recovery is seen soon.
   */
  public synchronized boolean admits(int type) {
    if (silences.isEmpty()) {
      return true;
    }
    long now = ticker.read();
    if (!silences.isDown(type, now)) {
      return true;
    }
    boolean due = now - lastProbe >= Lifetime.SECOND;
    lastProbe = due ? now : lastProbe;
    return due;
  }

  public synchronized void replied(long rtt) {
    if (smoothedRtt < 0) {
      smoothedRtt = rtt;
      rttVariation = rtt / 2;
      linkDelay.add(rtt);
    } else {
      rttVariation += (Math.abs(smoothedRtt - rtt) - rttVariation) / 4;
      smoothedRtt += (rtt - smoothedRtt) / 8;
    }
    backOff = 0;
    silences.clear();
  }

  /** Records a query that got no reply in {@code waited} nanoseconds, or could not be sent. */
  public synchronized void missed(int type, long waited) {
    long now = ticker.read();
    if (silences.isEmpty()) {
      lastProbe = now;
    }
    silences.add(type, now);
    // Queries that were in flight together double the timeout once, not once each.
    if (backOff == 0 || (waited >= timeout() && timeout() < LONGEST_TIMEOUT)) {
      backOff++;
    }
  }

  /**
   * Returns whether the server has been seen to follow an alias within its zone. The response that
   * shows it may be just behind the caller's, so it gets a fraction of a round trip to arrive.
   */
  public boolean followsAliases() throws InterruptedException {
    return followedAlias.getCount() == 0
        || followedAlias.await(expectedRtt() / 4, TimeUnit.NANOSECONDS);
  }

  public void followedAlias() {
    followedAlias.countDown();
  }

  /** Returns whether queries with EDNS are known to reach the server, if only to get an error. */
  public synchronized boolean hearsEdns() {
    return hearsEdns;
  }

  /** Returns whether the last that was learnt is that the server answers queries with EDNS. */
  public synchronized boolean takesEdns() {
    return takesEdns;
  }

  /** Returns whether the server lately answered only without EDNS. */
  public synchronized boolean lacksEdns() {
    return plainSpan > 0 && ticker.read() - plainSince < plainSpan;
  }

  /** Records a response to a query with EDNS, which is an answer unless its code is an error. */
  public synchronized void repliedToEdns(boolean answer) {
    hearsEdns = true;
    if (answer) {
      takesEdns = true;
      plainSpan = 0;
    }
  }

  public synchronized void failedEdns() {
    hearsEdns = false;
    takesEdns = false;
    if (!lacksEdns()) {
      plainSpan = Math.clamp(2 * plainSpan, FIRST_PLAIN_SPAN, LONGEST_PLAIN_SPAN);
      plainSince = ticker.read();
    }
  }

  /** Starts from a round-trip time that an earlier process learnt. */
  synchronized void expect(long rtt) {
    smoothedRtt = Math.clamp(rtt, 0, 5 * LONGEST_TIMEOUT);
    rttVariation = smoothedRtt / 2;
  }
}
