package dev.catena.it.forward;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.catena.cache.Denial;
import dev.catena.config.Settings;
import dev.catena.engine.EngineSettings;
import dev.catena.host.Family;
import dev.catena.it.kit.Client;
import dev.catena.it.kit.Eventually;
import dev.catena.it.kit.FakeServer;
import dev.catena.it.kit.Hierarchy;
import dev.catena.it.kit.Numbered;
import dev.catena.it.kit.Request;
import dev.catena.it.kit.Together;
import dev.catena.lookup.LookupFailure;
import dev.catena.wire.Addresses;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.xbill.DNS.ExtendedErrorCodeOption;
import org.xbill.DNS.Flags;
import org.xbill.DNS.Message;
import org.xbill.DNS.OPTRecord;
import org.xbill.DNS.Rcode;
import org.xbill.DNS.Section;
import org.xbill.DNS.Type;

/** Routing, failover and health, in clear text. */
class ForwardingTest {
  private final List<AutoCloseable> opened = new ArrayList<>();
  private final List<Request> seen = new CopyOnWriteArrayList<>();

  @AfterEach
  void close() throws Exception {
    for (AutoCloseable each : opened.reversed()) {
      each.close();
    }
  }

  @Test
  void theLongestZoneWins() throws Exception {
    Client client =
        client(
            "a.corp.example=" + saying("192.0.2.3"),
            saying("192.0.2.1"),
            "Corp.Example=" + saying("192.0.2.2"));
    assertThat(client.data("xcorp.example", Type.A)).containsExactly("192.0.2.1");
    assertThat(client.data("corp.example", Type.A)).containsExactly("192.0.2.2");
    assertThat(client.data("b.corp.example", Type.A)).containsExactly("192.0.2.2");
    assertThat(client.data("b.A.corp.example", Type.A)).containsExactly("192.0.2.3");
  }

  @Test
  void asksOnceWithRecursionDesiredAndCaches() throws Exception {
    Client client = client(watched(request -> request.send(Numbered.reply(request))));
    client.data("h1.deep.example", Type.A);
    seen.forEach(request -> assertThat(request.question()).isEqualTo("h1.deep.example. A"));
    assertThat(seen.getFirst().message().getHeader().getFlag(Flags.RD)).isTrue();
    assertThat(seen.getFirst().message().getHeader().getFlag(Flags.CD)).isFalse();
    assertThat(client.ask("h1.deep.example", Type.A).origin()).hasToString("CACHE");
  }

  @Test
  void followsA6ChainsAcrossForwardersAndTheIterator() throws Exception {
    Hierarchy zones =
        keep(
            Hierarchy.of(
                Hierarchy.zone(
                    "127.0.0.2", ".", "@ NS a.root-servers.net.", "isp.net. A6 0 2001:db8::"),
                Hierarchy.zone(
                    "127.0.0.3",
                    "corp.example.",
                    "@ NS ns",
                    "www A6 64 ::1 lan",
                    "lan A6 48 0:0:0:7:: isp.net.")));
    Settings settings =
        Forwarding.to("corp.example=127.0.0.3:" + zones.port()).over(zones.settings());
    assertThat(keep(new Client(settings)).addresses("www.corp.example", Family.IPV6))
        .containsExactly("2001:db8:0:7::1");
  }

  @Test
  void keepsADenialWhoseSoaLiesAboveTheForwardZone() throws Exception {
    String server =
        server(
            request -> {
              Message reply = request.blank(Rcode.NXDOMAIN);
              reply.addRecord(
                  Request.record("example. 90 SOA a. b. 1 1 1 1 60"), Section.AUTHORITY);
              request.send(reply);
            });
    Client client = client("corp.example=" + server);
    Denial denial = (Denial) client.ask("x.corp.example", Type.A).outcome();
    assertThat(denial.lifetime().ttl(client.engine.now())).isEqualTo(60);
  }

  @Test
  void takesAReplyThatComesAfterTheRetries() throws Exception {
    CountDownLatch tries = new CountDownLatch(3);
    AtomicBoolean first = new AtomicBoolean(true);
    Client client =
        client(
            server(
                request -> {
                  tries.countDown();
                  if (first.getAndSet(false)) {
                    tries.await();
                    request.send(Numbered.reply(request));
                  }
                }));
    assertThat(client.data("h1.example", Type.A)).containsExactly("10.0.0.1");
  }

  @Test
  void sparesADeadServerUntilACheckFindsItBack() throws Exception {
    AtomicBoolean alive = new AtomicBoolean();
    String first =
        watched(
            request -> {
              if (alive.get()) {
                request.send(Numbered.reply(request, "192.0.2.1"));
              }
            });
    Client client = client(first, saying("192.0.2.2"));
    for (int i = 0; i < 50; i++) {
      assertThat(client.data("h" + i + ".example", Type.A)).containsExactly("192.0.2.2");
    }
    assertThat(seen.stream().map(Request::question).distinct()).hasSizeBetween(1, 5);

    alive.set(true);
    client.ticker.advanceSeconds(1);
    AtomicInteger number = new AtomicInteger(50);
    for (int i = 0; i < 5; i++) {
      Eventually.holds(
          "the first server is used again",
          () ->
              client
                  .data("h" + number.incrementAndGet() + ".example", Type.A)
                  .contains("192.0.2.1"));
    }
  }

