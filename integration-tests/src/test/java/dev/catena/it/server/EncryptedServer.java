package dev.catena.it.server;

import dev.catena.config.Settings;
import dev.catena.engine.EngineSettings;
import dev.catena.it.kit.Certified;
import dev.catena.it.kit.Eventually;
import dev.catena.it.kit.FakeTicker;
import dev.catena.it.kit.Hierarchy;
import dev.catena.it.kit.Served;
import dev.catena.server.ServerSettings;
import dev.catena.server.listen.ClientProtocol;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.CountDownLatch;
import javax.net.ssl.SSLParameters;
import javax.net.ssl.SSLSocket;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.io.TempDir;
import org.xbill.DNS.Flags;

/** For each test, a server on every protocol. Names under slow.example wait for {@link #gate}. */
abstract class EncryptedServer {
  static final String HOST = "192.0.2.1";

  private static final String ROOT = "127.53.8.1";

  final CountDownLatch gate = new CountDownLatch(1);
  @TempDir Path folder;
  Certified certified;
  Settings settings;
  Served server;
  private Hierarchy network;

  @BeforeEach
  void start() throws Exception {
    network =
        Hierarchy.of(
            Hierarchy.zone(
                ROOT,
                ".",
                "@ NS a.root-servers.net.",
                "a.root-servers.net. A " + ROOT,
                "host.example. 600 A " + HOST,
                "*.slow.example. A " + HOST));
    network.behave(
        ROOT,
        (request, normal) -> {
          if (normal.getQuestion().getName().toString().endsWith("slow.example.")) {
            gate.await();
          }
          normal.getHeader().setFlag(Flags.RA);
          request.send(normal);
        });
    certified = Certified.in(folder);
    settings =
        certified
            .over(Settings.DEFAULTS)
            .withText(EngineSettings.FORWARD, ROOT + ":" + network.port())
            .withText(EngineSettings.TIMEOUT, "1m")
            .withText(ServerSettings.ADMIN, "0")
            .withText(ServerSettings.IDLE_TIMEOUT, "1m")
            .withText(ServerSettings.LISTEN, List.of("0", "tls://:0", "https://:0", "quic://:0"));
    server = new Served(settings, new FakeTicker());
  }

  @AfterEach
  void stop() throws IOException {
    gate.countDown();
    server.close();
    network.close();
  }

  SSLSocket connect(ClientProtocol protocol, String... applications) throws Exception {
    SSLSocket socket =
        (SSLSocket)
            certified.client().getSocketFactory().createSocket("127.0.0.1", server.port(protocol));
    SSLParameters parameters = socket.getSSLParameters();
    parameters.setApplicationProtocols(applications);
    socket.setSSLParameters(parameters);
    socket.setSoTimeout(30_000);
    return socket;
  }

  void awaitMetric(String series, int value) throws Exception {
    String line = "catena_server_" + series + " " + value + ".0";
    Eventually.holds(line, () -> server.metrics().contains(line));
  }

  void awaitRejections(String reason, int count) throws Exception {
    awaitMetric("rejected_total{reason=\"" + reason + "\"}", count);
  }
}
