package dev.catena.it.soak;

import static org.assertj.core.api.Assertions.assertThat;

import dev.catena.it.kit.Eventually;
import dev.catena.it.kit.FakeServer;
import dev.catena.it.kit.Numbered;
import dev.catena.it.kit.Ports;
import dev.catena.it.kit.Prerequisites;
import dev.catena.it.kit.Project;
import dev.catena.it.kit.Spawned;
import dev.catena.wire.Addresses;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.xbill.DNS.Type;

/** The shipped dnsdist configuration, with two replicas and one of them killed under load. */
class ReplicasTest {
  private static final Duration RETRY_AFTER = Duration.ofSeconds(1);
  private static final int MOST_TRIES = 30;
  private static final int RATE = 100;

  private final AtomicInteger throughDoomed = new AtomicInteger();
  private final AtomicInteger throughSurvivor = new AtomicInteger();
  private final AtomicInteger sinceLastRetry = new AtomicInteger();
  @TempDir Path folder;

  @Test
  void everyQueryIsAnsweredWhenAReplicaIsKilled() throws Exception {
    String dnsdist = Prerequisites.program("dnsdist");
    Stub front = new Stub(Ports.free());
    int doomedPort = Ports.free();
    int survivorPort = Ports.free();
    String config = configuration(front.port(), doomedPort, survivorPort);
    try (FakeServer one = upstream(throughDoomed);
        FakeServer two = upstream(throughSurvivor);
        Spawned doomed = replica(doomedPort, one);
        Spawned survivor = replica(survivorPort, two)) {
      doomed.awaitPort(doomedPort);
      survivor.awaitPort(survivorPort);
      try (Spawned balancer =
          Spawned.start(folder, dnsdist, "--supervised", "--disable-syslog", "-C", config)) {
        balancer.awaitPort(front.port());
        Load load = new Load("queries", RATE, Duration.ofSeconds(100), i -> resolve(front, i));
        try (load) {
          Eventually.holds(
              "both replicas work", () -> throughDoomed.get() > 20 && throughSurvivor.get() > 20);
          doomed.kill();
          sinceLastRetry.set(0);
          Eventually.holds("no query needs a retry", () -> sinceLastRetry.get() > 2 * RATE);
        }
        assertThat(load.examples()).isEmpty();
        assertThat(balancer.output()).contains(doomedPort + " as 'down'");
        assertThat(Stub.data(front.askSlowly("h1.example", Type.A, Duration.ZERO)))
            .containsExactly(Numbered.address(1));
      }
    }
  }

  /** Asks as a stub resolver does: dnsdist does not resend what a dead replica was given. */
  private void resolve(Stub front, int number) throws IOException {
    for (int tries = 1; ; tries++) {
      try {
        assertThat(Stub.data(front.ask("h" + number + ".example", Type.A, RETRY_AFTER)))
            .containsExactly(Numbered.address(number));
        sinceLastRetry.incrementAndGet();
        return;
      } catch (IOException e) {
        sinceLastRetry.set(0);
        if (tries == MOST_TRIES) {
          throw e;
        }
      }
    }
  }

  private String configuration(int front, int first, int second) throws IOException {
    String text =
        Files.readString(Project.ROOT.resolve("packaging/dnsdist.conf"))
            .replaceAll("--.*", "")
            .replace("192.0.2.53:53", "127.0.0.1:" + front)
            .replace("192.0.2.11:53", "127.0.0.1:" + first)
            .replace("192.0.2.12:53", "127.0.0.1:" + second)
            .replace("192.0.2.0/24", "127.0.0.0/8");
    assertThat(text).doesNotContain("192.0.2").contains("setSecurityPollSuffix(\"\")");
    return Files.writeString(folder.resolve("dnsdist.conf"), text).toString();
  }

  private Spawned replica(int port, FakeServer upstream) throws IOException {
    String server = Addresses.text(upstream.address());
    List<String> arguments = List.of("serve", "--listen", "127.0.0.1:" + port, "--forward", server);
    return Spawned.start(folder, Spawned.cappedJvm("dev.catena.cli.Main", arguments));
  }

  private static FakeServer upstream(AtomicInteger count) {
    return FakeServer.start(
        request -> {
          count.incrementAndGet();
          request.send(Numbered.reply(request));
        });
  }
}
