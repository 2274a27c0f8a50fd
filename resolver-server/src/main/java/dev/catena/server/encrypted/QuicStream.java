package dev.catena.server.encrypted;

import dev.catena.server.listen.ClientProtocol;
import dev.catena.server.listen.Connection;
import dev.catena.server.listen.EncodedMessage;
import dev.catena.server.listen.Receiver;
import dev.catena.server.listen.Rejection;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import io.netty.channel.ChannelFuture;
import io.netty.channel.ChannelFutureListener;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.SimpleChannelInboundHandler;
import io.netty.handler.codec.quic.DefaultQuicStreamFrame;
import io.netty.handler.codec.quic.QuicStreamChannel;
import io.netty.handler.codec.quic.QuicStreamFrame;
import java.nio.ByteBuffer;
import java.util.Arrays;
import org.xbill.DNS.EDNSOption;

/** One QUIC stream, which carries one query and its reply (RFC 9250, section 4.2). */
final class QuicStream extends SimpleChannelInboundHandler<QuicStreamFrame> {
  // The error codes of section 4.3.
  private static final int PROTOCOL_ERROR = 2;
  private static final int REQUEST_CANCELLED = 3;
  private static final int EXCESSIVE_LOAD = 4;

  private final QuicStreamChannel stream;
  private final Connection connection;
  private final PartialQuery query;
  private boolean ended;

  QuicStream(QuicStreamChannel stream, Connection connection) {
    this.stream = stream;
    this.connection = connection;
    this.query = new PartialQuery(connection);
  }

  @Override
  protected void channelRead0(ChannelHandlerContext context, QuicStreamFrame frame) {
    if (ended) {
      return; // Netty may report the end of a stream twice.
    }
    ended = frame.hasFin();
    query.add(frame.content());
    if (query.size() > 2 + Connection.LARGEST_MESSAGE) {
      abort(Rejection.TOO_LARGE, PROTOCOL_ERROR);
    } else if (connection.isFull()) {
      abort(Rejection.TOO_MANY_STREAMS, EXCESSIVE_LOAD);
    } else if (frame.hasFin()) {
      answer(query.take());
    }
  }

  @Override
  public void channelInactive(ChannelHandlerContext context) {
    query.take();
  }

  /** The client has reset the stream, which lives on until our side has ended too. */
  @Override
  public void exceptionCaught(ChannelHandlerContext context, Throwable cause) {
    cancel();
  }

  /** Section 4.3.3 has the list of what ends the whole connection. */
  private void answer(byte[] framed) {
    byte[] wire = Arrays.copyOfRange(framed, Math.min(2, framed.length), framed.length);
    if (!Receiver.isQuery(wire)
        || ByteBuffer.wrap(framed).getChar() != wire.length
        || ByteBuffer.wrap(wire).getChar() != 0
        || new EncodedMessage(wire).hasOption(EDNSOption.Code.TCP_KEEPALIVE)) {
      abort(Rejection.NOT_A_QUERY, PROTOCOL_ERROR);
    } else {
      connection.dispatch(wire, new StreamClient(connection, ClientProtocol.QUIC, this::reply));
    }
  }

  private void reply(byte[] wire) {
    ByteBuf framed = stream.alloc().directBuffer(2 + wire.length);
    framed.writeShort(wire.length).writeBytes(wire);
    ChannelFuture write = stream.writeAndFlush(new DefaultQuicStreamFrame(framed, true));
    connection.track(write, wire.length);
    var unused =
        write.addListener(
            done -> {
              if (!done.isSuccess()) {
                cancel();
              }
            });
  }

  private void cancel() {
    var unused = stream.shutdownOutput(REQUEST_CANCELLED).addListener(ChannelFutureListener.CLOSE);
  }

  private void abort(Rejection reason, int code) {
    ended = true;
    if (stream.parent().isActive()) {
      connection.count(reason);
      var unused = stream.parent().close(true, code, Unpooled.EMPTY_BUFFER);
    }
  }
}