  @Test
  void passesOverErrorsReferralsAndEmptyReplies() throws Exception {
    String referring =
        server(
            request -> {
              Message reply = request.blank(Rcode.NOERROR);
              reply.getHeader().unsetFlag(Flags.AA);
              reply.addRecord(Request.record("example. 60 NS ns.example."), Section.AUTHORITY);
              request.send(reply);
            });
    String shrugging =
        server(
            request -> {
              Message reply = request.blank(Rcode.NOERROR);
              reply.getHeader().unsetFlag(Flags.AA);
              request.send(reply);
            });
    Client client =
        client(
            failing(Rcode.SERVFAIL),
            failing(Rcode.REFUSED),
            referring,
            shrugging,
            saying("192.0.2.5"));
    assertThat(client.data("www.example", Type.A)).containsExactly("192.0.2.5");
  }

  @Test
  void passesOnTheUpstreamsExtendedErrorAsPlainText() throws Exception {
    String server =
        server(
            request -> {
              Message reply = request.blank(Rcode.SERVFAIL);
              reply.removeAllRecords(Section.ADDITIONAL);
              ExtendedErrorCodeOption error = new ExtendedErrorCodeOption(7, "too\nold");
              reply.addRecord(new OPTRecord(1232, 0, 0, 0, error), Section.ADDITIONAL);
              request.send(reply);
            });
    Client client = client(failing(Rcode.REFUSED), server);
    assertThatThrownBy(() -> client.data("www.example", Type.A))
        .hasMessageContainingAll("REFUSED", server + ": SERVFAIL, extended error 7 'too")
        .hasMessageNotContaining("\n")
        .isInstanceOfSatisfying(
            LookupFailure.class, failure -> assertThat(failure.extendedError()).isEqualTo(7));
  }

  @Test
  void aServerKnownToBeDeadDoesNotHoldUpAnothersError() throws Exception {
    String picky =
        server(
            request ->
                request.send(
                    Numbered.of(request) == 0
                        ? request.blank(Rcode.SERVFAIL)
                        : Numbered.reply(request)));
    Client client = client(server(request -> {}), picky);
    client.data("h1.example", Type.A);
    assertThatThrownBy(() -> client.data("h0.example", Type.A))
        .hasMessageContaining("SERVFAIL")
        .hasMessageNotContaining("deadline");
  }

  @Test
  void failsAtOnceWhileEveryServerIsLongSilent() throws Exception {
    String silent = server(request -> {});
    Client client = keep(new Client(Forwarding.to(silent).withText(EngineSettings.TIMEOUT, "1s")));
    AtomicInteger number = new AtomicInteger();
    Eventually.holds(
        "the server counts as down",
        () -> {
          client.ticker.advanceSeconds(5);
          return Together.run(20, i -> () -> complaint(client, number.incrementAndGet())).stream()
              .anyMatch(message -> message.endsWith("(" + silent + ": long silent)"));
        });
  }

  @Test
  void aFloodOfNamesThatHangDoesNotCutOffTheOthers() throws Exception {
    String server =
        server(
            request -> {
              if (request.type() == Type.SOA) {
                request.send(request.blank(Rcode.REFUSED));
              } else if (Numbered.of(request) >= 1000) {
                request.send(Numbered.reply(request));
              }
            });
    Client client = keep(new Client(Forwarding.to(server), "timeout=1s"));
    Together.run(30, i -> () -> complaint(client, i));
    client.ticker.advanceSeconds(10);
    Together.run(30, i -> () -> complaint(client, 30 + i));
    // The clock now stands still, so a server that counted as down would stay so.
    AtomicInteger number = new AtomicInteger(1000);
    Eventually.holds(
        "a name resolves", () -> complaint(client, number.getAndIncrement()).startsWith("[10."));
  }

  @Test
  void turnsToTcpWhenUdpIsLost() throws Exception {
    String server =
        server(
            request -> {
              if (request.tcp()) {
                request.send(Numbered.reply(request));
              }
            });
    assertThat(client(server).data("h1.example", Type.A)).containsExactly("10.0.0.1");
  }

  @Test
  void tcpOnlySharesOneConnectionAndTakesRepliesInAnyOrder() throws Exception {
    CountDownLatch all = new CountDownLatch(40);
    String server =
        watched(
            request -> {
              all.countDown();
              all.await();
              request.send(Numbered.reply(request));
            });
    Client client = client("tcp://" + server);
    List<List<String>> answers =
        Together.run(40, i -> () -> client.data("h" + i + ".example", Type.A));
    for (int i = 0; i < answers.size(); i++) {
      assertThat(answers.get(i)).containsExactly(Numbered.address(i));
    }
    assertThat(seen).allMatch(Request::tcp);
    assertThat(seen.stream().map(Request::client).distinct()).hasSize(1);
  }

  @Test
  void leavesAConnectionThatHasGoneQuiet() throws Exception {
    String server =
        watched(
            request -> {
              if (Numbered.of(request) == 1 || !request.client().equals(seen.getFirst().client())) {
                request.send(Numbered.reply(request));
              }
            });
    Client client = client("tcp://" + server);
    assertThat(client.data("h1.example", Type.A)).containsExactly("10.0.0.1");
    assertThat(client.data("h2.example", Type.A)).containsExactly("10.0.0.2");
  }

  private static String complaint(Client client, int number) {
    try {
      return client.data("h" + number + ".example", Type.A).toString();
    } catch (LookupFailure failure) {
      return failure.getMessage();
    }
  }

  private Client client(String... rules) {
    return keep(new Client(Forwarding.to(rules)));
  }

  private String saying(String address) {
    return server(request -> request.send(Numbered.reply(request, address)));
  }

  private String failing(int rcode) {
    return server(request -> request.send(request.blank(rcode)));
  }

  private String watched(FakeServer.Handler handler) {
    return server(
        request -> {
          seen.add(request);
          handler.handle(request);
        });
  }

  private String server(FakeServer.Handler handler) {
    return Addresses.text(keep(FakeServer.start(handler)).address());
  }

  private <T extends AutoCloseable> T keep(T resource) {
    opened.add(resource);
    return resource;
  }
}
