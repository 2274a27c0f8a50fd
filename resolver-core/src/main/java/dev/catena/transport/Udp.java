package dev.catena.transport;

import dev.catena.wire.Addresses;
import java.io.IOException;
import java.net.BindException;
import java.net.DatagramPacket;
import java.net.DatagramSocket;
import java.net.Inet4Address;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.SocketException;
import java.net.StandardProtocolFamily;
import java.nio.ByteBuffer;
import java.nio.channels.DatagramChannel;
import java.util.Arrays;
import org.xbill.DNS.Message;

/** One query over UDP, from a socket and a random port of its own (RFC 5452). */
final class Udp {
  /** Ports below this are left to the host's own services. */
  private static final int FIRST_PORT = 10_240;

  private static final int BIND_TRIES = 8;

  /** Some servers ignore the size that we advertise. */
  private static final int LARGEST_REPLY = 4096;

  private static final InetAddress ANY_IPV4 = Addresses.of(new byte[4]);
  private static final InetAddress ANY_IPV6 = Addresses.of(new byte[16]);

  private final Entropy random;

  Udp(Entropy random) {
    this.random = random;
  }

  Message exchange(Query query, InetSocketAddress server, long timeout) throws IOException {
    try (DatagramChannel channel = open(server)) {
      bindAtRandom(channel, server.getAddress() instanceof Inet4Address ? ANY_IPV4 : ANY_IPV6);
      try {
        // Once connected, the kernel drops packets from other addresses and ports.
        channel.connect(server);
        channel.write(ByteBuffer.wrap(query.wire()));
      } catch (SocketException e) {
        throw new NoRouteException(e);
      }
      return receive(channel.socket(), query, System.nanoTime() + timeout);
    }
  }

  private static DatagramChannel open(InetSocketAddress server) throws IOException {
    try {
      return DatagramChannel.open(
          server.getAddress() instanceof Inet4Address
              ? StandardProtocolFamily.INET
              : StandardProtocolFamily.INET6);
    } catch (UnsupportedOperationException | SocketException e) {
      throw new NoRouteException(e);
    }
  }

  /** Some systems hand out ports in sequence, so the choice is not left to them if possible. */
  private void bindAtRandom(DatagramChannel channel, InetAddress any) throws IOException {
    for (int i = 0; i < BIND_TRIES; i++) {
      int port = random.next();
      while (port < FIRST_PORT) {
        port = random.next();
      }
      try {
        channel.bind(new InetSocketAddress(any, port));
        return;
      } catch (BindException inUse) {
        // Another port will do.
      }
    }
  }

  private static Message receive(DatagramSocket socket, Query query, long deadline)
      throws IOException {
    byte[] buffer = new byte[LARGEST_REPLY];
    while (true) {
      DatagramPacket packet = new DatagramPacket(buffer, buffer.length);
      socket.setSoTimeout(Waits.millisUntil(deadline));
      socket.receive(packet);
      if (packet.getLength() == buffer.length) {
        buffer[2] |= 0x02; // We may have cut it short ourselves: set TC.
      }
      Message reply = query.match(Arrays.copyOf(buffer, packet.getLength()));
      if (reply != null) {
        return reply;
      }
    }
  }
}
