package dev.catena.transport;

import java.net.InetSocketAddress;

/** Carries each query over UDP from a socket and a random port of its own (RFC 5452). */
public interface Udp extends AutoCloseable {
  /** Some servers ignore the size that we advertise. */
  int LARGEST_REPLY = 4096;

  /** Returns an exchange that has yet to be sent, and that the caller must close. */
  Exchange exchange(Query query, InetSocketAddress server, SourcePorts ports);

  /** Stops any threads of its own. */
  @Override
  default void close() {}
}
