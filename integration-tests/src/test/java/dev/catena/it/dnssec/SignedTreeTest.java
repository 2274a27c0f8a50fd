package dev.catena.it.dnssec;

import dev.catena.config.Setting;
import dev.catena.config.Settings;
import dev.catena.engine.EngineSettings;
import dev.catena.it.dnssec.TestZone.Signing;
import dev.catena.it.kit.Client;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Map;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.function.Consumer;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.io.TempDir;

/** Starts a {@link SignedTree} for each test, and resolvers that use it. */
abstract class SignedTreeTest {
  @TempDir Path folder;
  SignedTree tree;

  /** The questions that the servers have had, each as {@code name. TYPE}. */
  final Queue<String> asked = new ConcurrentLinkedQueue<>();

  private final Deque<AutoCloseable> opened = new ArrayDeque<>();

  @AfterEach
  void close() throws Exception {
    for (AutoCloseable each : opened) {
      each.close();
    }
  }

  void start(Signing signing, Duration validity, Consumer<SignedTree> beforeSigning)
      throws IOException {
    tree = keep(new SignedTree(signing, folder));
    beforeSigning.accept(tree);
    tree.wire =
        (request, response) -> {
          asked.add(request.question());
          return response;
        };
    tree.start(validity);
  }

  void start(Signing signing) throws IOException {
    start(signing, Duration.ofDays(400), unchanged -> {});
  }

  Settings settings(boolean forwarding) {
    Settings settings = Settings.DEFAULTS;
    Map<String, String> texts = tree.settings(forwarding);
    for (Setting<?> setting : EngineSettings.ALL) {
      settings =
          texts.containsKey(setting.name())
              ? settings.withText(setting, texts.get(setting.name()))
              : settings;
    }
    return settings;
  }

  Client iterating(String... more) {
    return keep(new Client(settings(false), more));
  }

  <T extends AutoCloseable> T keep(T resource) {
    opened.push(resource);
    return resource;
  }
}
