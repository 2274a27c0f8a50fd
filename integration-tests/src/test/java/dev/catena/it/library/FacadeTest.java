package dev.catena.it.library;

import static dev.catena.it.library.Site.failureOf;
import static dev.catena.it.library.Site.texts;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.tuple;

import dev.catena.AddressFamily;
import dev.catena.Catena;
import dev.catena.CatenaBuilder;
import dev.catena.DnssecStatus;
import dev.catena.Host;
import dev.catena.Ipv6Order;
import dev.catena.LookupException;
import dev.catena.LookupException.Reason;
import dev.catena.it.kit.FakeTicker;
import dev.catena.it.kit.Hierarchy;
import dev.catena.it.kit.Project;
import dev.catena.wire.Addresses;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import java.io.IOException;
import java.net.InetAddress;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.xbill.DNS.DClass;
import org.xbill.DNS.Lookup;
import org.xbill.DNS.Message;
import org.xbill.DNS.NSRecord;
import org.xbill.DNS.Name;
import org.xbill.DNS.Rcode;
import org.xbill.DNS.Record;
import org.xbill.DNS.Type;
import org.xbill.DNS.lookup.LookupSession;
import org.xbill.DNS.lookup.NoSuchDomainException;

/** The public API over a whole hierarchy. */
class FacadeTest {
  private static final List<String> N =
      List.of(
          "2345:c1:ca11:1:1234:5678:9abc:def0",
          "2345:d2:da11:1:1234:5678:9abc:def0",
          "2345:e:eb22:1:1234:5678:9abc:def0");

  private static Hierarchy lab;
  private final FakeTicker ticker = new FakeTicker();

  @BeforeAll
  static void startServers() throws IOException {
    lab = Hierarchy.of(Project.LAB_ZONES);
  }

  @AfterAll
  static void stopServers() throws IOException {
    lab.close();
  }

  @Test
  void givesEachAddressItsNameChainAndStatus() throws Exception {
    try (Catena catena = builder().build()) {
      Host host = catena.addresses("N.x.example");

      assertThat(texts(host)).containsExactlyInAnyOrderElementsOf(N);
      assertThat(host.isComplete()).isTrue();
      assertThat(host.canonicalName()).isEqualToIgnoringCase("n.x.example.");
      assertThat(host.inetAddresses())
          .extracting(InetAddress::getHostName)
          .containsOnly("N.x.example");
      for (Host.Address address : host.addresses()) {
        assertThat(address.dnssec()).isEqualTo(DnssecStatus.UNCHECKED);
        int next = 128;
        for (Host.Link link : address.chain()) {
          assertThat(link.toBit()).isEqualTo(next);
          next = link.fromBit();
        }
        assertThat(next).isZero();
      }
      assertThat(texts(catena.addressesAsync("n.x.example.").get())).hasSameElementsAs(N);
    }
  }

  @Test
  void ttlsCountDownExactlyOnCacheHitsAndThenTheRecordIsFetchedAgain() throws Exception {
    try (Catena catena = builder().build()) {
      Host first = catena.addresses("short-ttl.edge.example");
      lab.takeQuestions();
      for (long left = 30; left > 0; left--) {
        Host host = catena.addresses("short-ttl.edge.example");
        assertThat(host).isSameAs(first);
        assertThat(host.ttl()).hasSeconds(left);
        assertThat(host.addresses().getFirst().ttl()).hasSeconds(left);
        ticker.advanceSeconds(1);
      }
      assertThat(first.ttl()).isZero();
      assertThat(lab.takeQuestions()).doesNotContain("p-short-ttl.edge.example. A6");

      assertThat(catena.addresses("short-ttl.edge.example").ttl()).hasSeconds(30);
      assertThat(lab.takeQuestions()).contains("p-short-ttl.edge.example. A6");
    }
  }

  @Test
  void clearingTheCacheReachesFinishedResults() throws Exception {
    try (Catena catena = builder().build()) {
      catena.addresses("dual.edge.example", AddressFamily.IPV4);
      lab.takeQuestions();
      catena.clearCache();
      catena.addresses("dual.edge.example", AddressFamily.IPV4);
      assertThat(lab.takeQuestions()).contains("dual.edge.example. A");
    }
  }

