package dev.catena.it.library;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.catena.it.kit.Eventually;
import dev.catena.it.kit.Ports;
import dev.catena.it.kit.Prerequisites;
import dev.catena.it.kit.Project;
import dev.catena.it.kit.Spawned;
import java.io.IOException;
import java.io.InputStream;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The example application as a fat jar, with the starter and no agent. */
class SpringBootTest {
  @ParameterizedTest
  @ValueSource(ints = {3, 4})
  void everyClientUsesCatenaAndTheActuatorShowsIt(int boot, @TempDir Path folder) throws Exception {
    Path jar = Project.ROOT.resolve("integration-tests/spring-boot-" + boot + "/target/app.jar");
    Prerequisites.require(Files.exists(jar), "a build with -Dquick makes no fat jars");
    int port = Ports.free();
    try (Shop shop = new Shop();
        Spawned app =
            Spawned.start(
                folder,
                Jvm.command(
                    shop.jvmOptions(), "-jar", jar + "", "--server.port=" + port, shop.url()))) {
      Eventually.holds(
          "the application has fetched the page",
          () -> !app.process().isAlive() || app.output().matches("(?s).*InetAddress: .*\\R"));
      assertThat(app.output().lines())
          .contains(
              "Catena: web.shop.example [" + Shop.WEB + "]",
              "RestClient: " + Shop.PAGE,
              "WebClient: " + Shop.PAGE,
              "WebClient.create: " + Shop.PAGE,
              "InetAddress: web.shop.example/" + Shop.WEB);
      assertThat(actuator(port, "health"))
          .containsPattern("\"catena\":\\{[^}]*\"behindInetAddress\":true")
          .doesNotContain("DOWN");
      assertThat(actuator(port, "metrics/catena.lookups?tag=outcome:found"))
          .containsPattern("\"COUNT\",\"value\":([3-9]|\\d\\d)");
    }
  }

  private static String actuator(int port, String path) throws IOException {
    try (InputStream in =
        URI.create("http://127.0.0.1:" + port + "/actuator/" + path).toURL().openStream()) {
      return new String(in.readAllBytes(), UTF_8);
    }
  }
}
