package dev.catena.server.listen;

import io.netty.channel.Channel;
import io.netty.channel.ChannelFuture;
import io.netty.util.concurrent.Future;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.SocketAddress;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/**
 * The limits that connections of every protocol share: who may have one, how many there are, how
 * much each has open, and how long it may be idle. Used only on the channel's event loop.
 */
public final class Connection {
  public static final int MOST_OPEN_QUERIES = 128;
  public static final int LARGEST_MESSAGE = 65_535;

  /** Of queries that are not yet whole, and of replies that the client has not taken. */
  private static final int MOST_HELD_BYTES = 512 << 10;

  private final Channel channel;
  private final Receiver receiver;
  private final InetAddress address;
  private int lookups;
  private int held;

  /** When a reply last left. Reading does not count, or a trickle would hold the connection. */
  private long activeAt = System.nanoTime();

  private @Nullable Future<?> idleCheck;

  private Connection(Channel channel, Receiver receiver, InetAddress address) {
    this.channel = channel;
    this.receiver = receiver;
    this.address = address;
  }

  /** Takes on a new channel, or closes it and returns null. The idle time includes a handshake. */
  public static @Nullable Connection accept(
      Channel channel, @Nullable SocketAddress peer, Receiver receiver) {
    if (!(peer instanceof InetSocketAddress from) || !receiver.admit(from.getAddress())) {
      var unused = channel.close();
      return null;
    }
    Connection connection = new Connection(channel, receiver, from.getAddress());
    connection.checkIdle();
    var unused = channel.closeFuture().addListener(done -> connection.ended());
    return connection;
  }

  public InetAddress address() {
    return address;
  }

  /** Passes a query on. The client's {@link Client#replyLater} must go through {@link #resume}. */
  public void dispatch(byte[] query, Client client) {
    if (receiver.dispatch(query, PaddingClient.ifDue(query, client))) {
      lookups++;
    }
  }

  /** From a lookup's thread: ends the lookup, and sends its reply on the event loop. */
  public void resume(Runnable sending) {
    channel
        .eventLoop()
        .execute(
            () -> {
              lookups--;
              sending.run();
            });
  }

  /** Counts a reply of this size as held until its write ends. */
  public void track(ChannelFuture write, int bytes) {
    held += bytes;
    var unused =
        write.addListener(
            done -> {
              held -= bytes;
              activeAt = System.nanoTime();
            });
  }

  /** Counts memory that an unfinished query takes, or with a negative number gives back. */
  public void hold(int bytes) {
    held += bytes;
  }

  /**
   * Returns whether more must wait or be refused. A cancelled query counts until its lookup ends.
   */
  public boolean isFull() {
    return lookups >= MOST_OPEN_QUERIES || held > MOST_HELD_BYTES;
  }

  public void count(Rejection reason) {
    receiver.count(reason);
  }

  public void fail(Throwable cause) {
    LoggerFactory.getLogger(Connection.class).debug("A connection failed", cause);
    close();
  }

  public void close() {
    var unused = channel.close();
  }

  boolean hasAnsweredAll() {
    return lookups == 0 && held == 0;
  }

  private void checkIdle() {
    long timeout = receiver.idleTimeout().toNanos();
    long left = lookups > 0 ? timeout : activeAt + timeout - System.nanoTime();
    if (left <= 0) {
      close();
    } else {
      idleCheck = channel.eventLoop().schedule(this::checkIdle, left, TimeUnit.NANOSECONDS);
    }
  }

  private void ended() {
    receiver.release();
    if (idleCheck != null) {
      idleCheck.cancel(false);
    }
  }
}
