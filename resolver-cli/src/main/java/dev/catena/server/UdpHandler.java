package dev.catena.server;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufUtil;
import io.netty.channel.Channel;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;
import io.netty.channel.socket.DatagramPacket;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/** Passes one socket's datagrams to the dispatcher. The replies to a batch leave together. */
final class UdpHandler extends ChannelInboundHandlerAdapter {
  private record Sender(Channel socket, InetSocketAddress peer, boolean batched) implements Client {
    @Override
    public InetAddress address() {
      return peer.getAddress();
    }

    @Override
    public boolean isOverTcp() {
      return false;
    }

    @Override
    public void reply(byte[] wire) {
      write(wire);
      if (!batched) {
        socket.flush();
      }
    }

    @Override
    public void replyLater(byte[] wire) {
      socket
          .eventLoop()
          .execute(
              () -> {
                write(wire);
                socket.flush();
              });
    }

    private void write(byte[] wire) {
      // If the network cannot take replies as fast as they are made, they must not pile up.
      if (socket.isWritable()) {
        ByteBuf octets = socket.alloc().directBuffer(wire.length).writeBytes(wire);
        var unused = socket.write(new DatagramPacket(octets, peer), socket.voidPromise());
      }
    }
  }

  private final Dispatcher dispatcher;
  private final @Nullable Wildcard wildcard;

  /**
   * Creates a handler.
   *
   * @param wildcard if the socket has the wildcard address, the source of sockets to reply from
   */
  UdpHandler(Dispatcher dispatcher, @Nullable Wildcard wildcard) {
    this.dispatcher = dispatcher;
    this.wildcard = wildcard;
  }

  @Override
  public void channelRead(ChannelHandlerContext context, Object message) {
    DatagramPacket packet = (DatagramPacket) message;
    InetSocketAddress peer = packet.sender();
    InetSocketAddress asked = packet.recipient();
    byte[] query = ByteBufUtil.getBytes(packet.content());
    packet.release();
    if (wildcard == null) {
      dispatcher.dispatch(query, new Sender(context.channel(), peer, true));
    } else {
      wildcard.withSocketFor(
          asked.getAddress(),
          context.channel(),
          socket -> dispatcher.dispatch(query, new Sender(socket, peer, false)));
    }
  }

  @Override
  public void channelReadComplete(ChannelHandlerContext context) {
    context.flush();
  }

  @Override
  public void exceptionCaught(ChannelHandlerContext context, Throwable cause) {
    // A forged or vanished source makes a send fail, which concerns no other client.
    LoggerFactory.getLogger(UdpHandler.class).debug("A datagram was lost", cause);
  }
}
