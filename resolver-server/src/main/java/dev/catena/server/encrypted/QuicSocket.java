package dev.catena.server.encrypted;

import dev.catena.server.listen.Connection;
import dev.catena.server.listen.Receiver;
import dev.catena.server.listen.Rejection;
import io.netty.buffer.ByteBuf;
import io.netty.channel.Channel;
import io.netty.channel.ChannelHandler;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;
import io.netty.channel.ChannelInitializer;
import io.netty.channel.socket.DatagramPacket;
import io.netty.handler.codec.quic.QuicChannel;
import io.netty.handler.codec.quic.QuicServerCodecBuilder;
import io.netty.handler.codec.quic.QuicSslContext;
import io.netty.handler.codec.quic.QuicStreamChannel;
import java.security.GeneralSecurityException;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;
import org.slf4j.LoggerFactory;

/** Makes a UDP socket one for DNS over QUIC (RFC 9250). */
final class QuicSocket extends ChannelInitializer<Channel> {
  /** RFC 9000, section 14.1. */
  private static final int SMALLEST_INITIAL = 1200;

  private static final int LARGEST_PACKET = 1500;
  private static final int WINDOW_BYTES = 256 << 10;

  /** {@link Connection} closes an idle one in good time. QUIC's own timer must outlast a lookup. */
  private static final long SPARE_IDLE_MILLIS = 30_000;

  private final Receiver receiver;
  private final Supplier<QuicSslContext> tls;

  QuicSocket(Receiver receiver, Supplier<QuicSslContext> tls) {
    this.receiver = receiver;
    this.tls = tls;
  }

  @Override
  protected void initChannel(Channel socket) throws GeneralSecurityException {
    ChannelHandler codec =
        new QuicServerCodecBuilder()
            .sslEngineProvider(quic -> tls.get().newEngine(quic.alloc()))
            .tokenHandler(new RetryTokens())
            .maxIdleTimeout(
                receiver.idleTimeout().toMillis() + SPARE_IDLE_MILLIS, TimeUnit.MILLISECONDS)
            .activeMigration(false)
            .maxRecvUdpPayloadSize(LARGEST_PACKET)
            .initialMaxData(WINDOW_BYTES)
            .initialMaxStreamDataBidirectionalRemote(2 + Connection.LARGEST_MESSAGE)
            .initialMaxStreamsBidirectional(Connection.MOST_OPEN_QUERIES)
            .handler(
                new ChannelInitializer<QuicChannel>() {
                  @Override
                  protected void initChannel(QuicChannel quic) {
                    Connection connection =
                        Connection.accept(quic, quic.remoteSocketAddress(), receiver);
                    if (connection != null) {
                      quic.pipeline().addLast(new Streams(quic, connection));
                    }
                  }
                })
            .streamHandler(new Quiet())
            .build();
    socket.pipeline().addLast(new Gate(), codec, new Quiet());
  }

  /** Drops what must get no packet in return, since its source may be forged. */
  private final class Gate extends ChannelInboundHandlerAdapter {
    @Override
    public void channelRead(ChannelHandlerContext context, Object message) {
      DatagramPacket packet = (DatagramPacket) message;
      if (!receiver.allows(packet.sender().getAddress())) {
        packet.release();
      } else if (isShortOpening(packet.content())) {
        receiver.count(Rejection.NOT_A_QUERY);
        packet.release();
      } else {
        context.fireChannelRead(packet);
      }
    }

    /** Of the packets with a long header, only version 1's Handshake ones may be short. */
    private static boolean isShortOpening(ByteBuf packet) {
      int at = packet.readerIndex();
      return packet.readableBytes() < 5
          || (packet.readableBytes() < SMALLEST_INITIAL
              && packet.getByte(at) < 0
              && (packet.getInt(at + 1) != 1 || (packet.getByte(at) & 0x30) != 0x20));
    }
  }

  /** Gives each stream of one connection its handler. */
  private static final class Streams extends ChannelInboundHandlerAdapter {
    private final Connection connection;
    private boolean established;

    Streams(QuicChannel quic, Connection connection) {
      this.connection = connection;
      var unused =
          quic.closeFuture()
              .addListener(
                  closed -> {
                    if (!established) {
                      connection.count(Rejection.HANDSHAKE);
                    }
                  });
    }

    @Override
    public void channelActive(ChannelHandlerContext context) {
      established = true;
    }

    @Override
    public void channelRead(ChannelHandlerContext context, Object message) {
      QuicStreamChannel stream = (QuicStreamChannel) message;
      stream.config().setReadFrames(true);
      stream.pipeline().addLast(new QuicStream(stream, connection));
      context.fireChannelRead(stream); // Netty registers it at the end of the pipeline.
    }

    @Override
    public void exceptionCaught(ChannelHandlerContext context, Throwable cause) {
      connection.fail(cause);
    }
  }

  /** Keeps what any sender can cause out of the operator's log. */
  @ChannelHandler.Sharable
  private static final class Quiet extends ChannelInboundHandlerAdapter {
    @Override
    public void exceptionCaught(ChannelHandlerContext context, Throwable cause) {
      LoggerFactory.getLogger(QuicSocket.class).debug("A QUIC packet was lost", cause);
    }
  }
}