  @Test
  void keepsFamiliesApart() throws Exception {
    try (Catena catena = builder().build()) {
      for (int round = 0; round < 2; round++) {
        assertThat(texts(catena.addresses("dual.edge.example", AddressFamily.IPV4)))
            .containsExactly("192.0.2.1");
        assertThat(texts(catena.addresses("dual.edge.example", AddressFamily.IPV6)))
            .containsExactly("2001:db8:1::f");
        assertThat(texts(catena.addresses("dual.edge.example")))
            .containsExactly("192.0.2.1", "2001:db8:1::f");
      }
    }
    try (Catena catena = builder().ipv6Order(Ipv6Order.A6_ONLY).build()) {
      assertThat(texts(catena.addresses("both.edge.example"))).containsExactly("2001:db8:1::a6");
    }
  }

  @Test
  void listsIgnoredRecordsWithTheirReasons() throws Exception {
    try (Catena catena = builder().build()) {
      assertThat(catena.addresses("offender.edge.example").ignored())
          .extracting(Host.IgnoredRecord::reason, each -> each.record().getName().toString())
          .containsExactly(
              tuple(Host.IgnoredRecord.Reason.PREFIX_TOO_LONG, "p-offender.edge.example."));
      assertThat(catena.addresses("dangling.edge.example").ignored())
          .extracting(Host.IgnoredRecord::reason, Host.IgnoredRecord::explanation)
          .containsExactly(
              tuple(Host.IgnoredRecord.Reason.DANGLING, "absent.edge.example. has no A6 record"));
    }
  }

  @Test
  void tellsOrRefusesAnIncompleteSet() throws Exception {
    try (Catena lenient = builder().build();
        Catena strict = builder().requireComplete(true).build()) {
      Host host = lenient.addresses("half-dead.edge.example");
      assertThat(texts(host)).containsExactly("2001:db8:1::c");
      assertThat(host.isComplete()).isFalse();
      assertThat(host.failures()).singleElement().asString().contains("dead.example");
      assertThat(failureOf(() -> strict.addresses("half-dead.edge.example")).reason())
          .isEqualTo(Reason.INCOMPLETE);
    }
  }

  @Test
  void tellsFailuresApart() throws Exception {
    try (Catena catena = builder().set("max-addresses", "2").build()) {
      assertThat(failureOf(() -> catena.addresses("nobody.x.example")))
          .hasMessage("nobody.x.example: no such name")
          .returns(Reason.NO_SUCH_NAME, LookupException::reason);
      assertThat(failureOf(() -> catena.addresses("n.x.example", AddressFamily.IPV4)))
          .hasMessage("n.x.example: no IPv4 address")
          .returns(Reason.NO_DATA, LookupException::reason);
      assertThat(failureOf(() -> catena.addresses("n.x.example")))
          .hasMessageContaining("max-addresses")
          .returns(Reason.LIMIT, LookupException::reason);
      assertThatThrownBy(() -> catena.recordsAsync("n.x.example", Type.TXT).get())
          .cause()
          .isInstanceOf(LookupException.class)
          .hasMessage("n.x.example: no TXT record");
    }
  }

  @Test
  void dataThatDoesNotValidateIsBogus() throws Exception {
    // The built-in trust anchor did not sign this root.
    try (Catena catena = builder().dnssec(true).build()) {
      assertThat(failureOf(() -> catena.addresses("dual.edge.example")).reason())
          .isEqualTo(Reason.BOGUS);
    }
  }

  @Test
  void findsNamesAndRecords() throws Exception {
    try (Catena catena = builder().build()) {
      InetAddress address = Addresses.parse(N.getFirst());
      assertThat(catena.reverse(address).names()).containsExactly("n.x.example");
      assertThat(catena.reverseAsync(address).get().ttl()).isPositive();

      catena.records("edge.example", Type.NS);
      ticker.advanceSeconds(100);
      assertThat(catena.records("edge.example", Type.NS).records(NSRecord.class))
          .extracting(ns -> ns.getTarget().toString(), Record::getTTL)
          .containsExactly(tuple("ns.edge.example.", 3500L));
    }
  }

