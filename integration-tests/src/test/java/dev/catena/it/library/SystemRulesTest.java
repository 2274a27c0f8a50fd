package dev.catena.it.library;

import static dev.catena.it.library.Site.failureOf;
import static dev.catena.it.library.Site.texts;
import static org.assertj.core.api.Assertions.assertThat;

import dev.catena.AddressFamily;
import dev.catena.Catena;
import dev.catena.Host;
import dev.catena.LookupException.Reason;
import dev.catena.it.kit.FakeServer;
import dev.catena.it.kit.Prerequisites;
import dev.catena.it.kit.Request;
import dev.catena.wire.Addresses;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.NetworkInterface;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.xbill.DNS.SRVRecord;
import org.xbill.DNS.Type;

/** The hosts file and resolv.conf, and the servers and names on which other resolvers trip. */
class SystemRulesTest {
  private static final String RECORDS =
      """
      web.corp.test 300 A 127.1.0.1
      web 300 A 127.1.0.2
      www.outside.test 300 A 127.1.0.3
      web.empty.test 300 TXT none
      _ldap._tcp.corp.test 300 SRV 0 0 389 web.corp.test.
      my_host._x.corp.test 300 A 127.1.0.4
      drop-aaaa.test 300 A 127.1.0.5
      drop-a6.test 300 A 127.1.0.6
      loop1.test 300 CNAME loop2.test.
      loop2.test 300 CNAME loop1.test.
      cname-only.test 300 CNAME www.outside.test.
      localhost.corp.test 300 A 127.1.0.66
      7.0.0.10.in-addr.arpa 300 PTR private.corp.test.
      """
          + IntStream.range(0, 200)
              .mapToObj(i -> "big.test 300 A 127.2.0." + i + "\n")
              .collect(Collectors.joining());

  private Site site;

  @BeforeEach
  void start(@TempDir Path folder) throws IOException {
    site = new Site(folder, RECORDS);
  }

  @AfterEach
  void stop() {
    site.close();
  }

  @Test
  void withFiveDotsAnOutsideNameIsTriedAfterTheSearchList() throws Exception {
    try (Catena catena = with("search a.test b.test\noptions ndots:5")) {
      Host host = catena.addresses("www.outside.test");
      assertThat(texts(host)).containsExactly("127.1.0.3");
      assertThat(site.dns.takeNames())
          .containsExactly(
              "www.outside.test.a.test.", "www.outside.test.b.test.", "www.outside.test.");
      assertThat(host.ttl()).as("that of the denials on the way").hasSeconds(60);
    }
  }

  @Test
  void withNoDotsNeededEveryNameIsTriedAsItStandsFirst() throws Exception {
    try (Catena catena = with("search corp.test\noptions ndots:0")) {
      assertThat(texts(catena.addresses("web"))).containsExactly("127.1.0.2");
      assertThat(texts(catena.addresses("my_host._x"))).containsExactly("127.1.0.4");
    }
  }

  @Test
  void aFinalDotTurnsTheSearchListOff() throws Exception {
    try (Catena catena = with("search corp.test")) {
      assertThat(catena.addresses("web").canonicalName()).isEqualTo("web.corp.test.");
      assertThat(catena.addresses("web.").canonicalName()).isEqualTo("web.");
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"empty.test", "servfail.test", "refused.test"})
  void aFailedSuffixDoesNotEndTheSearch(String suffix) throws Exception {
    try (Catena catena = with("search " + suffix + " corp.test")) {
      assertThat(texts(catena.addresses("web"))).containsExactly("127.1.0.1");
    }
  }

  @Test
  void aSilentSuffixLeavesTimeForTheNameItself() throws Exception {
    site.configure("search silent.test silent.corp.test\noptions ndots:5");
    try (Catena catena = site.builder().timeout(Duration.ofSeconds(4)).build()) {
      assertThat(texts(catena.addresses("www.outside.test"))).containsExactly("127.1.0.3");
    }
  }

