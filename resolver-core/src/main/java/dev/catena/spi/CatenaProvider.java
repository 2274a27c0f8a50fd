package dev.catena.spi;

import dev.catena.jvm.Handshake;
import java.net.spi.InetAddressResolver;
import java.net.spi.InetAddressResolverProvider;
import java.security.Security;

/**
 * The service that the JDK loads. It does so under a lock that every lookup needs, so nothing here
 * may log, read a file or start the resolver.
 */
public final class CatenaProvider extends InetAddressResolverProvider {
  /** What the JDK's java.security file says, which cannot be told from a user's saying the same. */
  private static final String SHIPPED_NEGATIVE_TTL = "10";

  @Override
  public InetAddressResolver get(Configuration configuration) {
    try {
      if (!Handshake.isSwitchedOn()) {
        return configuration.builtinResolver();
      }
    } catch (IllegalStateException neitherOnNorOff) {
      System.err.println("catena: " + neitherOnNorOff.getMessage());
      return configuration.builtinResolver();
    }
    turnOffJdkCache();
    return new ActiveResolver(configuration.builtinResolver(), configuration.lookupLocalHostName());
  }

  @Override
  public String name() {
    return "Catena";
  }

  /**
   * Lets TTLs decide, unless the user has. The JDK reads these once, after its first lookup
   * returns. Its negative cache would also give one thread's interrupt to all others for ten
   * seconds.
   */
  private static void turnOffJdkCache() {
    if (Security.getProperty("networkaddress.cache.ttl") == null
        && System.getProperty("sun.net.inetaddr.ttl") == null) {
      Security.setProperty("networkaddress.cache.ttl", "0");
    }
    if (SHIPPED_NEGATIVE_TTL.equals(Security.getProperty("networkaddress.cache.negative.ttl"))) {
      Security.setProperty("networkaddress.cache.negative.ttl", "0");
    }
  }
}