  @Test
  void returnsLiteralsAndRefusesWhatIsNoName() throws Exception {
    try (Catena catena = builder().build()) {
      assertThat(texts(catena.addresses("192.0.2.7"))).containsExactly("192.0.2.7");
      assertThat(texts(catena.addresses("[2001:DB8::7]"))).containsExactly("2001:db8::7");
      assertThat(catena.addresses("fe80::1%3").inetAddresses().getFirst().getHostAddress())
          .endsWith("%3");
      assertThat(failureOf(() -> catena.addresses("::1", AddressFamily.IPV4)).reason())
          .isEqualTo(Reason.NO_DATA);
      for (String bad : List.of("", "a..b", "a b", "a\nb", "x".repeat(64))) {
        assertThatIllegalArgumentException()
            .isThrownBy(() -> catena.addresses(bad))
            .withMessageStartingWith("bad name")
            .withMessageNotContaining("\n");
        assertThatThrownBy(() -> catena.addressesAsync(bad).get())
            .hasCauseInstanceOf(IllegalArgumentException.class);
      }
      for (int type : List.of(-1, 0, Type.AXFR, Type.OPT, 65_536)) {
        assertThatIllegalArgumentException().isThrownBy(() -> catena.records("x.example", type));
      }
    }
  }

  @Test
  void publishesMetersUntilClosed() throws Exception {
    MeterRegistry registry = new SimpleMeterRegistry();
    Catena catena = builder().meterRegistry(registry).build();
    catena.addresses("offender.edge.example");
    catena.addresses("offender.edge.example");
    failureOf(() -> catena.addresses("nobody.x.example"));

    assertThat(lookups(registry, "found")).isEqualTo(2);
    assertThat(lookups(registry, "no-such-name")).isEqualTo(1);
    assertThat(
            registry
                .get("catena.cache.gets")
                .tags("cache", "results", "result", "hit")
                .functionCounter()
                .count())
        .isEqualTo(1);

    catena.close();
    assertThat(registry.getMeters()).isEmpty();
    assertThatIllegalStateException().isThrownBy(() -> catena.addresses("offender.edge.example"));
    try (Catena successor = builder().meterRegistry(registry).build()) {
      catena.close();
      successor.addresses("192.0.2.1");
      assertThat(lookups(registry, "found")).isEqualTo(1);
    }
  }

  @Test
  void allCachesStayWithinTheirSize() throws Exception {
    MeterRegistry registry = new SimpleMeterRegistry();
    try (Catena catena = builder().cacheSize(100_000).meterRegistry(registry).build()) {
      for (int i = 0; i < 1000; i++) {
        catena.addresses("h" + i + ".localhost");
      }
      assertThat(registry.get("catena.cache.size").tag("cache", "results").gauge().value())
          .isBetween(1.0, 12_500.0);
    }
  }

  @Test
  void dnsjavaGainsIterationAndTheCache() throws Exception {
    try (Catena catena = builder().build()) {
      Lookup lookup = new Lookup("n.x.example.", Type.AAAA);
      lookup.setResolver(catena.asDnsjavaResolver());
      lookup.setCache(null);
      assertThat(lookup.run())
          .extracting(record -> Addresses.text(Addresses.of(record)))
          .containsExactlyInAnyOrderElementsOf(N);

      lab.takeQuestions();
      LookupSession session = LookupSession.builder().resolver(catena.asDnsjavaResolver()).build();
      Name name = Name.fromString("n.x.example.");
      assertThat(session.lookupAsync(name, Type.AAAA).toCompletableFuture().get().getRecords())
          .hasSize(3);
      assertThat(lab.takeQuestions()).noneMatch(question -> question.startsWith("n.x."));
      Name absent = Name.fromString("nobody.x.example.");
      assertThatThrownBy(() -> session.lookupAsync(absent, Type.A).toCompletableFuture().get())
          .hasRootCauseInstanceOf(NoSuchDomainException.class);

      Message chaos = Message.newQuery(Record.newRecord(name, Type.TXT, DClass.CH));
      assertThat(catena.asDnsjavaResolver().send(chaos).getRcode()).isNotEqualTo(Rcode.NOERROR);
    }
  }

  private static double lookups(MeterRegistry registry, String outcome) {
    return registry
        .get("catena.lookups")
        .tags("kind", "addresses", "outcome", outcome)
        .functionTimer()
        .count();
  }

  private CatenaBuilder builder() {
    return Catena.builder()
        .system(false)
        .rootHints(lab.hints())
        .set("upstream-port", Integer.toString(lab.port()))
        .timeout(Duration.ofSeconds(30))
        .ticker(ticker::read);
  }
}
