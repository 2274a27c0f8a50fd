package dev.catena.transport;

import java.net.InetSocketAddress;

/** Carries each query over UDP from a random port that is used only for a moment (RFC 5452). */
public interface Udp extends AutoCloseable {
  /** Some servers ignore the size that we advertise. */
  int LARGEST_REPLY = 4096;

  /** Returns an exchange that has yet to be sent, and that the caller must close. */
  Exchange exchange(Query query, InetSocketAddress server, SourcePorts ports);

  /** Stops any threads of its own. */
  @Override
  default void close() {}
}
