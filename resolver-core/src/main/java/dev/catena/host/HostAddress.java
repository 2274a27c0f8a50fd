package dev.catena.host;

import dev.catena.cache.ChainLink;
import dev.catena.cache.Lifetime;
import dev.catena.cache.Prefix;
import dev.catena.cache.Security;
import java.net.InetAddress;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * One address of a host.
 *
 * @param lifetime the least of everything that formed it, aliases included
 * @param security the weakest of the same
 * @param assembled its chain, or null if it came whole from an A or AAAA record
 */
public record HostAddress(
    InetAddress address, Lifetime lifetime, Security security, @Nullable Prefix assembled) {

  /** Returns the records that formed the address, the host's first; none unless it was chained. */
  public List<ChainLink> chain() {
    return assembled == null ? List.of() : assembled.chain();
  }
}
