package dev.catena.server.listen;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufUtil;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;
import io.netty.channel.socket.ChannelInputShutdownEvent;
import io.netty.channel.socket.SocketChannel;
import io.netty.handler.codec.LengthFieldBasedFrameDecoder;
import io.netty.util.concurrent.Future;
import java.net.InetAddress;
import java.util.ArrayDeque;
import java.util.Queue;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/**
 * One TCP connection (RFC 7766). Queries may be pipelined, and each reply leaves when it is ready.
 * Reading stops while too many are open, or while the client is not taking its replies.
 */
final class TcpHandler extends ChannelInboundHandlerAdapter implements Client {
  private static final int MOST_OPEN_QUERIES = 128;

  private final Receiver receiver;
  private final SocketChannel socket;
  private final InetAddress address;
  private final Queue<byte[]> waiting = new ArrayDeque<>();
  private int open;
  private int unsent;
  private boolean pumping;
  private boolean inputEnded;

  /** When a reply last left. Reading does not count, or a trickle would hold the connection. */
  private long activeAt = System.nanoTime();

  private @Nullable Future<?> idleCheck;

  private TcpHandler(Receiver receiver, SocketChannel socket, InetAddress address) {
    this.receiver = receiver;
    this.socket = socket;
    this.address = address;
  }

  /** Serves a new connection, or closes it if its client is not allowed or there are too many. */
  static void accept(SocketChannel socket, Receiver receiver) {
    if (socket.remoteAddress() == null || !receiver.admit(socket.remoteAddress().getAddress())) {
      var unused = socket.close();
    } else {
      var unused = socket.closeFuture().addListener(done -> receiver.release());
      socket
          .pipeline()
          .addLast(
              new LengthFieldBasedFrameDecoder(2 + 65_535, 0, 2, 0, 2),
              new TcpHandler(receiver, socket, socket.remoteAddress().getAddress()));
    }
  }

  @Override
  public InetAddress address() {
    return address;
  }

  @Override
  public boolean isOverTcp() {
    return true;
  }

  @Override
  public void reply(byte[] wire) {
    ByteBuf frame = socket.alloc().ioBuffer(2 + wire.length);
    unsent++;
    var unused =
        socket
            .write(frame.writeShort(wire.length).writeBytes(wire))
            .addListener(
                sent -> {
                  unsent--;
                  activeAt = System.nanoTime();
                  closeIfDone();
                });
  }

  @Override
  public void replyLater(byte[] wire) {
    socket
        .eventLoop()
        .execute(
            () -> {
              reply(wire);
              open--;
              pump();
            });
  }

  @Override
  public void channelActive(ChannelHandlerContext context) {
    checkIdle();
  }

  @Override
  public void channelRead(ChannelHandlerContext context, Object message) {
    ByteBuf frame = (ByteBuf) message;
    waiting.add(ByteBufUtil.getBytes(frame));
    frame.release();
  }

  @Override
  public void channelReadComplete(ChannelHandlerContext context) {
    pump();
  }

  @Override
  public void channelWritabilityChanged(ChannelHandlerContext context) {
    pump();
  }

  @Override
  public void userEventTriggered(ChannelHandlerContext context, Object event) {
    if (event instanceof ChannelInputShutdownEvent) {
      inputEnded = true;
      pump();
    }
  }

  @Override
  public void channelInactive(ChannelHandlerContext context) {
    waiting.clear();
    if (idleCheck != null) {
      idleCheck.cancel(false);
    }
  }

  @Override
  public void exceptionCaught(ChannelHandlerContext context, Throwable cause) {
    LoggerFactory.getLogger(TcpHandler.class).debug("A connection failed", cause);
    var unused = socket.close();
  }

  private void pump() {
    if (pumping) {
      return; // Writing and flushing change the writability, which calls back here.
    }
    pumping = true;
    do {
      while (mayTakeQuery() && !waiting.isEmpty()) {
        byte[] query = waiting.remove();
        if (receiver.dispatch(query, this)) {
          open++;
        }
      }
      socket.flush();
    } while (mayTakeQuery() && !waiting.isEmpty());
    pumping = false;
    if (!inputEnded) {
      socket.config().setAutoRead(mayTakeQuery());
    }
    closeIfDone();
  }

  private boolean mayTakeQuery() {
    return open < MOST_OPEN_QUERIES && socket.isWritable();
  }

  private void closeIfDone() {
    if (inputEnded && open == 0 && unsent == 0 && waiting.isEmpty()) {
      var unused = socket.close();
    }
  }

  private void checkIdle() {
    long timeout = receiver.idleTimeout().toNanos();
    long left = open > 0 ? timeout : activeAt + timeout - System.nanoTime();
    if (left <= 0) {
      var unused = socket.close();
    } else {
      idleCheck = socket.eventLoop().schedule(this::checkIdle, left, TimeUnit.NANOSECONDS);
    }
  }
}
