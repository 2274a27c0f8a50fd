package dev.catena.it.kit;

import dev.catena.wire.Addresses;
import java.io.File;
import java.io.IOException;
import java.net.DatagramSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Optional;
import org.junit.jupiter.api.Assumptions;

/**
 * Skips a test, with a message, if the machine lacks what it needs. With {@code
 * -Dtests.skipNothing=true} the test fails instead.
 */
public final class Prerequisites {
  private Prerequisites() {}

  /** Returns the path of an installed program. */
  public static String program(String name) {
    String search = System.getenv("PATH") + File.pathSeparator + "/usr/sbin";
    Optional<Path> found =
        Arrays.stream(search.split(File.pathSeparator, -1))
            .map(folder -> Path.of(folder, name))
            .filter(Files::isExecutable)
            .findFirst();
    require(found.isPresent(), name + " is not installed");
    return found.orElseThrow().toString();
  }

  /** Requires the right to make network and mount namespaces. */
  public static void namespaces() {
    program("ip");
    Command.Output trial = Command.run(program("unshare"), "--net", "--mount", "true");
    require(trial.status() == 0, "making a namespace needs root");
  }

  /** Requires the address ::1. */
  public static void ipv6Loopback() {
    try {
      new DatagramSocket(0, Addresses.parse("::1")).close();
    } catch (IOException e) {
      require(false, "this host has no IPv6 loopback address");
    }
  }

  public static void require(boolean met, String otherwise) {
    if (!met && Boolean.getBoolean("tests.skipNothing")) {
      throw new AssertionError(otherwise);
    }
    if (!met) {
      System.err.println("Skipping a test: " + otherwise);
    }
    Assumptions.assumeTrue(met, otherwise);
  }
}
