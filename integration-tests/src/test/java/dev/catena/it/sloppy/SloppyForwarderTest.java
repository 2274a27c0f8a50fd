package dev.catena.it.sloppy;

import static dev.catena.it.kit.Client.failureOf;
import static dev.catena.it.kit.Request.record;
import static org.assertj.core.api.Assertions.assertThat;

import dev.catena.config.Settings;
import dev.catena.engine.EngineSettings;
import dev.catena.host.Family;
import dev.catena.it.kit.Client;
import dev.catena.it.kit.FakeServer;
import dev.catena.it.kit.Numbered;
import dev.catena.it.kit.Request;
import dev.catena.it.kit.Together;
import dev.catena.lookup.Statistics;
import dev.catena.wire.Addresses;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicBoolean;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.xbill.DNS.Flags;
import org.xbill.DNS.Message;
import org.xbill.DNS.Rcode;
import org.xbill.DNS.Section;
import org.xbill.DNS.Type;

/** Home routers and other forwarders with which glibc works. */
class SloppyForwarderTest {
  /** What a router does with a query that has EDNS. It answers any other properly. */
  enum WithEdns {
    DROPS,
    SENDS_A_BARE_HEADER,
    ECHOES_THE_QUERY_AS_REFUSED,
    ECHOES_THE_QUERY_AS_SERVFAIL,
    SAYS_BADVERS,
    CUTS_THE_ANSWER,
    COUNTS_NO_ANSWER;

    void handle(Request request) {
      byte[] query = request.message().toWire();
      Message good = Numbered.reply(request);
      if (request.message().getOPT() == null) {
        request.send(good);
        return;
      }
      byte[] wire = good.toWire();
      switch (this) {
        case DROPS -> {}
        case SENDS_A_BARE_HEADER -> request.send(asError(Arrays.copyOf(query, 12), Rcode.FORMERR));
        case ECHOES_THE_QUERY_AS_REFUSED -> request.send(asError(query, Rcode.REFUSED));
        case ECHOES_THE_QUERY_AS_SERVFAIL -> request.send(asError(query, Rcode.SERVFAIL));
        case SAYS_BADVERS -> {
          query[query.length - 6] = 1;
          request.send(asError(query, 0));
        }
        case CUTS_THE_ANSWER -> request.send(Arrays.copyOf(wire, wire.length - 13));
        case COUNTS_NO_ANSWER -> {
          wire[7] = 0;
          request.send(wire);
        }
      }
    }

    private static byte[] asError(byte[] query, int rcode) {
      query[2] |= (byte) 0x80;
      query[3] = (byte) rcode;
      return query;
    }
  }

  private final List<AutoCloseable> opened = new ArrayList<>();
  private final List<Request> seen = new CopyOnWriteArrayList<>();

  @AfterEach
  void close() throws Exception {
    for (AutoCloseable each : opened.reversed()) {
      each.close();
    }
  }

  @ParameterizedTest
  @EnumSource
  void oneThatCannotTakeEdnsIsAskedWithoutAndLaterWithItAgain(WithEdns fault) throws Exception {
    AtomicBoolean mended = new AtomicBoolean();
    Client client =
        client(
            request -> {
              if (mended.get()) {
                request.send(Numbered.reply(request));
              } else {
                fault.handle(request);
              }
            });
    assertThat(client.data("h1.example", Type.A)).containsExactly("10.0.0.1");
    assertThat(client.data("h2.example", Type.A)).containsExactly("10.0.0.2");
    assertThat(firstFor("h2.example. A").getOPT()).isNull();

    mended.set(true);
    client.ticker.advanceSeconds(30);
    client.ask("h3.example", Type.A);
    assertThat(firstFor("h3.example. A").getOPT()).isNotNull();
  }

