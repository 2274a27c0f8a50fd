package dev.catena.server.listen;

import io.netty.channel.Channel;
import io.netty.channel.ChannelFuture;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.NetworkInterface;
import java.net.SocketException;
import java.util.HashSet;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import java.util.function.Function;

/**
 * Makes UDP replies on a wildcard address leave from the address that was asked.
 *
 * <p>Java cannot choose the source of one datagram, so each local address gets sockets of its own,
 * which the kernel prefers to the wildcard socket. A query that still reaches that socket is for a
 * new address, or for one that no interface lists, such as 127.0.0.2. If the transport tells which,
 * it gets a socket there and then; if not, the interfaces are read again in time for the retry.
 *
 * <p>Used only on the wildcard socket's event loop.
 */
final class Wildcard {
  private static final int MOST_UNLISTED = 64;
  private static final long SCAN_INTERVAL = TimeUnit.SECONDS.toNanos(1);

  private final InetSocketAddress any;
  private final Function<InetSocketAddress, List<ChannelFuture>> bindOnEveryLoop;
  private final Function<InetSocketAddress, ChannelFuture> bindOnThisLoop;
  private final Map<InetAddress, List<ChannelFuture>> listed = new LinkedHashMap<>();
  private final LinkedHashMap<InetAddress, ChannelFuture> unlisted = new LinkedHashMap<>();
  private long scannedAt;

  Wildcard(
      InetSocketAddress any,
      Function<InetSocketAddress, List<ChannelFuture>> bindOnEveryLoop,
      Function<InetSocketAddress, ChannelFuture> bindOnThisLoop) {
    this.any = any;
    this.bindOnEveryLoop = bindOnEveryLoop;
    this.bindOnThisLoop = bindOnThisLoop;
  }

  static List<InetAddress> localAddresses() {
    try {
      return NetworkInterface.networkInterfaces().flatMap(NetworkInterface::inetAddresses).toList();
    } catch (SocketException noInterfaces) {
      return List.of();
    }
  }

  /** Gives each address of each interface its sockets, and returns all of them. */
  List<ChannelFuture> scan() {
    scannedAt = System.nanoTime();
    Set<InetAddress> present = new HashSet<>(localAddresses());
    present.removeIf(address -> address.getClass() != any.getAddress().getClass());
    // An IPv6 address cannot be bound until it is known to be unique, so failures are tried again.
    for (Iterator<InetAddress> each = listed.keySet().iterator(); each.hasNext(); ) {
      InetAddress address = each.next();
      List<ChannelFuture> sockets = listed.getOrDefault(address, List.of());
      if (!present.contains(address) || sockets.stream().anyMatch(bind -> bind.cause() != null)) {
        sockets.forEach(Wildcard::close);
        each.remove();
      }
    }
    for (InetAddress address : present) {
      listed.computeIfAbsent(address, unused -> bindOnEveryLoop.apply(at(address)));
    }
    return listed.values().stream().flatMap(List::stream).toList();
  }

  /** Calls the action with the socket to reply from, unless the query was multicast. */
  void withSocketFor(InetAddress asked, Channel wildcardSocket, Consumer<Channel> action) {
    if (System.nanoTime() - scannedAt >= SCAN_INTERVAL) {
      var unused = scan();
    }
    if (asked.isAnyLocalAddress()) {
      action.accept(wildcardSocket);
      return;
    }
    if (asked.isMulticastAddress()) {
      return;
    }
    ChannelFuture bind = unlisted.computeIfAbsent(asked, unused -> bindOnThisLoop.apply(at(asked)));
    if (unlisted.size() > MOST_UNLISTED) {
      close(unlisted.pollFirstEntry().getValue());
    }
    var unused =
        bind.addListener(done -> action.accept(done.isSuccess() ? bind.channel() : wildcardSocket));
  }

  private InetSocketAddress at(InetAddress address) {
    return new InetSocketAddress(address, any.getPort());
  }

  private static void close(ChannelFuture bind) {
    if (bind.cause() == null) {
      var unused = bind.channel().close();
    }
  }
}