  @Test
  void aSearchThatFindsNothingGivesTheMostTellingReason() throws Exception {
    try (Catena catena = with("search servfail.test test")) {
      assertThat(failureOf(() -> catena.addresses("nobody")).reason())
          .isEqualTo(Reason.SERVER_FAILURE);
      assertThat(failureOf(() -> catena.addresses("nobody.test")).reason())
          .isEqualTo(Reason.NO_SUCH_NAME);
      assertThat(failureOf(() -> catena.records("web", Type.MX)).reason())
          .isEqualTo(Reason.NO_DATA);
    }
  }

  @Test
  void underscoresWorkInHostsAndServices() throws Exception {
    try (Catena catena = with("search corp.test")) {
      assertThat(texts(catena.addresses("my_host._x.corp.test"))).containsExactly("127.1.0.4");
      assertThat(catena.records("_ldap._tcp", Type.SRV).records(SRVRecord.class))
          .extracting(SRVRecord::getPort)
          .containsExactly(389);
    }
  }

  @Test
  void droppedIpv6QuestionsNeitherFailNorHoldUpAnIpv4Result() throws Exception {
    // Either question could wait for minutes; the test's own time limit is shorter.
    site.configure("options timeout:30 attempts:5");
    try (Catena catena = site.builder().timeout(Duration.ofMinutes(10)).build()) {
      Host host = catena.addresses("drop-aaaa.test");
      assertThat(texts(host)).containsExactly("127.1.0.5");
      assertThat(host.isComplete()).isFalse();
      assertThat(texts(catena.addresses("drop-a6.test"))).containsExactly("127.1.0.6");
    }
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void aDeadFirstServerIsPassedOver(boolean listening) throws Exception {
    Files.writeString(site.resolvConf, "nameserver 127.0.0.2\nnameserver 127.0.0.1\nsearch .");
    try (FakeServer unused = listening ? second(request -> {}) : null;
        Catena catena = site.builder().build()) {
      assertThat(texts(catena.addresses("www.outside.test"))).containsExactly("127.1.0.3");
    }
  }

  @Test
  void silenceAndServerFailureAreToldApart() throws Exception {
    try (Catena catena = with("options timeout:1 attempts:1")) {
      assertThat(failureOf(() -> catena.addresses("servfail.test")).reason())
          .isEqualTo(Reason.SERVER_FAILURE);
      site.dns.takeRequests();
      assertThat(failureOf(() -> catena.records("silent.test", Type.TXT)).reason())
          .isEqualTo(Reason.TIMEOUT);
      assertThat(site.dns.takeRequests()).filteredOn(each -> each.type() == Type.TXT).hasSize(1);
    }
  }

  @Test
  void anAliasLoopEnds() throws Exception {
    try (Catena catena = with("")) {
      assertThat(failureOf(() -> catena.addresses("loop1.test"))).hasMessageContaining("loop");
    }
  }

  @Test
  void aTruncatedReplyIsFetchedOverTcp() throws Exception {
    try (Catena catena = with("")) {
      assertThat(catena.addresses("big.test").inetAddresses()).hasSize(200);
      assertThat(site.dns.takeRequests()).anyMatch(Request::tcp);
    }
  }

  @Test
  void aReplyWithOnlyACnameIsFollowed() throws Exception {
    try (Catena catena = with("")) {
      assertThat(texts(catena.addresses("cname-only.test"))).containsExactly("127.1.0.3");
    }
  }

  @Test
  void useVcMeansTcpAlone() throws Exception {
    try (Catena catena = with("options use-vc")) {
      catena.addresses("www.outside.test");
      assertThat(site.dns.takeRequests()).isNotEmpty().allMatch(Request::tcp);
    }
  }

  @Test
  void rotateSpreadsTheQuestions() throws Exception {
    SiteDns other = new SiteDns(RECORDS);
    try (FakeServer unused = second(other);
        Catena catena = with("nameserver 127.0.0.2\noptions rotate")) {
      for (int i = 0; i < 6; i++) {
        String name = "h" + i + ".test.";
        failureOf(() -> catena.records(name, Type.A));
      }
      assertThat(site.dns.takeNames()).hasSizeGreaterThan(1);
      assertThat(other.takeNames()).hasSizeGreaterThan(1);
    }
  }

  @Test
  void theHostsFileComesFirstInBothDirections() throws Exception {
    Files.writeString(site.hosts, "127.9.0.1 www.outside.test www\n::1 six www\n");
    try (Catena catena = with("")) {
      assertThat(texts(catena.addresses("WWW.outside.test"))).containsExactly("127.9.0.1");
      assertThat(texts(catena.addresses("www"))).containsExactlyInAnyOrder("127.9.0.1", "::1");
      assertThat(catena.addresses("www").canonicalName()).isEqualTo("www.outside.test.");
      assertThat(texts(catena.addresses("www", AddressFamily.IPV6))).containsExactly("::1");
      assertThat(catena.reverse(Addresses.parse("127.9.0.1")).names())
          .containsExactly("www.outside.test");
      assertThat(site.dns.takeNames()).isEmpty();
    }
  }

  @Test
  void localhostNeverLeavesTheMachine() throws Exception {
    try (Catena catena = with("search corp.test")) {
      assertThat(texts(catena.addresses("localhost")))
          .containsExactlyInAnyOrder("127.0.0.1", "::1");
      assertThat(site.dns.takeNames()).isEmpty();
    }
  }

  @Test
  void theMachinesOwnNameAlwaysResolves() throws Exception {
    Path file = Path.of("/proc/sys/kernel/hostname");
    Prerequisites.require(Files.exists(file), "the machine's name is read from " + file);
    try (Catena catena = with("")) {
      assertThat(catena.addresses(Files.readString(file).strip()).inetAddresses())
          .allMatch(address -> address.isLoopbackAddress() || isAssigned(address));
    }
  }

  @Test
  void privateAddressesAreAskedOfTheSystemsServers() throws Exception {
    try (Catena catena = with("")) {
      assertThat(catena.reverse(Addresses.parse("10.0.0.7")).names())
          .containsExactly("private.corp.test");
    }
  }

  @Test
  void changedFilesTakeEffectWithinASecondAndAreNotReadBefore() throws Exception {
    try (Catena catena = with("")) {
      assertThat(texts(catena.addresses("web"))).containsExactly("127.1.0.2");
      site.configure("search corp.test");
      assertThat(texts(catena.addresses("web"))).containsExactly("127.1.0.2");
      site.ticker.advanceSeconds(1);
      assertThat(texts(catena.addresses("web"))).containsExactly("127.1.0.1");

      Files.writeString(site.hosts, "127.9.0.1 web");
      site.ticker.advanceSeconds(1);
      assertThat(texts(catena.addresses("web"))).containsExactly("127.9.0.1");
      Files.delete(site.hosts);
      site.ticker.advanceSeconds(1);
      assertThat(texts(catena.addresses("web"))).containsExactly("127.1.0.1");
    }
  }

  @Test
  void newServersAreAskedWhatTheOldOnesDenied() throws Exception {
    try (FakeServer unused = second(new SiteDns("intranet.test 300 A 127.1.0.9"));
        Catena catena = with("")) {
      failureOf(() -> catena.addresses("intranet.test"));
      Files.writeString(site.resolvConf, "nameserver 127.0.0.2");
      site.ticker.advanceSeconds(1);
      assertThat(texts(catena.addresses("intranet.test"))).containsExactly("127.1.0.9");
    }
  }

  @Test
  void aForwarderReplacesOnlyTheServers() throws Exception {
    site.configure("search corp.test");
    try (FakeServer other = FakeServer.start(new SiteDns("web.corp.test 300 A 127.1.0.9"));
        Catena catena = site.builder().forward(Addresses.text(other.address())).build()) {
      assertThat(texts(catena.addresses("web"))).containsExactly("127.1.0.9");
      assertThat(site.dns.takeNames()).isEmpty();
    }
  }

  private static boolean isAssigned(InetAddress address) {
    try {
      return NetworkInterface.getByInetAddress(address) != null;
    } catch (IOException e) {
      throw new AssertionError(e);
    }
  }

  private FakeServer second(FakeServer.Handler handler) throws IOException {
    int port = site.server.address().getPort();
    return new FakeServer(new InetSocketAddress(Addresses.parse("127.0.0.2"), port), handler);
  }

  private Catena with(String resolvConf) throws IOException {
    site.configure(resolvConf);
    return site.builder().build();
  }
}
