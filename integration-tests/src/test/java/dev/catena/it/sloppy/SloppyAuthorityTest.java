package dev.catena.it.sloppy;

import static dev.catena.it.kit.Client.failureOf;
import static dev.catena.it.kit.Request.record;
import static org.assertj.core.api.Assertions.assertThat;

import dev.catena.cache.ServerHealth;
import dev.catena.it.kit.Client;
import dev.catena.lookup.Statistics;
import dev.catena.server.EpollUdp;
import dev.catena.transport.JdkUdp;
import dev.catena.transport.Udp;
import java.net.InetSocketAddress;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.atomic.AtomicBoolean;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.xbill.DNS.Flags;
import org.xbill.DNS.Message;
import org.xbill.DNS.Rcode;
import org.xbill.DNS.Section;
import org.xbill.DNS.Type;

/** Authorities that are slow, deaf to a type, or careless with their denials. */
class SloppyAuthorityTest extends OneSite {
  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void aResponseToTheFirstTryCountsAfterTheOthers(boolean epoll) throws Exception {
    try (Udp udp = epoll ? EpollUdp.orFallback() : new JdkUdp();
        Client own = new Client(udp, servers.settings(), "timeout=60s")) {
      own.ask("site", Type.SOA);
      CountDownLatch tries = new CountDownLatch(3);
      AtomicBoolean first = new AtomicBoolean(true);
      servers.behave(
          SITE,
          (request, normal) -> {
            tries.countDown();
            if (first.getAndSet(false)) {
              tries.await();
              request.send(normal);
            }
          });
      assertThat(own.data("www.site", Type.A)).containsExactly("192.0.2.1");
    }
  }

  @Test
  void aTypeThatIsIgnoredLeavesTheOthersAlone() throws Exception {
    servers.put(site("a.b MX 1 www"));
    client.ask("www.site", Type.A);
    ServerHealth health =
        client.engine.caches().servers().health(new InetSocketAddress(SITE, servers.port()));
    for (int i = 0; i < 12; i++) {
      health.missed(Type.HTTPS, 0);
      health.missed(Type.A, 0);
    }
    client.ticker.advanceSeconds(5);
    assertThat(health.admits(Type.HTTPS)).isTrue(); // This second's one probe.

    assertThat(failureOf(() -> client.ask("www.site", Type.HTTPS))).hasMessageContaining("silent");
    assertThat(client.data("a.b.site", Type.MX)).containsExactly("1 www.site.");
  }

  @ParameterizedTest
  @CsvSource({
    "false, ''",
    "true, site. 60 NS ns.site.",
    "true, other. 60 NS ns.other.",
    "true, other.site. 60 NS ns.site.",
    "true, other. 60 SOA a. b. 1 1 1 1 60; other. 60 NS ns.other.",
    "false, site. 60 SOA a. b. 1 1 1 1 60; site. 60 NS ns.site.",
  })
  void anOddEmptyResponseIsADenial(boolean authoritative, String authority) throws Exception {
    servers.behave(
        SITE,
        (request, normal) -> {
          Message empty = request.blank(Rcode.NOERROR);
          if (!authoritative) {
            empty.getHeader().unsetFlag(Flags.AA);
          }
          for (String line : authority.isEmpty() ? new String[0] : authority.split("; ", -1)) {
            empty.addRecord(record(line), Section.AUTHORITY);
          }
          request.send(empty);
        });
    assertThat(Statistics.Outcome.of(client.ask("www.site", Type.AAAA).outcome()))
        .isEqualTo(Statistics.Outcome.NO_DATA);
  }

  @Test
  void aNameErrorWithoutAnSoaIsKeptForAMoment() throws Exception {
    servers.behave(SITE, (request, normal) -> request.send(request.blank(Rcode.NXDOMAIN)));
    assertThat(client.ttl(client.ask("absent.site", Type.A).lifetime())).isEqualTo(5);
  }
}
