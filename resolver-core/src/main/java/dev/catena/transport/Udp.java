package dev.catena.transport;

import java.net.InetSocketAddress;
import java.time.Duration;

/**
 * Carries each query over UDP from a random port that is used only for a moment (RFC 5452).
 *
 * <p>A socket costs several times what a query does, so in a burst one may carry several queries to
 * the same server. Its port is as random and about as short-lived as any other, and only that
 * server has seen it. A forged packet still has to match the port, id and question of one query.
 */
public interface Udp extends AutoCloseable {
  /** Some servers ignore the size that we advertise. */
  int LARGEST_REPLY = 4096;

  /** With no more queries or sockets than this at once, each query has a socket of its own. */
  int BURST = 16;

  /** So many responses of the size that we advertise fit any system's receive buffer. */
  int QUERIES_PER_SOCKET = 32;

  /** The nanoseconds after its opening in which a socket takes new queries. */
  long SOCKET_YOUTH = Duration.ofMillis(100).toNanos();

  /** Returns an exchange that has yet to be sent, and that the caller must close. */
  Exchange exchange(Query query, InetSocketAddress server, SourcePorts ports);

  /** Stops any threads of its own. */
  @Override
  default void close() {}
}
