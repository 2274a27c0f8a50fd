package dev.catena.it.library.programs;

import dev.catena.it.kit.FakeServer;
import dev.catena.it.library.SiteDns;
import dev.catena.wire.Addresses;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.UnknownHostException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/**
 * Runs in a namespace: serves DNS on loopback, writes each resolv.conf of the cases in turn, and
 * prints what InetAddress makes of each name.
 */
public final class Survey {
  private Survey() {}

  public static void main(String[] args) throws Exception {
    Path data = Path.of(args[0]);
    Path resolvConf = Path.of(args[1]);
    String big =
        IntStream.range(0, 120)
            .mapToObj(i -> "big.test 300 A 203.0.113." + i + "\n")
            .collect(Collectors.joining());
    SiteDns dns = new SiteDns(Files.readString(data.resolve("records")) + big);
    try (FakeServer unusedServer = new FakeServer(port53("127.0.0.1"), dns);
        FakeServer unusedSilent = new FakeServer(port53("127.0.0.2"), request -> {})) {
      String conf = "";
      for (String line : Files.readAllLines(data.resolve("cases"))) {
        if (line.startsWith("[")) {
          conf = line;
          Files.writeString(
              resolvConf, line.substring(1, line.length() - 1).replace("; ", "\n") + "\n");
          // Catena looks at the file once a second, by the real clock.
          Thread.sleep(1100);
        } else if (!line.isBlank() && !line.startsWith("#")) {
          for (String name : line.split(" ", -1)) {
            System.out.println(name + " " + conf + "\t" + resolve(name.replace("!", "")));
          }
        }
      }
    }
  }

  private static InetSocketAddress port53(String address) {
    return new InetSocketAddress(Addresses.parse(address), 53);
  }

  private static String resolve(String name) {
    try {
      InetAddress literal = Addresses.parse(name);
      if (literal != null) {
        return literal.getCanonicalHostName();
      }
      return name.equals("(own-name)")
          ? InetAddress.getLocalHost().toString()
          : Arrays.toString(InetAddress.getAllByName(name));
    } catch (UnknownHostException e) {
      return "unknown";
    }
  }
}
