package dev.catena.transport;

import java.io.IOException;
import java.net.DatagramPacket;
import java.net.DatagramSocket;
import java.net.Inet4Address;
import java.net.InetSocketAddress;
import java.net.SocketException;
import java.net.StandardProtocolFamily;
import java.nio.ByteBuffer;
import java.nio.channels.DatagramChannel;
import java.util.Arrays;
import org.xbill.DNS.Message;

/** UDP through the JDK's sockets, on the caller's thread. */
public final class JdkUdp implements Udp {
  @Override
  public Message exchange(Query query, InetSocketAddress server, SourcePorts ports, long timeout)
      throws IOException {
    try (DatagramChannel channel = open(server)) {
      ports.bind(channel::bind, server);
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

  private static Message receive(DatagramSocket socket, Query query, long deadline)
      throws IOException {
    byte[] buffer = new byte[LARGEST_REPLY];
    while (true) {
      DatagramPacket packet = new DatagramPacket(buffer, buffer.length);
      socket.setSoTimeout(Waits.millisUntil(deadline));
      socket.receive(packet);
      Message reply = query.matchDatagram(Arrays.copyOf(buffer, packet.getLength()));
      if (reply != null) {
        return reply;
      }
    }
  }
}
