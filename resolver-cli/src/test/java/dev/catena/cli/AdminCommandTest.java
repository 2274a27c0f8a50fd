package dev.catena.cli;

import static org.assertj.core.api.Assertions.assertThat;

import dev.catena.config.Settings;
import dev.catena.engine.EngineSettings;
import dev.catena.server.Server;
import dev.catena.server.ServerSettings;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** {@code stats} and {@code cache}, against a server that forwards to one with local zones. */
class AdminCommandTest {
  @TempDir private Path folder;
  private Server upstream;
  private Server server;
  private String admin;

  @BeforeEach
  void start() throws IOException {
    Settings anyPort = Settings.DEFAULTS.withText(ServerSettings.LISTEN, "0");
    upstream = start(anyPort.withText(EngineSettings.ZONE_DIR, Run.EXAMPLE));
    server =
        start(
            anyPort
                .withText(EngineSettings.FORWARD, upstream.addresses().getFirst().toString())
                .withText(ServerSettings.ADMIN, "0")
                .withText(ServerSettings.TOP_NAMES, "true")
                .withText(ServerSettings.ADMIN_TOKEN_FILE, write("token", "secret")));
    admin = "" + server.adminAddress().orElseThrow().getPort();
    write("catena.toml", "admin = '0.0.0.0:" + admin + "'\nadmin-token-file = 'token'");
    for (String question : List.of("n.x.example A6", "n.x.example A6", "a\\027&b.x.example A")) {
      Run.of(("lookup " + question + " @" + server.addresses().getFirst()).split(" ", -1));
    }
  }

  @AfterEach
  void stop() {
    server.close();
    upstream.close();
  }

  @Test
  void showsAndFlushesTheCache() {
    assertThat(run("cache", "show", "N.x.example").lines())
        .containsExactly("n.x.example. 3600 A6 64 ::1234:5678:9abc:def0 subnet-1.ip6.x.example.");
    assertThat(run("cache", "show").lines()).contains("; a\\027&b.x.example. 300 A no-such-name");

    assertThat(run("cache", "flush", "a\\027&b.x.example").lines()).containsExactly("flushed 1");
    assertThat(run("cache", "show", "--subtree", "ip6.x.example").lines()).hasSize(3);
    assertThat(run("cache", "flush").status()).isEqualTo(2);
    assertThat(run("cache", "flush", "--subtree", ".", "--json").out()).startsWith("{\"flushed\":");
    assertThat(run("cache", "show")).isEqualTo(new Run(1, "", "catena: nothing is cached there\n"));
  }

  @Test
  void showsTheFigures() throws IOException {
    assertThat(run("stats").out())
        .contains(
            "queries       3, ",
            "hit rate      33.3%",
            "replies       NOERROR 2, NXDOMAIN 1",
            "forwarders    " + upstream.addresses().getFirst() + " for . is up, ",
            "most asked    2 n.x.example.",
            "              1 a\\027&b.x.example.");
    assertThat(run("stats", "--json").json()).containsEntry("/protocols/udp", "3");
  }

  @Test
  void saysWhyItCannot() throws IOException {
    Run without = Run.of("stats", "--admin", "http://127.0.0.1:" + admin + "/");
    Run wrong = run("cache", "flush", "a", "--admin-token-file", write("other", "guess"));
    server.close();
    Run stopped = run("stats");

    assertThat(List.of(without.status(), wrong.status(), stopped.status()))
        .containsExactly(2, 2, 3);
    assertThat(without.err()).contains("needs a token");
    assertThat(wrong.err()).contains("has another token");
    assertThat(stopped.err())
        .hasLineCount(1)
        .contains("no admin port of Catena at 127.0.0.1:" + admin);
  }

  private static Server start(Settings settings) {
    return Server.start(() -> settings, () -> 0, notice -> {});
  }

  private String write(String file, String text) throws IOException {
    return Files.writeString(folder.resolve(file), text).toString();
  }

  private Run run(String... words) {
    List<String> all = new ArrayList<>(List.of(words));
    all.addAll(List.of("--config", folder.resolve("catena.toml").toString()));
    return Run.of(all, new byte[0]);
  }
}
