package dev.catena.server;

import dev.catena.server.EpollUdp.Lane;
import dev.catena.transport.Exchange;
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
import java.io.InterruptedIOException;
import java.net.BindException;
import java.net.Inet6Address;
import java.net.InetSocketAddress;
import java.net.SocketTimeoutException;
import java.nio.channels.ClosedChannelException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Future;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.xbill.DNS.Message;

/** One upstream query and its socket. All but the exchange's own methods run on the event loop. */
final class EpollExchange implements Exchange {
  private final Query query;
  private final InetSocketAddress server;
  private final SourcePorts ports;
  private final Lane lane;
  private @Nullable Socket socket;
  private @Nullable IoRegistration registration;
  private @Nullable Future<?> timer;
  private @Nullable CompletableFuture<Message> waiter;

  /** What the exchange came to, once it has: to be told to whoever waits, now or later. */
  private volatile @Nullable Consumer<CompletableFuture<Message>> outcome;

  EpollExchange(Query query, InetSocketAddress server, SourcePorts ports, Lane lane) {
    this.query = query;
    this.server = server;
    this.ports = ports;
    this.lane = lane;
  }

  @Override
  public Message await(long timeout) throws IOException {
    CompletableFuture<Message> response = new CompletableFuture<>();
    try {
      lane.handoff().toLoop(() -> listen(response, timeout));
      return response.get();
    } catch (RejectedExecutionException stopped) {
      throw new ClosedChannelException();
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new InterruptedIOException();
    } catch (ExecutionException e) {
      throw e.getCause() instanceof IOException cause ? cause : new IOException(e.getCause());
    }
  }

  @Override
  public void close() {
    try {
      if (outcome == null) {
        lane.handoff().toLoop(() -> fail(new ClosedChannelException()));
      }
    } catch (RejectedExecutionException stopped) {
      // A loop closes its sockets as it stops.
    }
  }

  /** Whatever happens, the response is completed within the timeout. */
  private void listen(CompletableFuture<Message> response, long timeout) {
    waiter = response;
    if (outcome != null) {
      wake(outcome);
    } else if (lane.loop().isShuttingDown()) {
      fail(new ClosedChannelException());
    } else {
      try {
        if (socket == null) {
          send();
        }
        Runnable expire =
            () -> wake(late -> late.completeExceptionally(new SocketTimeoutException()));
        timer = lane.loop().schedule(expire, timeout, TimeUnit.NANOSECONDS);
      } catch (IOException | RuntimeException e) {
        fail(e);
      }
    }
  }

  private void send() throws NoRouteException {
    try {
      Socket opened = LinuxSocket.newSocketDgram(server.getAddress() instanceof Inet6Address);
      socket = opened;
      ports.bind(local -> bind(opened, local), server);
      // Once connected, the kernel drops packets from others, and reports a closed port.
      opened.connect(server);
      opened.send(lane.buffer().put(0, query.wire()), 0, query.wire().length);
      // On the loop's own thread a registration is complete at once.
      registration = lane.loop().register(new Reader(opened)).syncUninterruptibly().getNow();
      registration.submit(EpollIoOps.EPOLLIN);
    } catch (IOException | ChannelException e) {
      throw new NoRouteException(e);
    }
  }

  private static void bind(Socket socket, InetSocketAddress local) throws BindException {
    try {
      socket.bind(local);
    } catch (IOException e) {
      throw new BindException(e.getMessage());
    }
  }

  private final class Reader implements EpollIoHandle {
    private final Socket socket;

    Reader(Socket socket) {
      this.socket = socket;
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
          end(response -> response.complete(match));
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
  }

  private void fail(Exception cause) {
    end(response -> response.completeExceptionally(cause));
  }

  private void end(Consumer<CompletableFuture<Message>> result) {
    if (outcome != null) {
      return;
    }
    outcome = result;
    try {
      if (socket != null) {
        socket.close(); // First, because that takes it out of epoll with no further system call.
      }
    } catch (IOException e) {
      // Linux frees the descriptor all the same.
    }
    if (registration != null) {
      registration.cancel();
    }
    wake(result);
  }

  private void wake(Consumer<CompletableFuture<Message>> result) {
    CompletableFuture<Message> response = waiter;
    waiter = null;
    if (timer != null) {
      timer.cancel(false);
    }
    if (response != null) {
      lane.handoff().toThreads(() -> result.accept(response));
    }
  }
}
