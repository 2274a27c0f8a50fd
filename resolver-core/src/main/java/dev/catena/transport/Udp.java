package dev.catena.transport;

import java.io.IOException;
import java.net.InetSocketAddress;
import org.xbill.DNS.Message;

/** Carries each query over UDP from a socket and a random port of its own (RFC 5452). */
public interface Udp extends AutoCloseable {
  /** Some servers ignore the size that we advertise. */
  int LARGEST_REPLY = 4096;

  /**
   * Sends the query, and returns the first packet from the server that matches it.
   *
   * @param timeout in nanoseconds
   * @throws NoRouteException if it cannot be sent
   * @throws java.net.PortUnreachableException if nothing listens there
   * @throws java.net.SocketTimeoutException if no reply comes in time
   */
  Message exchange(Query query, InetSocketAddress server, SourcePorts ports, long timeout)
      throws IOException;

  /** Stops any threads of its own. */
  @Override
  default void close() {}
}
