package dev.catena.cache;

import com.github.benmanes.caffeine.cache.Ticker;
import org.xbill.DNS.Type;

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

  private static final int MISSES_TO_BE_DOWN = 12;
  private static final long SILENCE_TO_BE_DOWN = 5 * Lifetime.SECOND;

  private final Ticker ticker;
  private long smoothedRtt = -1;
  private long rttVariation;
  private int backOff;
  private int misses;
  private int missedTypes;
  private long silentSince;
  private long lastProbe;
  private boolean lacksEdns;

  ServerHealth(Ticker ticker) {
    this.ticker = ticker;
  }

  /** Returns the nanoseconds that a reply is expected to take, for ranking servers. */
  public synchronized long expectedRtt() {
    return backOff > 0 ? timeout() : smoothedRtt < 0 ? STRANGER_RTT : smoothedRtt;
  }

  /** Returns the nanoseconds to wait for the next reply. */
  public synchronized long timeout() {
    long base =
        smoothedRtt < 0 ? FIRST_TIMEOUT : Math.max(LEAST_TIMEOUT, smoothedRtt + 4 * rttVariation);
    return Math.min(base << backOff, Math.max(base, LONGEST_TIMEOUT));
  }

  /** Returns whether the last query went unanswered. */
  public synchronized boolean isSilent() {
    return misses > 0;
  }

  public synchronized boolean hasReplied() {
    return smoothedRtt >= 0;
  }

  /**
   * Returns whether a query of this type may be sent. A server that has long been silent gets one a
   * second, so that a dead zone costs little and its recovery is seen soon. Types are told apart
   * because some servers drop only AAAA.
   */
  public synchronized boolean admits(int type) {
    if (misses < MISSES_TO_BE_DOWN || (missedTypes & typeBit(type)) == 0) {
      return true;
    }
    long now = ticker.read();
    if (now - silentSince < SILENCE_TO_BE_DOWN || now - lastProbe >= Lifetime.SECOND) {
      lastProbe = now;
      return true;
    }
    return false;
  }

  public synchronized void replied(long rtt) {
    if (smoothedRtt < 0) {
      smoothedRtt = rtt;
      rttVariation = rtt / 2;
    } else {
      rttVariation += (Math.abs(smoothedRtt - rtt) - rttVariation) / 4;
      smoothedRtt += (rtt - smoothedRtt) / 8;
    }
    backOff = 0;
    misses = 0;
    missedTypes = 0;
  }

  /** Records a query that got no reply in {@code waited} nanoseconds, or could not be sent. */
  public synchronized void missed(int type, long waited) {
    if (misses == 0) {
      silentSince = ticker.read();
      lastProbe = silentSince;
    }
    misses = Math.min(misses + 1, MISSES_TO_BE_DOWN);
    missedTypes |= typeBit(type);
    // Queries that were in flight together double the timeout once, not once each.
    if (backOff == 0 || (waited >= timeout() && timeout() < LONGEST_TIMEOUT)) {
      backOff++;
    }
  }

  public synchronized boolean lacksEdns() {
    return lacksEdns;
  }

  public synchronized void markLacksEdns() {
    lacksEdns = true;
  }

  private static int typeBit(int type) {
    return switch (type) {
      case Type.A -> 1;
      case Type.AAAA -> 2;
      case Type.A6 -> 4;
      default -> 8;
    };
  }
}
