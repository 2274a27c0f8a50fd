package dev.catena.cache;

/**
 * How long data holds, in ticker nanoseconds.
 *
 * @param expiresAt when its TTL reaches zero
 * @param reuseUntil how long something derived from it (a partial chain, an encoded reply) may
 *     stand in for it. This is before expiry if the data wants refreshing by then, so that the next
 *     lookup reads the data itself and starts the prefetch.
 * @param stale whether it really expired, and {@code expiresAt} is the grace of RFC 8767
 */
public record Lifetime(long expiresAt, long reuseUntil, boolean stale) {
  public static final long SECOND = 1_000_000_000L;

  /** Returns the lifetime of what is formed from both this data and the other. */
  public Lifetime and(Lifetime other) {
    return new Lifetime(
        earlier(expiresAt, other.expiresAt),
        earlier(reuseUntil, other.reuseUntil),
        stale || other.stale);
  }

  /** Returns the seconds left, rounded up so that new data shows the TTL that it came with. */
  public long ttl(long now) {
    return isLive(now) ? Math.ceilDiv(expiresAt - now, SECOND) : 0;
  }

  public boolean isLive(long now) {
    return expiresAt - now > 0;
  }

  public boolean isReusable(long now) {
    return reuseUntil - now > 0;
  }

  private static long earlier(long a, long b) {
    return a - b < 0 ? a : b;
  }
}
