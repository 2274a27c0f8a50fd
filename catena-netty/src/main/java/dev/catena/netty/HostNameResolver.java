package dev.catena.netty;

import dev.catena.AddressFamily;
import dev.catena.HostLookup;
import io.netty.resolver.InetNameResolver;
import io.netty.util.concurrent.EventExecutor;
import io.netty.util.concurrent.Promise;
import java.net.Inet6Address;
import java.net.InetAddress;
import java.net.UnknownHostException;
import java.util.Comparator;
import java.util.List;
import java.util.function.Function;

/** Runs each lookup on a virtual thread, since even a cached one may check the system's files. */
final class HostNameResolver extends InetNameResolver {
  private final HostLookup hosts;
  private final AddressFamily family =
      Boolean.getBoolean("java.net.preferIPv4Stack") ? AddressFamily.IPV4 : AddressFamily.ANY;
  private final String preferIpv6 = System.getProperty("java.net.preferIPv6Addresses", "false");

  HostNameResolver(EventExecutor executor, HostLookup hosts) {
    super(executor);
    this.hosts = hosts;
  }

  @Override
  protected void doResolve(String name, Promise<InetAddress> promise) {
    start(name, promise, List::getFirst);
  }

  @Override
  protected void doResolveAll(String name, Promise<List<InetAddress>> promise) {
    start(name, promise, Function.identity());
  }

  private <T> void start(String name, Promise<T> promise, Function<List<InetAddress>, T> pick) {
    Runnable lookup =
        () -> {
          try {
            promise.trySuccess(pick.apply(addresses(name)));
          } catch (UnknownHostException | RuntimeException | Error e) {
            promise.tryFailure(e);
          }
        };
    Thread thread =
        Thread.ofVirtual().name("catena-netty").inheritInheritableThreadLocals(false).start(lookup);
    var unused =
        promise.addListener(
            done -> {
              if (done.isCancelled()) {
                thread.interrupt();
              }
            });
  }

  private List<InetAddress> addresses(String name) throws UnknownHostException {
    if (name == null || name.isEmpty()) {
      return List.of(InetAddress.getLoopbackAddress());
    }
    List<InetAddress> found;
    try {
      found = hosts.addresses(name, family).inetAddresses();
    } catch (IllegalArgumentException notAName) {
      throw new UnknownHostException(notAName.getMessage());
    }
    if (preferIpv6.equalsIgnoreCase("system")) {
      return found;
    }
    boolean ipv6First = Boolean.parseBoolean(preferIpv6);
    return found.stream()
        .sorted(Comparator.comparing(address -> address instanceof Inet6Address != ipv6First))
        .toList();
  }
}
