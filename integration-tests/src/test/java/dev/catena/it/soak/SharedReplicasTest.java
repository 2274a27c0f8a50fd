package dev.catena.it.soak;

import static org.assertj.core.api.Assertions.assertThat;

import dev.catena.it.kit.Hierarchy;
import dev.catena.it.kit.Numbered;
import dev.catena.it.kit.Ports;
import dev.catena.it.kit.Prerequisites;
import dev.catena.it.kit.Redis;
import dev.catena.it.kit.Served;
import dev.catena.it.kit.Spawned;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.xbill.DNS.Type;

/**
 * Three iterating replicas behind dnsdist, against one server. Queries go round robin, which is the
 * worst for their caches. With {@code -Dfleet.zones=N} the load is larger, and other fleets are
 * measured too.
 */
class SharedReplicasTest {
  private static final int ZONES = Integer.getInteger("fleet.zones", 60);
  private static final int HOSTS_PER_ZONE = 4;
  private static final int QUERIES_PER_HOST = 5;
  private static final int CLIENTS = 4;

  private final List<Redis> nodes = new ArrayList<>();
  @TempDir Path folder;

  @AfterEach
  void stopTheStore() {
    nodes.forEach(Redis::close);
  }

  @Test
  void replicasOnOneStoreAskLittleMoreThanOneServer() throws Exception {
    Prerequisites.program("dnsdist");
    nodes.add(new Redis(folder));
    List<Redis> cluster = new ArrayList<>();
    try (Hierarchy zones = zones()) {
      int single = upstreamQueries("alone", zones, 1, () -> alone(zones));
      assertThat(upstreamQueries("one store", zones, 3, () -> sharing(zones, nodes.getFirst())))
          .isLessThanOrEqualTo(single * 12 / 10);

      Redis.cluster(folder, 3, cluster);
      assertThat(upstreamQueries("a cluster", zones, 3, () -> sharing(zones, cluster.getFirst())))
          .isLessThanOrEqualTo(single * 12 / 10);
      assertThat(cluster).allMatch(node -> !node.keys("1:*").isEmpty());

      if (System.getProperty("fleet.zones") != null) {
        upstreamQueries("no store", zones, 3, () -> alone(zones));
        upstreamQueries("no store", zones, 10, () -> alone(zones));
        nodes.getFirst().run("flushall");
        upstreamQueries("one store", zones, 10, () -> sharing(zones, nodes.getFirst()));
      }
    } finally {
      nodes.addAll(cluster);
    }
  }

  private static Served alone(Hierarchy zones) {
    return new Served(zones.settings(), System::nanoTime);
  }

  private static Served sharing(Hierarchy zones, Redis store) throws Exception {
    return store.replica(zones.settings(), System::nanoTime);
  }

  private int upstreamQueries(String kind, Hierarchy zones, int size, Callable<Served> replica)
      throws Exception {
    List<Served> replicas = new ArrayList<>();
    try {
      while (replicas.size() < size) {
        replicas.add(replica.call());
      }
      Stub front = new Stub(Ports.free());
      try (Spawned balancer = dnsdist(front.port(), replicas)) {
        balancer.awaitPort(front.port());
        load(front);
      }
    } finally {
      replicas.forEach(Served::close);
    }
    int count = zones.takeRequests().size();
    System.out.printf("%2d of Catena, %-10s %6d upstream queries%n", size, kind + ":", count);
    return count;
  }

  /** Popular hosts come first, as in real traffic, where replicas miss them at the same time. */
  private static void load(Stub front) throws Exception {
    int hosts = ZONES * HOSTS_PER_ZONE;
    List<Callable<List<String>>> queries =
        new Random(1)
            .doubles((long) hosts * QUERIES_PER_HOST)
            .mapToInt(draw -> (int) (hosts * draw * draw))
            .<Callable<List<String>>>mapToObj(host -> () -> ask(front, host))
            .toList();
    try (ExecutorService clients = Executors.newFixedThreadPool(CLIENTS)) {
      for (Future<List<String>> answer : clients.invokeAll(queries)) {
        answer.get();
      }
    }
  }

  private static List<String> ask(Stub front, int host) throws IOException {
    String name = "h" + host + ".z" + host % ZONES + ".example";
    List<String> data = Stub.data(front.ask(name, Type.A, Duration.ofSeconds(20)));
    assertThat(data).containsExactly(Numbered.address(host));
    return data;
  }

  private Spawned dnsdist(int port, List<Served> replicas) throws IOException {
    StringBuilder text =
        new StringBuilder(
            "setSecurityPollSuffix('') setServerPolicy(roundrobin) setUDPTimeout(12)\n");
    text.append("setLocal('127.0.0.1:%d')\n".formatted(port));
    for (Served replica : replicas) {
      text.append("newServer('127.0.0.1:%d'):setUp()\n".formatted(replica.address().getPort()));
    }
    String file = Files.writeString(folder.resolve("dnsdist.conf"), text).toString();
    return Spawned.start(
        folder, Prerequisites.program("dnsdist"), "--supervised", "--disable-syslog", "-C", file);
  }

  /** One server stands in for those of all the zones below example. */
  private static Hierarchy zones() throws IOException {
    List<String> cuts = new ArrayList<>(List.of("@ NS ns", "ns A 127.62.0.2"));
    for (int i = 0; i < ZONES; i++) {
      cuts.add("z%d NS ns.z%1$d\nns.z%1$d A 127.62.0.3".formatted(i));
    }
    Hierarchy zones =
        Hierarchy.of(
            Hierarchy.zone(
                "127.62.0.1",
                ".",
                "@ NS ns",
                "ns A 127.62.0.1",
                "example NS ns.example.",
                "ns.example. A 127.62.0.2"),
            Hierarchy.zone("127.62.0.2", "example.", cuts.toArray(String[]::new)),
            Hierarchy.zone("127.62.0.3", "z0.example.", "@ NS ns", "ns A 127.62.0.3"));
    zones.behave("127.62.0.3", (request, normal) -> request.send(Numbered.reply(request)));
    return zones;
  }
}
