package dev.catena.it.dnssec;

import static org.assertj.core.api.Assertions.assertThat;

import dev.catena.it.kit.Command;
import dev.catena.it.kit.FakeServer;
import dev.catena.it.kit.Prerequisites;
import dev.catena.wire.Addresses;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/**
 * An A6 hierarchy signed by BIND's dnssec-signzone and served by one named on loopback.
 *
 * <p>The site's hosts take their prefixes from providers that are signed in different ways, from
 * one that is unsigned, and from one whose prefix was altered after signing.
 */
final class SignedZones implements AutoCloseable {
  private final Path folder;
  private final int port;
  private final Process named;
  private final StringBuilder zoneStatements = new StringBuilder();

  SignedZones(Path folder) throws Exception {
    this.folder = folder;
    String program = Prerequisites.program("named");
    String delegations =
        sign("rsa.", "RSASHA256", List.of(), "net A6 0 2001:db8:1::", "*.wild A6 0 2001:db8:9::")
            + sign(
                "ecdsa.",
                "ECDSAP256SHA256",
                List.of("-3", "-"),
                "net A6 0 2001:db8:2::",
                "*.wild A6 0 2001:db8:9::")
            + sign("optout.", "ED25519", List.of("-3", "ab", "-H", "5", "-A"), "sub NS ns.")
            + sign("costly.", "ED25519", List.of("-3", "-", "-H", "150"), "net A6 0 2001:db8:6::")
            + sign("altered.", "ED25519", List.of(), "net A6 0 2001:db8:4::")
            + sign("brief.", "ED25519", List.of("-e", "now+900"), "net A6 0 2001:db8:5::")
            + sign(
                "site.",
                "ED25519",
                List.of(),
                "secure A6 64 ::1 net.rsa.",
                "secure A6 64 ::1 net.ecdsa.",
                "mapped A6 64 ::ffff:102:304 Net.RSA.",
                "mixed A6 64 ::2 net.rsa.",
                "mixed A6 64 ::2 net.unsigned.",
                "partly A6 64 ::3 net.rsa.",
                "partly A6 64 ::3 net.altered.",
                "bogus A6 64 ::4 net.altered.",
                "aliased A6 64 ::5 alias.unsigned.",
                "redirected A6 64 ::6 net.old",
                "old DNAME ecdsa.",
                "plain A 192.0.2.1")
            + "unsigned. NS ns.\n"
            // A second DS record, for an algorithm that the zone does not use yet.
            + ("ecdsa. DS 1 8 2 " + "AB".repeat(32) + "\n");
    serve("unsigned.", write("unsigned.", "net A6 0 2001:db8:3::", "alias CNAME net.rsa."));
    serve("sub.optout.", write("sub.optout.", "net A6 0 2001:db8:7::"));
    sign(".", "RSASHA256", List.of(), "ns. A 127.0.0.1", delegations);
    Path altered = folder.resolve("altered.zone.signed");
    Files.writeString(altered, Files.readString(altered).replace("2001:db8:4::", "2001:db8:bad::"));

    try (FakeServer free = FakeServer.start(request -> {})) {
      port = free.address().getPort();
    }
    named = start(program);
  }

  InetSocketAddress address() {
    return new InetSocketAddress(Addresses.parse("127.0.0.1"), port);
  }

  /** Returns a file with the root's DS record. */
  Path anchor() {
    return folder.resolve("dsset-.");
  }

  /** Returns hints for root servers at these addresses. */
  Path hints(String... addresses) throws IOException {
    StringBuilder text = new StringBuilder(". NS hint.\n");
    for (String address : addresses) {
      text.append("hint. A ").append(address).append('\n');
    }
    return Files.writeString(Files.createTempFile(folder, "root", ".hints"), text);
  }

  @Override
  public void close() {
    named.destroyForcibly().onExit().join();
  }

  /** Signs a zone, and returns the NS and DS records for its parent. */
  private String sign(String origin, String algorithm, List<String> options, String... lines)
      throws IOException {
    Path file = write(origin, lines);
    run(List.of(Prerequisites.program("dnssec-keygen"), "-a", algorithm, "-f", "KSK", origin));
    run(List.of(Prerequisites.program("dnssec-keygen"), "-a", algorithm, origin));
    List<String> command =
        new ArrayList<>(List.of(Prerequisites.program("dnssec-signzone"), "-S", "-o", origin));
    command.addAll(options);
    command.add(file.toString());
    run(command);
    serve(origin, Path.of(file + ".signed"));
    return origin + " NS ns.\n" + Files.readString(folder.resolve("dsset-" + origin));
  }

  private Path write(String origin, String... lines) throws IOException {
    return Files.writeString(
        folder.resolve(origin + "zone"),
        "$TTL 1h\n@ SOA ns. admin. 1 1h 15m 1w 5m\n@ NS ns.\n" + String.join("\n", lines) + "\n");
  }

  private void serve(String origin, Path file) {
    zoneStatements.append("zone \"%s\" { type primary; file \"%s\"; };\n".formatted(origin, file));
  }

  private void run(List<String> command) {
    Command.Output output = Command.run(new ProcessBuilder(command).directory(folder.toFile()));
    assertThat(output.status()).as(output.err()).isZero();
  }

  private Process start(String program) throws Exception {
    Path conf = folder.resolve("named.conf");
    Path log = folder.resolve("log");
    Files.writeString(
        conf,
        """
        options { directory "%s"; pid-file none; session-keyfile none; recursion no; notify no;
          dnssec-validation no; check-names primary ignore; minimal-responses yes;
          listen-on port %d { 127.0.0.1; }; listen-on-v6 { none; }; };
        controls { };
        %s
        """
            .formatted(folder, port, zoneStatements));
    Process process =
        new ProcessBuilder(program, "-g", "-n", "1", "-c", conf.toString())
            .redirectErrorStream(true)
            .redirectOutput(log.toFile())
            .start();
    while (!Files.readString(log).contains(" running\n")) {
      assertThat(process.isAlive()).as(Files.readString(log)).isTrue();
      Thread.sleep(20);
    }
    return process;
  }
}
