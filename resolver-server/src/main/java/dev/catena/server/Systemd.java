package dev.catena.server;

import static java.nio.charset.StandardCharsets.US_ASCII;

import dev.catena.server.listen.Transport;
import io.netty.bootstrap.Bootstrap;
import io.netty.buffer.Unpooled;
import io.netty.channel.ChannelFuture;
import io.netty.channel.ChannelInboundHandlerAdapter;
import io.netty.channel.EventLoopGroup;
import io.netty.channel.epoll.EpollDomainDatagramChannel;
import io.netty.channel.unix.DomainSocketAddress;
import java.io.IOException;
import java.util.concurrent.TimeUnit;

/** Tells systemd that a unit of {@code Type=notify} is ready, as sd_notify(3) does. */
public final class Systemd {
  private Systemd() {}

  /** Sends {@code READY=1} to the socket that {@code NOTIFY_SOCKET} names. */
  public static void reportReady(String socket) throws IOException, InterruptedException {
    // The JDK has no datagrams for Unix sockets.
    if (Transport.best() != Transport.EPOLL) {
      if (new ProcessBuilder("systemd-notify", "--ready").inheritIO().start().waitFor() != 0) {
        throw new IOException("systemd-notify failed");
      }
      return;
    }
    EventLoopGroup loops = Transport.EPOLL.loops("catena-notify");
    try {
      ChannelFuture step =
          new Bootstrap()
              .group(loops)
              .channel(EpollDomainDatagramChannel.class)
              .handler(new ChannelInboundHandlerAdapter())
              .connect(new DomainSocketAddress(socket.replaceFirst("^@", "\0")))
              .await();
      if (step.isSuccess()) {
        step = step.channel().writeAndFlush(Unpooled.copiedBuffer("READY=1", US_ASCII)).await();
      }
      if (!step.isSuccess()) {
        throw new IOException(socket + " does not take the message", step.cause());
      }
    } finally {
      var unused = loops.shutdownGracefully(0, 1, TimeUnit.SECONDS);
    }
  }
}