  @Test
  void oneThatStopsTakingEdnsIsStillOfUse() throws Exception {
    Client client =
        client(
            request -> {
              if (Numbered.of(request) == 1) {
                request.send(Numbered.reply(request));
              } else {
                WithEdns.DROPS.handle(request);
              }
            });
    client.ask("h1.example", Type.A);
    assertThat(client.data("h2.example", Type.A)).containsExactly("10.0.0.2");
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void oneLossOrBareErrorDoesNotEndEdns(boolean lost) throws Exception {
    AtomicBoolean first = new AtomicBoolean(true);
    Client client =
        client(
            request -> {
              if (!first.getAndSet(false)) {
                request.send(Numbered.reply(request));
              } else if (!lost) {
                WithEdns.SENDS_A_BARE_HEADER.handle(request);
              }
            });
    client.ask("h1.example", Type.A);
    client.ask("h2.example", Type.A);
    assertThat(firstFor("h2.example. A").getOPT()).isNotNull();
  }

  @ParameterizedTest
  @EnumSource(names = {"DROPS", "SENDS_A_BARE_HEADER"})
  void validationFailsAndSaysThatItCannotCarryDnssec(WithEdns fault) {
    Client client =
        client(
            request -> {
              if (request.type() == Type.A || request.message().getOPT() != null) {
                fault.handle(request);
              } else {
                request.send(request.blank(Rcode.NOERROR));
              }
            },
            "dnssec=true");
    assertThat(failureOf(() -> client.ask("h1.example", Type.A)))
        .hasMessageContaining("cannot carry DNSSEC");
  }

  @Test
  void aTruncatedResponseMayBeABareHeader() throws Exception {
    Client client =
        client(
            request -> {
              byte[] wire = Numbered.reply(request).toWire();
              if (!request.tcp()) {
                wire = Arrays.copyOf(wire, 12);
                wire[2] |= 2;
              }
              request.send(wire);
            });
    assertThat(client.data("h1.example", Type.A)).containsExactly("10.0.0.1");
    assertThat(seen.get(1).tcp()).isTrue();
  }

  @Test
  void aBareHeaderDeniesNothing() throws Exception {
    Client client =
        client(
            request -> {
              for (int rcode : List.of(Rcode.NOERROR, Rcode.NXDOMAIN)) {
                request.send(request.blank(rcode).getHeader().toWire());
              }
              request.send(Numbered.reply(request));
            });
    assertThat(client.data("h1.example", Type.A)).containsExactly("10.0.0.1");
  }

  @ParameterizedTest
  @CsvSource({
    "false, ''",
    "false, other. 60 SOA a. b. 1 1 1 1 60",
    "true, example. 60 NS ns.example.",
    "true, . 60 NS a.root-servers.net.",
  })
  void anOddEmptyResponseIsADenial(boolean offersRecursion, String authority) throws Exception {
    Client client = client(request -> request.send(empty(request, offersRecursion, authority)));
    assertThat(client.host("h1.example", Family.IPV6).outcome())
        .isEqualTo(Statistics.Outcome.NO_DATA);
  }

  @Test
  void aReferralIsNoDenial() {
    Client client = client(request -> request.send(empty(request, false, "example. 60 NS a.")));
    assertThat(failureOf(() -> client.ask("h1.example", Type.A)))
        .hasMessageContaining("a referral");
  }

  @Test
  void oneThatIgnoresATypeStaysAliveForTheOthers() throws Exception {
    Client client =
        client(
            request -> {
              if (request.type() == Type.A) {
                request.send(Numbered.reply(request));
              }
            },
            "timeout=1s");
    Together.run(20, i -> () -> failureOf(() -> client.ask("h" + i + ".example", Type.HTTPS)));
    client.ticker.advanceSeconds(6);
    // These use up what a server that is down is still asked.
    Together.run(20, i -> () -> failureOf(() -> client.ask("h" + i + ".other", Type.HTTPS)));
    assertThat(client.data("h1.example", Type.A)).containsExactly("10.0.0.1");
  }

  private static Message empty(Request request, boolean offersRecursion, String authority) {
    Message response = request.blank(Rcode.NOERROR);
    response.getHeader().unsetFlag(Flags.AA);
    if (offersRecursion) {
      response.getHeader().setFlag(Flags.RA);
    }
    if (!authority.isEmpty()) {
      response.addRecord(record(authority), Section.AUTHORITY);
    }
    return response;
  }

  private Message firstFor(String question) {
    return seen.stream()
        .filter(r -> r.question().equals(question))
        .findFirst()
        .orElseThrow()
        .message();
  }

  private Client client(FakeServer.Handler handler, String... settings) {
    FakeServer server =
        FakeServer.start(
            request -> {
              seen.add(request);
              handler.handle(request);
            });
    opened.add(server);
    Client client =
        new Client(
            Settings.DEFAULTS
                .withText(EngineSettings.FORWARD, Addresses.text(server.address()))
                .withText(EngineSettings.TIMEOUT, "60s"),
            settings);
    opened.add(client);
    return client;
  }
}
