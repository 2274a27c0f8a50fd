package dev.catena.mongodb;

import com.mongodb.spi.dns.DnsClient;
import com.mongodb.spi.dns.DnsClientProvider;
import dev.catena.Catena;
import dev.catena.JvmResolver;
import org.jspecify.annotations.Nullable;

/**
 * The service that the driver loads. It asks the instance behind {@code InetAddress}, or, while
 * there is none, one of its own that the {@code catena.*} system properties configure.
 */
public final class CatenaDnsClientProvider implements DnsClientProvider {
  private @Nullable Catena own;

  @Override
  public DnsClient create() {
    // The driver keeps this client for the life of the JVM, and the instance may change.
    return (name, type) ->
        new CatenaDnsClient(JvmResolver.active().orElseGet(this::own))
            .getResourceRecordData(name, type);
  }

  private synchronized Catena own() {
    if (own == null) {
      own = Catena.builder().properties(System.getProperties()).build();
    }
    return own;
  }
}
