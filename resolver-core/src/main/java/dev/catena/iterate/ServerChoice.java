package dev.catena.iterate;

import dev.catena.cache.ServerCache;
import dev.catena.cache.ServerHealth;
import dev.catena.transport.Messenger;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.ThreadLocalRandom;
import org.jspecify.annotations.Nullable;
import org.xbill.DNS.Name;

/**
 * Chooses the next server address for one question to one zone.
 *
 * <p>The least tried goes first; among those a healthy one, then one that the zone itself names,
 * then the fastest. A little jitter spreads the load over servers that are about as fast.
 */
final class ServerChoice {
  /** One address, and how it has fared with this question. */
  static final class Candidate {
    final InetSocketAddress address;
    final boolean lame;
    int attempts;
    boolean askToRecurse;

    final ServerHealth health;
    private final boolean suspect;
    private final long rank;
    private boolean spent;

    private Candidate(InetSocketAddress address, ServerHealth health, boolean lame, boolean own) {
      this.address = address;
      this.health = health;
      this.lame = lame;
      this.suspect = lame || health.isSilent();
      long rtt = health.expectedRtt();
      this.rank = (own ? 0 : PARENT_ONLY) + rtt + ThreadLocalRandom.current().nextLong(1 + rtt / 2);
    }

    boolean isFreshAndHealthy() {
      return attempts == 0 && !suspect;
    }

    /** Gives up on this address for this question. */
    void retire() {
      spent = true;
    }

    private boolean isBetterThan(Candidate other) {
      if (askToRecurse != other.askToRecurse) {
        return other.askToRecurse;
      }
      if (attempts != other.attempts) {
        return attempts < other.attempts;
      }
      return suspect != other.suspect ? other.suspect : rank < other.rank;
    }
  }

  private static final long PARENT_ONLY = Duration.ofMinutes(1).toNanos();

  /** A zone cannot make one question go to more addresses than this. */
  private static final int MOST_CANDIDATES = 48;

  private final Name zone;
  private final int type;
  private final ServerCache servers;
  private final UpstreamPolicy policy;
  private final List<Candidate> candidates = new ArrayList<>(4);
  private boolean passedOverDown;

  ServerChoice(Name zone, int type, ServerCache servers, UpstreamPolicy policy) {
    this.zone = zone;
    this.type = type;
    this.servers = servers;
    this.policy = policy;
  }

  void add(List<InetAddress> addresses, boolean own) {
    for (InetAddress address : addresses) {
      InetSocketAddress socket = policy.socketOf(address);
      if (candidates.size() < MOST_CANDIDATES && !contains(socket)) {
        candidates.add(
            new Candidate(socket, servers.health(socket), servers.isLame(socket, zone), own));
      }
    }
  }

  /** Returns the best address that has attempts left, or null if there is none. */
  @Nullable Candidate best() {
    Candidate best = null;
    for (Candidate candidate : candidates) {
      if (!candidate.spent
          && candidate.attempts < Messenger.ATTEMPTS
          && (best == null || candidate.isBetterThan(best))) {
        best = candidate;
      }
    }
    return best;
  }

  /** Returns whether the candidate may be asked now. One that is down is retired. */
  boolean admit(Candidate candidate) {
    if (!candidate.health.admits(type)) {
      candidate.retire();
      passedOverDown = true;
    }
    return !candidate.spent;
  }

  boolean passedOverDown() {
    return passedOverDown;
  }

  private boolean contains(InetSocketAddress address) {
    for (Candidate candidate : candidates) {
      if (candidate.address.equals(address)) {
        return true;
      }
    }
    return false;
  }
}
