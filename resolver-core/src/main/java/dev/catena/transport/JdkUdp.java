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
import org.jspecify.annotations.Nullable;
import org.xbill.DNS.Message;

/** UDP through the JDK's sockets, on the caller's thread. */
public final class JdkUdp implements Udp {
  @Override
  public Exchange exchange(Query query, InetSocketAddress server, SourcePorts ports) {
    return new OwnSocket(query, server, ports);
  }

  private static final class OwnSocket implements Exchange {
    private final Query query;
    private final InetSocketAddress server;
    private final SourcePorts ports;
    private volatile @Nullable DatagramChannel channel;
    private volatile boolean closed;

    OwnSocket(Query query, InetSocketAddress server, SourcePorts ports) {
      this.query = query;
      this.server = server;
      this.ports = ports;
    }

    @Override
    public Message await(long timeout) throws IOException {
      long deadline = System.nanoTime() + timeout;
      DatagramSocket socket = (channel == null ? send() : channel).socket();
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

    private DatagramChannel send() throws IOException {
      try {
        DatagramChannel opened =
            DatagramChannel.open(
                server.getAddress() instanceof Inet4Address
                    ? StandardProtocolFamily.INET
                    : StandardProtocolFamily.INET6);
        channel = opened;
        if (closed) {
          opened.close();
        }
        ports.bind(opened::bind, server);
        // Once connected, the kernel drops packets from other addresses and ports.
        opened.connect(server);
        opened.write(ByteBuffer.wrap(query.wire()));
        return opened;
      } catch (UnsupportedOperationException | SocketException e) {
        throw new NoRouteException(e);
      }
    }

    @Override
    public void close() {
      closed = true;
      try {
        if (channel != null) {
          channel.close();
        }
      } catch (IOException e) {
        // The descriptor is freed all the same.
      }
    }
  }
}
