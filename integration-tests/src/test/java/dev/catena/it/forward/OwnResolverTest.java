package dev.catena.it.forward;

import static org.assertj.core.api.Assertions.assertThat;

import dev.catena.config.Settings;
import dev.catena.it.kit.Client;
import dev.catena.it.kit.Command;
import dev.catena.it.kit.Spawned;
import dev.catena.lookup.LookupFailure;
import dev.catena.wire.Addresses;
import java.io.File;
import java.net.InetAddress;
import java.net.UnknownHostException;
import java.net.spi.InetAddressResolver;
import java.net.spi.InetAddressResolverProvider;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.xbill.DNS.Type;

/** An upstream given by name, on a host whose lookups all come back to the same engine. */
class OwnResolverTest {
  /** Stands for the host's resolver library, pointed at the engine. */
  public static final class Host extends InetAddressResolverProvider
      implements InetAddressResolver {
    private static Client client;

    public static void main(String[] servers) {
      Settings settings = Forwarding.to(servers);
      client = new Client(settings);
      try {
        System.out.println(client.data("h1.example", Type.A));
      } catch (LookupFailure failure) {
        System.out.println(failure.getMessage());
      }
    }

    @Override
    public InetAddressResolver get(Configuration configuration) {
      return this;
    }

    @Override
    public String name() {
      return "own";
    }

    @Override
    public Stream<InetAddress> lookupByName(String host, LookupPolicy policy)
        throws UnknownHostException {
      try {
        return client.data(host, Type.A).stream().map(Addresses::parse);
      } catch (LookupFailure failure) {
        throw new UnknownHostException(failure.getMessage());
      }
    }

    @Override
    public String lookupByAddress(byte[] address) throws UnknownHostException {
      throw new UnknownHostException();
    }
  }

  @Test
  void failsWithAdviceRatherThanWaitForItself(@TempDir Path folder) throws Exception {
    Path services = Files.createDirectories(folder.resolve("META-INF/services"));
    Files.writeString(
        services.resolve(InetAddressResolverProvider.class.getName()), Host.class.getName());
    for (List<String> servers :
        List.of(
            List.of("tls://dns.example"),
            List.of("https://dns.example", "tls://other.example", "tls://dns.example"))) {
      List<String> command = Spawned.cappedJvm(Host.class.getName(), servers);
      int classPath = command.indexOf("-cp") + 1;
      command.set(classPath, folder + File.pathSeparator + command.get(classPath));
      assertThat(Command.run(new ProcessBuilder(command)).out())
          .contains(servers.getFirst(), "write the server as ADDRESS#dns.example")
          .doesNotContain("deadline");
    }
  }
}
