package dev.catena.server;

import dev.catena.server.EpollUdp.Lane;
import dev.catena.transport.NoRouteException;
import dev.catena.transport.Query;
import dev.catena.transport.SourcePorts;
import dev.catena.transport.Udp;
import io.netty.channel.ChannelException;
import io.netty.channel.IoEvent;
import io.netty.channel.IoRegistration;
import io.netty.channel.epoll.EpollIoHandle;
import io.netty.channel.epoll.EpollIoOps;
import io.netty.channel.epoll.LinuxSocket;
import io.netty.channel.unix.DatagramSocketAddress;
import io.netty.channel.unix.FileDescriptor;
import io.netty.channel.unix.Socket;
import java.io.IOException;
import java.net.BindException;
import java.net.Inet6Address;
import java.net.InetSocketAddress;
import java.net.SocketTimeoutException;
import java.nio.channels.ClosedChannelException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;
import org.xbill.DNS.Message;

/** One upstream query and its socket, from open to close. Used only on its lane's event loop. */
final class EpollExchange implements EpollIoHandle {
  private final Query query;
  private final InetSocketAddress server;
  private final Socket socket;
  private final Lane lane;
  private final CompletableFuture<Message> reply;
  private @Nullable IoRegistration registration;
  private @Nullable Future<?> timer;

  private EpollExchange(
      Query query,
      InetSocketAddress server,
      Socket socket,
      Lane lane,
      CompletableFuture<Message> reply) {
    this.query = query;
    this.server = server;
    this.socket = socket;
    this.lane = lane;
    this.reply = reply;
  }

  /** Sends the query. Whatever happens, the reply is completed within the timeout. */
  static void start(
      Query query,
      InetSocketAddress server,
      SourcePorts ports,
      long timeout,
      Lane lane,
      CompletableFuture<Message> reply) {
    if (lane.loop().isShuttingDown()) {
      reply.completeExceptionally(new ClosedChannelException());
      return;
    }
    Socket socket;
    try {
      socket = LinuxSocket.newSocketDgram(server.getAddress() instanceof Inet6Address);
    } catch (ChannelException e) {
      reply.completeExceptionally(new NoRouteException(e));
      return;
    }
    EpollExchange exchange = new EpollExchange(query, server, socket, lane, reply);
    try {
      exchange.send(ports);
      exchange.watch(timeout);
    } catch (IOException | RuntimeException e) {
      exchange.fail(e);
    }
  }

  @Override
  public FileDescriptor fd() {
    return socket;
  }

  /** Reads one packet, so that a flood of strays cannot hold up the loop. */
  @Override
  public void handle(IoRegistration unused, IoEvent event) {
    try {
      DatagramSocketAddress sender = socket.recvFrom(lane.buffer(), 0, Udp.LARGEST_REPLY);
      if (sender == null || !isServer(sender)) {
        return;
      }
      byte[] packet = new byte[sender.receivedAmount()];
      lane.buffer().get(0, packet);
      Message match = query.matchDatagram(packet);
      if (match != null) {
        end(() -> reply.complete(match));
      }
    } catch (IOException | RuntimeException e) {
      fail(e);
    }
  }

  @Override
  public void close() {
    fail(new ClosedChannelException());
  }

  /** Anyone could send between bind and connect. A server at 0.0.0.0 replies from loopback. */
  private boolean isServer(InetSocketAddress sender) {
    return sender.equals(server) || sender.equals(socket.remoteAddress());
  }

  private void send(SourcePorts ports) throws NoRouteException {
    try {
      ports.bind(this::bind, server);
      // Once connected, the kernel drops packets from others, and reports a closed port.
      socket.connect(server);
      socket.send(lane.buffer().put(0, query.wire()), 0, query.wire().length);
    } catch (IOException e) {
      throw new NoRouteException(e);
    }
  }

  private void bind(InetSocketAddress local) throws BindException {
    try {
      socket.bind(local);
    } catch (IOException e) {
      throw new BindException(e.getMessage());
    }
  }

  private void watch(long timeout) {
    // On the loop's own thread a registration is complete at once.
    registration = lane.loop().register(this).syncUninterruptibly().getNow();
    registration.submit(EpollIoOps.EPOLLIN);
    Runnable expire = () -> fail(new SocketTimeoutException());
    timer = lane.loop().schedule(expire, timeout, TimeUnit.NANOSECONDS);
  }

  private void fail(Exception cause) {
    end(() -> reply.completeExceptionally(cause));
  }

  private void end(Runnable outcome) {
    try {
      socket.close(); // First, because that takes it out of epoll with no further system call.
    } catch (IOException e) {
      // Linux frees the descriptor all the same.
    }
    if (registration != null) {
      registration.cancel();
    }
    if (timer != null) {
      timer.cancel(false);
    }
    lane.handoff().toThreads(outcome);
  }
}
