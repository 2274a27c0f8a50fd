package dev.catena.it.library;

import static java.net.spi.InetAddressResolver.LookupPolicy.IPV4;
import static java.net.spi.InetAddressResolver.LookupPolicy.IPV4_FIRST;
import static java.net.spi.InetAddressResolver.LookupPolicy.IPV6;
import static java.net.spi.InetAddressResolver.LookupPolicy.IPV6_FIRST;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.catena.Catena;
import dev.catena.wire.Addresses;
import java.io.IOException;
import java.net.InetAddress;
import java.net.UnknownHostException;
import java.net.spi.InetAddressResolver;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** What the provider asks of Catena, and what of the JDK's resolver. */
class InetAddressViewTest {
  private static final String FROM_JDK = "127.8.8.8";

  private final List<String> askedOfJdk = new ArrayList<>();
  private final InetAddressResolver jdk =
      new InetAddressResolver() {
        @Override
        public Stream<InetAddress> lookupByName(String name, LookupPolicy policy)
            throws UnknownHostException {
          askedOfJdk.add(name);
          if (name.startsWith("dc.")) {
            throw new UnknownHostException(name);
          }
          return Stream.of(Addresses.parse(FROM_JDK));
        }

        @Override
        public String lookupByAddress(byte[] address) {
          return "from-jdk";
        }
      };
  private Site site;
  private Catena catena;
  private InetAddressResolver view;

  @BeforeEach
  void start(@TempDir Path folder) throws IOException {
    site =
        new Site(
            folder,
            """
            dual.test 300 A 127.1.0.1
            dual.test 300 AAAA ::1
            db.ns.svc.cluster.local 300 A 127.1.0.2
            dc.local 300 A 127.1.0.3
            drop-aaaa.test 300 A 127.1.0.4
            1.0.1.127.in-addr.arpa 300 PTR dual.test.
            """);
    Files.writeString(site.hosts, "127.9.0.1 listed.local");
    // With a forwarder, this machine's own nsswitch.conf plays no part.
    catena =
        site.builder()
            .forward(Addresses.text(site.server.address()))
            .forward("private.test=https://doh.test/dns-query")
            .set("block-private-reverse", "false")
            .build();
    view = catena.asInetAddressResolver(jdk, "this-machine");
  }

  @AfterEach
  void stop() {
    catena.close();
    site.close();
  }

  @Test
  void honoursThePolicy() throws Exception {
    assertThat(lookUp("dual.test", IPV4)).containsExactly("127.1.0.1");
    assertThat(lookUp("dual.test", IPV6)).containsExactly("::1");
    assertThat(lookUp("dual.test", IPV4 | IPV6 | IPV4_FIRST)).containsExactly("127.1.0.1", "::1");
    assertThat(lookUp("dual.test", IPV4 | IPV6 | IPV6_FIRST)).containsExactly("::1", "127.1.0.1");
    assertThat(lookUp("dual.test", IPV4 | IPV6))
        .isEqualTo(Site.texts(catena.addresses("dual.test")));
    assertThat(view.lookupByAddress(new byte[] {127, 1, 0, 1})).isEqualTo("dual.test");
  }

  @Test
  void multicastNamesGoToTheJdkAndAreRemembered() throws Exception {
    assertThat(lookUp("Printer.LOCAL", IPV4)).containsExactly(FROM_JDK);
    assertThat(lookUp("Printer.LOCAL", IPV4)).containsExactly(FROM_JDK);
    assertThat(askedOfJdk).hasSize(1);
    assertThat(site.dns.takeNames()).isEmpty();
    site.ticker.advanceSeconds(30);
    lookUp("Printer.LOCAL", IPV4);
    assertThat(askedOfJdk).hasSize(2);
  }

  @Test
  void localNamesThatTheDnsOrHostsFileKnowsStillResolve() throws Exception {
    assertThat(lookUp("db.ns.svc.cluster.local", IPV4)).containsExactly("127.1.0.2");
    assertThat(lookUp("listed.local", IPV4)).containsExactly("127.9.0.1");
    assertThat(askedOfJdk).isEmpty();
    assertThat(lookUp("dc.local", IPV4)).containsExactly("127.1.0.3");
  }

  @Test
  void theJdkGetsOnlyWhatTheDnsCannotKnow() throws Exception {
    assertThat(lookUp("a.b.local", IPV4)).containsExactly(FROM_JDK);
    assertThat(lookUp("this-machine", IPV4)).containsExactly(FROM_JDK);
    assertThat(lookUp("DOH.test.", IPV4)).containsExactly(FROM_JDK);
    for (String name : List.of("nobody.test", "servfail.test", "a..b")) {
      assertThatThrownBy(() -> lookUp(name, IPV4)).isInstanceOf(UnknownHostException.class);
    }
    assertThat(askedOfJdk).containsExactly("a.b.local", "this-machine", "DOH.test.");
  }

  @Test
  void threadsQueuedBehindASlowLookupDoNotRepeatIt() throws Exception {
    InetAddressResolver.LookupPolicy both = InetAddressResolver.LookupPolicy.of(IPV4 | IPV6);
    InetAddress first = view.lookupByName("drop-aaaa.test", both).findFirst().orElseThrow();
    assertThat(view.lookupByName("drop-aaaa.test", both)).singleElement().isSameAs(first);
  }

  @Test
  void afterClosingTheJdkGetsEverything() throws Exception {
    catena.close();
    assertThat(lookUp("dual.test", IPV4)).containsExactly(FROM_JDK);
    assertThat(view.lookupByAddress(new byte[] {127, 1, 0, 1})).isEqualTo("from-jdk");
  }

  private List<String> lookUp(String name, int policy) throws UnknownHostException {
    return view.lookupByName(name, InetAddressResolver.LookupPolicy.of(policy))
        .map(Addresses::text)
        .toList();
  }
}
