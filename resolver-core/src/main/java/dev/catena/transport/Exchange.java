package dev.catena.transport;

import java.io.IOException;
import org.xbill.DNS.Message;

/**
 * One query, and the wait for its response. One thread waits at a time, but any may close it, once.
 */
@FunctionalInterface
public interface Exchange extends AutoCloseable {
  /**
   * Sends the query if that has not been done, and returns the first message that matches it. Over
   * UDP the wait can be taken up again after a timeout.
   *
   * @param timeout in nanoseconds
   * @throws NoRouteException if it cannot be sent
   * @throws java.net.PortUnreachableException if nothing listens there
   * @throws java.net.SocketTimeoutException if no response comes in time
   */
  Message await(long timeout) throws IOException;

  /** Stops listening. */
  @Override
  default void close() {}
}
