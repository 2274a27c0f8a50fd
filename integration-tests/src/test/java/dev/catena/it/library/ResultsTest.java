package dev.catena.it.library;

import static dev.catena.it.library.Site.failureOf;
import static dev.catena.it.library.Site.texts;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.catena.AddressFamily;
import dev.catena.Catena;
import dev.catena.DnsRecords;
import dev.catena.Host;
import dev.catena.HostLookup;
import dev.catena.HostNames;
import dev.catena.LookupException.Reason;
import dev.catena.Services;
import dev.catena.it.kit.Request;
import dev.catena.wire.Addresses;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import java.io.IOException;
import java.net.InetAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import org.assertj.core.api.ThrowableAssert.ThrowingCallable;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The order of addresses, services, and what an application needs around its lookups. */
class ResultsTest {
  private static final List<String> POOL = List.of("127.1.0.1", "127.1.0.2", "127.1.0.3");

  private Site site;
  private Catena catena;

  @BeforeEach
  void start(@TempDir Path folder) throws IOException {
    site =
        new Site(
            folder,
            """
            pool.test 30 A 127.1.0.1
            pool.test 30 A 127.1.0.2
            pool.test 30 A 127.1.0.3
            pool.test 30 AAAA ::1
            one.test 20 A 127.1.0.9
            _a._tcp.test 300 SRV 30 0 3 gone.test.
            _a._tcp.test 300 SRV 10 0 1 one.test.
            _a._tcp.test 300 SRV 20 5 2 pool.test.
            _none._tcp.test 300 SRV 0 0 0 .
            _slow._tcp.test 300 SRV 0 0 1 silent.test.
            _slow._tcp.test 300 SRV 1 0 2 one.test.
            """);
    Files.writeString(site.hosts, "127.9.0.1 listed\n127.9.0.2 listed");
    catena = site.builder().build();
  }

  @AfterEach
  void stop() {
    catena.close();
    site.close();
  }

  @Test
  void equalAddressesTakeTurnsEvenIfEachLookupIsNew() throws Exception {
    List<String> expected = new ArrayList<>(POOL);
    for (int i = 0; i < 8; i++) {
      Host host =
          i % 2 == 0 ? catena.addresses("pool.test") : catena.addressesAsync("pool.test").get();
      assertThat(texts(host)).filteredOn(POOL::contains).isEqualTo(expected);
      assertThat(host.inetAddresses()).map(Addresses::text).isEqualTo(texts(host));
      assertThat(texts(host).indexOf("::1")).isIn(0, 3);
      Collections.rotate(expected, -1);
      site.ticker.advanceSeconds(i < 4 ? 0 : 60);
    }
  }

  @Test
  void aBusyNameIsStillSpread() throws Exception {
    List<String> firsts = new ArrayList<>();
    for (int i = 0; i < 12_000; i++) {
      firsts.add(texts(catena.addresses("pool.test", AddressFamily.IPV4)).getFirst());
    }
    assertThat(firsts.subList(11_000, 12_000)).hasSameElementsAs(POOL);
  }

  @Test
  void aPopularResultStillEndsWithItsTtlOrAFlush() throws Exception {
    for (String next : List.of("127.1.0.10", "127.1.0.11")) {
      for (int i = 0; i < 5000; i++) {
        catena.addresses("one.test");
      }
      site.dns.serve("one.test 20 A " + next);
      if (next.endsWith("0")) {
        site.ticker.advanceSeconds(20);
      } else {
        catena.clearCache();
      }
      assertThat(texts(catena.addresses("one.test"))).containsExactly(next);
    }
  }

  @Test
  void theOrderStandsInTheHostsFileAndWithRotateOff() throws Exception {
    try (Catena steady = site.builder().set("rotate", "false").build()) {
      for (int i = 0; i < 3; i++) {
        assertThat(texts(catena.addresses("listed"))).containsExactly("127.9.0.1", "127.9.0.2");
        assertThat(texts(steady.addresses("pool.test", AddressFamily.IPV4))).isEqualTo(POOL);
      }
    }
  }

  @Test
  void servicesComeByPriorityWithTheirAddresses() throws Exception {
    Services services = catena.servicesAsync("_a._tcp.test").get();
    assertThat(services.targets())
        .map(each -> each.host() + ":" + each.port() + " " + each.addresses().size())
        .containsExactly("one.test:1 1", "pool.test:2 4", "gone.test:3 0");
    assertThat(services.socketAddresses()).hasSize(5).first().hasToString("one.test/127.1.0.9:1");
    assertThat(services.failures()).containsExactly("gone.test.: no such name");
    assertThat(services.ttl()).hasSeconds(20);
    assertThat(failureOf(() -> catena.services("_none._tcp.test")).reason())
        .isEqualTo(Reason.NO_DATA);
    assertThat(failureOf(() -> catena.services("_b._tcp.test")).reason())
        .isEqualTo(Reason.NO_SUCH_NAME);
  }

  @Test
  void aSilentTargetDoesNotCostTheOthers() throws Exception {
    Services services = catena.services("_slow._tcp.test");
    assertThat(services.socketAddresses()).singleElement().hasToString("one.test/127.1.0.9:2");
    assertThat(services.failures()).containsExactly("silent.test.: no answer in time");
  }

  @Test
  void namedInstancesShareARegistry() throws Exception {
    MeterRegistry registry = new SimpleMeterRegistry();
    Catena first = site.builder().name("first").meterRegistry(registry).build();
    try (Catena second = site.builder().name("second").build()) {
      second.addresses("one.test");
      second.bindTo(registry);
      second.addresses("one.test");
      assertThat(found(registry, "first")).isZero();
      first.close();
      System.gc();
      assertThat(found(registry, "second")).isEqualTo(2);
      assertThat(registry.getMeters())
          .allMatch(each -> "second".equals(each.getId().getTag("name")));
    }
  }

  @Test
  void resultsCanBeStubbed() throws Exception {
    InetAddress address = Addresses.parse("192.0.2.1");
    HostLookup stub = (name, family) -> Host.of(name, address, address);
    assertThat(stub.addresses("db").inetAddresses()).singleElement().hasToString("db/192.0.2.1");
    assertThat(HostNames.of("a.test", "b.test.").names()).containsExactly("a.test", "b.test");
    assertThat(DnsRecords.of(Request.record("db.test 5 TXT a")).canonicalName())
        .isEqualTo("db.test.");
    assertThat(Services.of(new Services.Target("db", 1, 0, 0, List.of(address))).socketAddresses())
        .map(Addresses::text)
        .containsExactly("192.0.2.1:1");
    assertThatThrownBy(() -> Host.of("db")).hasMessageContaining("never empty");
  }

  @Test
  void badInputThrowsNoTypeOfOurOwn() {
    List<ThrowingCallable> calls =
        List.of(
            () -> catena.addresses("a..b"),
            () -> catena.services("a..b"),
            () -> catena.records("a.test", 0),
            () -> Catena.builder().set("timeout", "soon"),
            () -> Catena.builder().set("nonsense", "1"),
            () -> Catena.builder().rootHints(Path.of("absent")).build());
    for (ThrowingCallable call : calls) {
      assertThatThrownBy(call).isExactlyInstanceOf(IllegalArgumentException.class).hasNoCause();
    }
    assertThatThrownBy(() -> catena.addressesAsync("a..b").get())
        .hasCauseExactlyInstanceOf(IllegalArgumentException.class);
  }

  private static double found(MeterRegistry registry, String name) {
    return registry
        .get("catena.lookups")
        .tags("name", name, "kind", "addresses", "outcome", "found")
        .functionTimer()
        .count();
  }
}
