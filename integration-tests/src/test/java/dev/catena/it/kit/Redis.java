package dev.catena.it.kit;

import static org.assertj.core.api.Assertions.assertThat;

import com.github.benmanes.caffeine.cache.Ticker;
import dev.catena.config.Settings;
import dev.catena.server.ServerSettings;
import dev.catena.server.shared.StoreSettings;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/** A redis-server of a test's own, on loopback. It saves only when told to. */
public final class Redis implements AutoCloseable {
  private static final int SLOTS = 16_384;

  private final Path folder;
  private final int port = Ports.free();
  private final List<String> command = new ArrayList<>();
  private Spawned process;

  public Redis(Path parent, String... options) throws Exception {
    folder = Files.createTempDirectory(parent, "redis");
    command.add(Prerequisites.program("redis-server"));
    command.addAll(List.of("--bind", "127.0.0.1", "--port", "" + port, "--save", ""));
    command.addAll(List.of("--dir", folder.toString()));
    command.addAll(List.of(options));
    process = start();
  }

  /** Starts the nodes of a cluster, and adds each to the list for the caller to close. */
  public static void cluster(Path parent, int size, List<Redis> nodes) throws Exception {
    String firstBus = "" + Ports.free();
    for (int i = 0; i < size; i++) {
      String bus = i == 0 ? firstBus : "" + Ports.free();
      Redis node = new Redis(parent, "--cluster-enabled", "yes", "--cluster-port", bus);
      nodes.add(node);
      node.run("cluster", "set-config-epoch", "" + (i + 1));
      node.run(
          "cluster", "addslotsrange", "" + SLOTS * i / size, "" + (SLOTS * (i + 1) / size - 1));
      node.run("cluster", "meet", "127.0.0.1", "" + nodes.getFirst().port, firstBus);
    }
    for (Redis node : nodes) {
      Eventually.holds(
          "the cluster has formed", () -> node.run("cluster", "info").contains("cluster_state:ok"));
    }
  }

  public String url() {
    return "redis://127.0.0.1:" + port;
  }

  /**
   * Starts a server on this store. Unless the settings differ, no busy machine is too slow for it.
   */
  public Served replica(Settings settings, Ticker ticker) throws Exception {
    Settings sharing =
        Settings.DEFAULTS
            .withText(StoreSettings.SHARED_CACHE, url())
            .withText(StoreSettings.TIMEOUT, "5s")
            .withText(ServerSettings.ADMIN, "127.0.0.1:0");
    Served replica = new Served(settings.over(sharing), ticker);
    Eventually.holds("the replica is connected", () -> isUsedBy(replica));
    return replica;
  }

  public static boolean isUsedBy(Served replica) throws IOException {
    return replica.metrics().contains("catena_shared_cache_up 1.0");
  }

  /** Runs one command, and returns the lines of its result. */
  public List<String> run(String... words) {
    Stream<String> client = Stream.of(Prerequisites.program("redis-cli"), "-p", "" + port);
    Command.Output output =
        Command.run(Stream.concat(client, Stream.of(words)).toArray(String[]::new));
    assertThat(output.status()).as(output.err()).isZero();
    return output.out().lines().filter(line -> !line.isEmpty()).toList();
  }

  /** Returns the keys that end so, as in {@code 1:www.example.} for that name's A records. */
  public List<String> keys(String end) {
    return run("keys", "catena:*:" + end);
  }

  /** Waits for a write, and returns its key. */
  public String await(String end) throws Exception {
    Eventually.holds(end + " is stored", () -> !keys(end).isEmpty());
    return keys(end).getFirst();
  }

  /** Sends a signal such as STOP or CONT. */
  public void signal(String name) {
    Command.Output output =
        Command.run("sh", "-c", "kill -" + name + " " + process.process().pid());
    assertThat(output.status()).isZero();
  }

  public void kill() {
    process.kill();
  }

  /** Starts it again after {@link #kill}, with what it last saved. */
  public void restart() throws Exception {
    process = start();
  }

  @Override
  public void close() {
    kill();
  }

  private Spawned start() throws Exception {
    Spawned started = Spawned.start(folder, command);
    Eventually.holds(
        "redis-server is ready",
        () -> {
          assertThat(started.process().isAlive()).as(started.output()).isTrue();
          return started.output().contains("Ready to accept connections");
        });
    return started;
  }
}
