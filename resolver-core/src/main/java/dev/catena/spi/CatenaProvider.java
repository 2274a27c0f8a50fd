package dev.catena.spi;

import dev.catena.jvm.Switch;
import java.net.spi.InetAddressResolver;
import java.net.spi.InetAddressResolverProvider;

/**
 * The service that the JDK loads. It does so under a lock that every lookup needs, so nothing here
 * may log, read a file or start the resolver.
 */
public final class CatenaProvider extends InetAddressResolverProvider {
  @Override
  public InetAddressResolver get(Configuration configuration) {
    InetAddressResolver jdk = configuration.builtinResolver();
    try {
      Switch position = Switch.of(Switch.PROVIDER);
      return position == Switch.OFF
          ? jdk
          : new ActiveResolver(jdk, configuration.lookupLocalHostName(), position == Switch.ON);
    } catch (IllegalStateException neitherOnNorOff) {
      System.err.println("catena: " + neitherOnNorOff.getMessage());
      return jdk;
    }
  }

  @Override
  public String name() {
    return "Catena";
  }
}
