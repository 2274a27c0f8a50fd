package dev.catena.netty;

import dev.catena.HostLookup;
import io.netty.resolver.AddressResolver;
import io.netty.resolver.AddressResolverGroup;
import io.netty.util.concurrent.EventExecutor;
import java.net.InetSocketAddress;
import java.util.Objects;

/**
 * Resolves for Netty 4.1 and 4.2, and so for Reactor Netty, Lettuce and the like.
 *
 * {@snippet :
 * Bootstrap bootstrap = new Bootstrap().resolver(new CatenaAddressResolverGroup(catena));
 * }
 *
 * <p>No lookup runs on an event loop, and cancelling its future stops it. Addresses are chosen and
 * ordered as {@code InetAddress} would, by {@code java.net.preferIPv4Stack} and {@code
 * java.net.preferIPv6Addresses}. A failure is an {@link java.net.UnknownHostException}.
 */
public final class CatenaAddressResolverGroup extends AddressResolverGroup<InetSocketAddress> {
  private final HostLookup hosts;

  /**
   * Creates a group, which any number of clients and event loops may share.
   *
   * @param hosts a {@link dev.catena.Catena}, which closing the group leaves open
   */
  public CatenaAddressResolverGroup(HostLookup hosts) {
    this.hosts = Objects.requireNonNull(hosts);
  }

  @Override
  protected AddressResolver<InetSocketAddress> newResolver(EventExecutor executor) {
    return new HostNameResolver(executor, hosts).asAddressResolver();
  }
}
