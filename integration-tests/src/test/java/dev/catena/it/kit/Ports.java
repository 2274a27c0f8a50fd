package dev.catena.it.kit;

import java.io.IOException;
import java.net.BindException;
import java.net.DatagramSocket;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.util.concurrent.ThreadLocalRandom;

/** Ports for programs that cannot choose their own. */
public final class Ports {
  private Ports() {}

  /** Returns a loopback port that is free for UDP and TCP, and below those that clients take. */
  public static int free() throws IOException {
    InetAddress loopback = InetAddress.getLoopbackAddress();
    for (int tries = 1; ; tries++) {
      int port = ThreadLocalRandom.current().nextInt(2_000, 10_000);
      try (ServerSocket tcp = new ServerSocket(port, 1, loopback);
          DatagramSocket udp = new DatagramSocket(tcp.getLocalPort(), loopback)) {
        return udp.getLocalPort();
      } catch (BindException e) {
        if (tries == 50) {
          throw e;
        }
      }
    }
  }
}
