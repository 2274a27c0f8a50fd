package dev.catena.transport;

import dev.catena.wire.Addresses;
import java.io.IOException;
import java.net.BindException;
import java.net.Inet4Address;
import java.net.InetAddress;
import java.net.InetSocketAddress;

/** Chooses the port of each query, because some systems would hand them out in sequence. */
public final class SourcePorts {
  /** Gives a socket its port. */
  @FunctionalInterface
  public interface Binder {
    /** Binds the socket, or throws a {@link BindException} if the port cannot be had. */
    void bind(InetSocketAddress local) throws IOException;
  }

  /** Ports below this are left to the host's own services. */
  private static final int FIRST_PORT = 10_240;

  private static final int TRIES = 8;
  private static final InetAddress ANY_IPV4 = Addresses.of(new byte[4]);
  private static final InetAddress ANY_IPV6 = Addresses.of(new byte[16]);

  private final Entropy random;

  SourcePorts(Entropy random) {
    this.random = random;
  }

  /** Binds a socket for this server. If every port tried is taken, the system will choose. */
  public void bind(Binder socket, InetSocketAddress server) throws IOException {
    InetAddress any = server.getAddress() instanceof Inet4Address ? ANY_IPV4 : ANY_IPV6;
    for (int i = 0; i < TRIES; i++) {
      int port = random.next();
      while (port < FIRST_PORT) {
        port = random.next();
      }
      try {
        socket.bind(new InetSocketAddress(any, port));
        return;
      } catch (BindException inUse) {
        // Another port will do.
      }
    }
  }
}
