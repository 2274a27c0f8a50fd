package dev.catena.it.soak;

import static org.assertj.core.api.Assertions.assertThat;

import dev.catena.config.Settings;
import dev.catena.engine.EngineSettings;
import dev.catena.it.kit.Eventually;
import dev.catena.it.kit.FakeServer;
import dev.catena.it.kit.Numbered;
import dev.catena.it.kit.Redis;
import dev.catena.it.kit.Served;
import dev.catena.server.shared.StoreSettings;
import dev.catena.wire.Addresses;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.xbill.DNS.Type;

/** The shared cache is paused, killed and restarted while every query is a local miss. */
class StoreFaultsTest {
  private static final int RATE = 250;
  private static final Duration PATIENCE = Duration.ofSeconds(20);

  @TempDir Path folder;

  @Test
  void noQueryIsLostAndNoneIsWrong() throws Exception {
    try (Redis redis = new Redis(folder);
        FakeServer upstream = FakeServer.start(request -> request.send(Numbered.reply(request)));
        Served first = redis.replica(settings(upstream), System::nanoTime);
        Served second = redis.replica(settings(upstream), System::nanoTime)) {
      Load load = new Load("names", RATE, Duration.ofSeconds(100), i -> ask(i, first, second));
      try (load) {
        awaitHits(second);
        redis.signal("STOP");
        checkThatTheStoreIsLeftAlone(second, load);
        redis.signal("CONT");
        awaitHits(second);
        redis.kill();
        checkThatTheStoreIsLeftAlone(second, load);
        redis.restart();
        awaitHits(second);
      }
      System.out.println(load);
      assertThat(load.examples()).isEmpty();
    }
  }

  private static Settings settings(FakeServer upstream) {
    return Settings.DEFAULTS
        .withText(EngineSettings.FORWARD, Addresses.text(upstream.address()))
        .withText(StoreSettings.TIMEOUT, StoreSettings.TIMEOUT.defaults());
  }

  /** Each query is sent once, with no retry. */
  private static void ask(int number, Served... replicas) throws IOException {
    for (Served replica : replicas) {
      Stub stub = new Stub(replica.address().getPort());
      assertThat(Stub.data(stub.ask("h" + number + ".example", Type.A, PATIENCE)))
          .isEqualTo(List.of(Numbered.address(number)));
    }
  }

  private static void awaitHits(Served replica) throws Exception {
    double before = reads(replica, "hit");
    Eventually.holds("the store answers", () -> reads(replica, "hit") > before + 50);
  }

  private static void checkThatTheStoreIsLeftAlone(Served replica, Load load) throws Exception {
    Eventually.holds(
        "many queries pass with no read failing",
        () -> {
          double failures = reads(replica, "failure");
          int answered = load.right.get();
          Eventually.holds("queries are answered", () -> load.right.get() > answered + 50);
          return reads(replica, "failure") == failures;
        });
    assertThat(Redis.isUsedBy(replica)).isFalse();
  }

  private static double reads(Served replica, String result) throws IOException {
    String name = "catena_shared_cache_reads_total{result=\"" + result + "\"} ";
    return replica.metrics().stream()
        .filter(line -> line.startsWith(name))
        .mapToDouble(line -> Double.parseDouble(line.substring(name.length())))
        .sum();
  }
}
