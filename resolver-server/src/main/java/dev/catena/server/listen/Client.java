package dev.catena.server.listen;

import java.net.InetAddress;

/** Where a query came from, and the way back. */
public interface Client {
  InetAddress address();

  ClientProtocol protocol();

  /** Returns whether a reply of any size can reach it, and its address cannot be forged. */
  default boolean isConnected() {
    return protocol() != ClientProtocol.UDP;
  }

  /** Sends a reply, on the thread that read the query. It leaves with the rest of its batch. */
  void reply(byte[] wire);

  /** Sends a reply at once, from any other thread. */
  void replyLater(byte[] wire);

  /** Starts the thread that will reply later. */
  default void start(Thread lookup) {
    lookup.start();
  }
}
