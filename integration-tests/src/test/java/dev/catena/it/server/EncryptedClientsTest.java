package dev.catena.it.server;

import static dev.catena.server.listen.ClientProtocol.HTTPS;
import static dev.catena.server.listen.ClientProtocol.QUIC;
import static dev.catena.server.listen.ClientProtocol.TLS;
import static org.assertj.core.api.Assertions.assertThat;

import dev.catena.it.kit.Certified;
import dev.catena.it.kit.Command;
import dev.catena.it.kit.Eventually;
import dev.catena.it.kit.Ports;
import dev.catena.it.kit.Prerequisites;
import dev.catena.it.kit.Served;
import dev.catena.it.kit.Spawned;
import dev.catena.server.ServerSettings;
import dev.catena.server.listen.ClientProtocol;
import java.net.DatagramSocket;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The encrypted listeners with other people's clients, and the limits that all of them share. */
class EncryptedClientsTest extends EncryptedServer {
  @ParameterizedTest
  @CsvSource({
    "TLS, +tls, tls",
    "HTTPS, +https, https",
    "HTTPS, +https-get, https",
    "QUIC, +quic, quic"
  })
  void answersKdig(ClientProtocol protocol, String option, String tag) throws Exception {
    Path log = folder.resolve("queries.json");
    server.reload(settings.withText(ServerSettings.QUERY_LOG, log.toString()));

    // From the network, from the cache, and from the fast path.
    for (int i = 0; i < 3; i++) {
      assertThat(kdig(protocol, certified, option, "+padding"))
          .contains("status: NOERROR", HOST, "PADDING", "Received 468 B");
    }
    assertThat(kdig(protocol, certified, option, "+nopadding", "+edns").contains("PADDING"))
        .isEqualTo(protocol == QUIC);

    awaitMetric("replies_total{protocol=\"" + tag + "\",rcode=\"NOERROR\"}", 4);
    Eventually.holds("the log has four lines", () -> Files.readAllLines(log).size() == 4);
    assertThat(Files.readAllLines(log)).allMatch(line -> line.contains("\"" + tag + "\""));
  }

  @Test
  void aReloadTakesANewCertificateAndKeepsTheOldOneAfterAnError() throws Exception {
    try (Socket open = connect(TLS)) {
      Served.send(open, Served.query("host.example A"));
      Served.receive(open);
      Certified renewed = Certified.in(folder);
      assertThat(server.reload(settings)).isEqualTo("reloaded, with the cache kept");
      Files.writeString(renewed.key(), certified.bundle().getPrivateKeyPEM());
      assertThat(server.reload(settings)).startsWith("not reloaded: " + renewed.key() + ":1: ");

      for (ClientProtocol protocol : List.of(TLS, HTTPS, QUIC)) {
        String option = protocol == TLS ? "+tls" : protocol == HTTPS ? "+https" : "+quic";
        assertThat(kdig(protocol, renewed, option)).contains(HOST);
        assertThat(kdig(protocol, certified, option)).doesNotContain(HOST);
      }
      Served.send(open, Served.query("host.example A"));
      assertThat(Served.answers(Served.receive(open))).hasSize(1);
    }
  }

  @Test
  void unboundForwardsToUsOverTls() throws Exception {
    int port = Ports.free();
    String configuration =
        """
        server:
          interface: 127.0.0.1@%d
          module-config: iterator
          do-not-query-localhost: no
          tls-cert-bundle: "%s"
          directory: "%s"
          chroot: ""
          username: ""
          pidfile: ""
          use-syslog: no
        forward-zone:
          name: "."
          forward-tls-upstream: yes
          forward-addr: 127.0.0.1@%d#%s
        """
            .formatted(port, certified.authority(), folder, server.port(TLS), Certified.NAME);
    Path file = Files.writeString(folder.resolve("unbound.conf"), configuration);
    try (Spawned unbound =
            Spawned.start(folder, Prerequisites.program("unbound"), "-d", "-c", file.toString());
        DatagramSocket socket =
            Served.udp(new InetSocketAddress(InetAddress.getLoopbackAddress(), port))) {
      unbound.awaitPort(port);
      Served.send(socket, Served.query("host.example A").toWire());

      assertThat(Served.answers(Served.receive(socket))).singleElement().asString().endsWith(HOST);
      assertThat(server.metrics())
          .anyMatch(line -> line.matches(".*replies_total.*\"tls\",rcode=\"NOERROR\"} [1-9].*"));
    }
  }

  @Test
  void aHandshakeThatStallsIsCutOff() throws Exception {
    server.reload(settings.withText(ServerSettings.IDLE_TIMEOUT, "100ms"));
    for (ClientProtocol protocol : List.of(TLS, HTTPS)) {
      try (Socket socket = new Socket(InetAddress.getLoopbackAddress(), server.port(protocol))) {
        socket.setSoTimeout(30_000);
        socket.getOutputStream().write(new byte[] {0x16, 3, 1, 1, 0, 1});

        assertThat(socket.getInputStream().readAllBytes()).as("at most alerts").hasSizeLessThan(32);
      }
    }
    awaitRejections("handshake", 2);
    awaitMetric("connections", 0);
  }

  @Test
  void allProtocolsShareTheLimitOfConnections() throws Exception {
    server.reload(settings.withText(ServerSettings.MAX_CONNECTIONS, "1"));
    try (Socket only = server.connect()) {
      awaitMetric("connections", 1);

      assertThat(kdig(TLS, certified, "+tls")).doesNotContain(HOST);
      assertThat(kdig(HTTPS, certified, "+https")).doesNotContain(HOST);
      awaitRejections("max-connections", 2);
      assertThat(kdig(QUIC, certified, "+quic", "+timeout=1")).doesNotContain(HOST);
      Served.send(only, Served.query("host.example A"));
      assertThat(Served.answers(Served.receive(only))).hasSize(1);
    }
    awaitMetric("connections", 0);
    assertThat(kdig(QUIC, certified, "+quic")).contains(HOST);
    awaitMetric("connections", 0);
  }

  private String kdig(ClientProtocol protocol, Certified trusted, String... options) {
    List<String> command = new ArrayList<>(List.of(Prerequisites.program("kdig"), "@127.0.0.1"));
    command.addAll(List.of("-p", "" + server.port(protocol), "+timeout=20", "+retry=0"));
    command.addAll(List.of("+tls-ca=" + trusted.authority(), "+tls-hostname=" + Certified.NAME));
    command.addAll(List.of(options));
    command.addAll(List.of("host.example", "A"));
    Command.Output output = Command.run(new ProcessBuilder(command));
    return output.out() + output.err();
  }
}
