package dev.catena.server.listen;

import io.netty.bootstrap.Bootstrap;
import io.netty.channel.ChannelOption;
import io.netty.channel.EventLoopGroup;
import io.netty.channel.FixedRecvByteBufAllocator;
import io.netty.channel.MultiThreadIoEventLoopGroup;
import io.netty.channel.ServerChannel;
import io.netty.channel.epoll.Epoll;
import io.netty.channel.epoll.EpollChannelOption;
import io.netty.channel.epoll.EpollDatagramChannel;
import io.netty.channel.epoll.EpollIoHandler;
import io.netty.channel.epoll.EpollServerSocketChannel;
import io.netty.channel.nio.NioIoHandler;
import io.netty.channel.socket.SocketProtocolFamily;
import io.netty.channel.socket.nio.NioDatagramChannel;
import io.netty.channel.socket.nio.NioServerSocketChannel;
import io.netty.util.concurrent.DefaultThreadFactory;
import java.net.Inet4Address;
import java.net.InetSocketAddress;
import java.nio.channels.spi.SelectorProvider;

/** The ways in which Netty's two kinds of socket differ. */
public enum Transport {
  /** Linux: datagrams are read and written in batches, by one socket for each core. */
  EPOLL,
  NIO;

  private static final int READS_AT_ONCE = 32;

  public static Transport best() {
    return Epoll.isAvailable() ? EPOLL : NIO;
  }

  /** Returns an event loop for each core. A loop's thread starts with its first task. */
  public EventLoopGroup loops(String name) {
    return new MultiThreadIoEventLoopGroup(
        Runtime.getRuntime().availableProcessors(),
        new DefaultThreadFactory(name, true),
        this == EPOLL ? EpollIoHandler.newFactory() : NioIoHandler.newFactory());
  }

  ServerChannel newAcceptor(InetSocketAddress address) {
    return this == EPOLL
        ? new EpollServerSocketChannel(familyOf(address))
        : new NioServerSocketChannel(SelectorProvider.provider(), familyOf(address));
  }

  /**
   * Prepares a UDP socket.
   *
   * @param shared whether other sockets of ours have the same port
   */
  Bootstrap datagrams(InetSocketAddress address, boolean shared) {
    SocketProtocolFamily family = familyOf(address);
    return this == NIO
        ? new Bootstrap()
            .channelFactory(() -> new NioDatagramChannel(family))
            .option(ChannelOption.SO_REUSEADDR, shared)
        : new Bootstrap()
            .channelFactory(() -> new EpollDatagramChannel(family))
            .option(EpollChannelOption.SO_REUSEPORT, shared);
  }

  /** Prepares a UDP socket that reads in batches. */
  Bootstrap datagrams(InetSocketAddress address, boolean shared, DatagramBatch batch) {
    if (this == NIO) {
      return datagrams(address, shared)
          .option(
              ChannelOption.RECVBUF_ALLOCATOR,
              new FixedRecvByteBufAllocator(DatagramBatch.SLOT_BYTES)
                  .maxMessagesPerRead(READS_AT_ONCE));
    }
    boolean anyIpv4 = address.getAddress() instanceof Inet4Address ipv4 && ipv4.isAnyLocalAddress();
    return datagrams(address, shared)
        .option(EpollChannelOption.IP_RECVORIGDSTADDR, anyIpv4)
        .option(EpollChannelOption.MAX_DATAGRAM_PAYLOAD_SIZE, DatagramBatch.SLOT_BYTES)
        .option(ChannelOption.RECVBUF_ALLOCATOR, batch.receiver());
  }

  private static SocketProtocolFamily familyOf(InetSocketAddress address) {
    return address.getAddress() instanceof Inet4Address
        ? SocketProtocolFamily.INET
        : SocketProtocolFamily.INET6;
  }
}
