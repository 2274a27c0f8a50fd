package dev.catena.transport;

import java.io.IOException;
import java.net.Inet4Address;
import java.net.InetSocketAddress;
import java.net.PortUnreachableException;
import java.net.SocketException;
import java.net.StandardProtocolFamily;
import java.nio.ByteBuffer;
import java.nio.channels.ClosedChannelException;
import java.nio.channels.DatagramChannel;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import org.xbill.DNS.Message;
import org.xbill.DNS.WireParseException;

/**
 * A socket connected to one server, and the queries that await a response on it. A virtual thread
 * reads it, and it closes as soon as none is left. Thread-safe.
 */
final class UdpSocket {
  /** A query, and where its response goes. */
  record Waiter(Query query, CompletableFuture<Message> response) {}

  private final DatagramChannel channel;
  private final long openedAt = System.nanoTime();
  private final List<Waiter> waiters = new ArrayList<>();
  private int queries = 1;

  private UdpSocket(DatagramChannel channel, Waiter first) {
    this.channel = channel;
    waiters.add(first);
  }

  static UdpSocket open(InetSocketAddress server, SourcePorts ports, Waiter first)
      throws IOException {
    DatagramChannel channel = null;
    try {
      channel =
          DatagramChannel.open(
              server.getAddress() instanceof Inet4Address
                  ? StandardProtocolFamily.INET
                  : StandardProtocolFamily.INET6);
      ports.bind(channel::bind, server);
      // Once connected, the kernel drops packets from other addresses and ports.
      return new UdpSocket(channel.connect(server), first);
    } catch (UnsupportedOperationException | IOException e) {
      if (channel != null) {
        channel.close();
      }
      throw new NoRouteException(e);
    }
  }

  /** Starts to read responses. */
  void listen(Consumer<UdpSocket> whenClosed) {
    Thread.startVirtualThread(
        () -> {
          try {
            read();
          } catch (ClosedChannelException e) {
            // If a writer's interrupt closed it, the other queries are lost as packets may be.
          } catch (IOException | RuntimeException e) {
            failAll(e);
          } finally {
            whenClosed.accept(this);
          }
        });
  }

  /** Returns whether the query may be sent here too. */
  synchronized boolean join(Waiter waiter) {
    if (waiters.isEmpty()
        || !channel.isOpen()
        || queries == Udp.QUERIES_PER_SOCKET
        || System.nanoTime() - openedAt > Udp.SOCKET_YOUTH) {
      return false;
    }
    queries++;
    return waiters.add(waiter);
  }

  void send(Query query) throws IOException {
    try {
      channel.write(ByteBuffer.wrap(query.wire()));
    } catch (PortUnreachableException e) {
      failAll(e); // It tells of an earlier query, and the reader will now never see it.
    } catch (SocketException e) {
      throw new NoRouteException(e);
    } catch (ClosedChannelException e) {
      // As above. If the interrupt was this thread's, its wait will say so.
    }
  }

  /** Takes a query out, if it is still here. Returns whether the socket is still open. */
  boolean leave(Waiter waiter) {
    synchronized (this) {
      if (!waiters.remove(waiter) || !waiters.isEmpty()) {
        return !waiters.isEmpty();
      }
    }
    close();
    return false;
  }

  private void read() throws IOException {
    ByteBuffer buffer = ByteBuffer.allocate(Udp.LARGEST_REPLY);
    for (boolean open = true; open; ) {
      channel.read(buffer.clear());
      open = deliver(Arrays.copyOf(buffer.array(), buffer.position()));
    }
  }

  private boolean deliver(byte[] packet) {
    for (Waiter waiter : withIdOf(packet)) {
      try {
        Message response = waiter.query().matchDatagram(packet);
        if (response != null) {
          waiter.response().complete(response);
          return leave(waiter);
        }
      } catch (WireParseException e) {
        waiter.response().completeExceptionally(e);
        return leave(waiter);
      }
    }
    return true;
  }

  private synchronized List<Waiter> withIdOf(byte[] packet) {
    List<Waiter> found = new ArrayList<>(1);
    for (Waiter waiter : waiters) {
      if (waiter.query().hasIdOf(packet)) {
        found.add(waiter);
      }
    }
    return found;
  }

  private void failAll(Exception cause) {
    List<Waiter> failed;
    synchronized (this) {
      failed = List.copyOf(waiters);
      waiters.clear();
    }
    close();
    failed.forEach(waiter -> waiter.response().completeExceptionally(cause));
  }

  private void close() {
    try {
      channel.close();
    } catch (IOException e) {
      // The descriptor is freed all the same.
    }
  }
}
