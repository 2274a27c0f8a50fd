package dev.catena.server.listen;

import java.net.InetAddress;
import java.time.Duration;

/** The server, as its sockets see it. */
public interface Receiver {
  /** Deals with whatever a client sent. True means that {@link Client#replyLater} follows, once. */
  boolean dispatch(byte[] wire, Client client);

  /** Returns whether a new connection may stay. If so, {@link #release} must mark its end. */
  boolean admit(InetAddress client);

  void release();

  Duration idleTimeout();
}
