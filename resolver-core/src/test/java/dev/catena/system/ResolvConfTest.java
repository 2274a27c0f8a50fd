package dev.catena.system;

import static org.assertj.core.api.Assertions.assertThat;

import dev.catena.name.Names;
import dev.catena.wire.Addresses;
import java.net.Inet6Address;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ResolvConfTest {
  @Test
  void anEmptyFileMeansThisMachineAndItsDomain() {
    ResolvConf conf = parse("");
    assertThat(servers(conf)).containsExactly("127.0.0.1");
    assertThat(conf.search()).containsExactly(Names.parse("own.test"));
    assertThat(List.of(conf.ndots(), conf.attempts())).containsExactly(1, 2);
    assertThat(conf.timeout()).hasSeconds(5);
  }

  @Test
  void theFirstThreeReadableServersCount() {
    ResolvConf conf =
        parse(
            """
            nameserver dns.example
            ; nameserver 192.0.2.9
            nameserver
              NameServer 192.0.2.1 # ours
            nameserver fe80::1%7
            nameserver 0.0.0.0
            nameserver 192.0.2.4
            """);
    assertThat(servers(conf)).containsExactly("192.0.2.1", "fe80::1", "127.0.0.1");
    assertThat(((Inet6Address) conf.servers().get(1).getAddress()).getScopeId()).isEqualTo(7);
  }

  @Test
  void optionsAddUpAndAreBounded() {
    ResolvConf conf = parse("options ndots:2 timeout:0 rotate\noptions ndots:99 attempts:x use-vc");
    assertThat(List.of(conf.ndots(), conf.attempts())).containsExactly(15, 2);
    assertThat(conf.timeout()).hasSeconds(1);
    assertThat(List.of(conf.rotate(), conf.tcpOnly(), conf.ipv6())).containsOnly(true);
    assertThat(parse("options no-aaaa").ipv6()).isFalse();
  }

  @Test
  void theEnvironmentOverridesTheFile() {
    Map<String, String> environment = Map.of("LOCALDOMAIN", "a b", "RES_OPTIONS", "ndots:3");
    ResolvConf conf = ResolvConf.parse("search c\noptions ndots:2", 53, "", environment);
    assertThat(conf.search()).containsExactly(Names.parse("a"), Names.parse("b"));
    assertThat(conf.ndots()).isEqualTo(3);
  }

  @ParameterizedTest
  @CsvSource({
    "search a b, web, web.a. web.b. web.",
    "search a b, x.y, x.y. x.y.a. x.y.b.",
    "search a|options ndots:2, x.y, x.y.a. x.y.",
    "search a|options ndots:0, web, web. web.a.",
    "search a . b, web, web.a. web. web.b.",
    "search a b|domain c d, web, web.c. web.",
    "domain c|search a..b .d A. a, web, web.d. web.A. web.",
    "search a|options no-tld-query, web, web.a.",
  })
  void candidatesComeInGlibcsOrder(String lines, String name, String expected) {
    assertThat(parse(lines.replace('|', '\n')).candidates(Names.parse(name)))
        .map(Names::text)
        .containsExactly(expected.split(" ", -1));
  }

  @Test
  void aSuffixThatMakesANameTooLongIsSkipped() {
    String name = ("x".repeat(62) + ".").repeat(4);
    assertThat(parse("search corp").candidates(Names.parse(name)))
        .containsExactly(Names.parse(name));
  }

  @Test
  void otherSystemsAreLeftToDnsjava() {
    System.setProperty("dns.server", "192.0.2.7");
    System.setProperty("dns.search", "found.test");
    try {
      ResolvConf conf = ResolvConf.discover();
      assertThat(servers(conf)).containsExactly("192.0.2.7");
      assertThat(conf.search()).containsExactly(Names.parse("found.test"));
    } finally {
      System.clearProperty("dns.server");
      System.clearProperty("dns.search");
    }
  }

  @ParameterizedTest
  @CsvSource({
    "'', false",
    "hosts: files dns # mdns, false",
    "hosts:dns [!UNAVAIL=return] files|passwd: ldap, false",
    "hosts: files mdns4_minimal [NOTFOUND=return] dns, true",
    "passwd: files|hosts: files dns ldap, true",
  })
  void nsswitchTellsOfOtherServices(String lines, boolean expected) {
    assertThat(!SystemFiles.otherServices(lines.replace('|', '\n')).isEmpty()).isEqualTo(expected);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "nameserver 192.0.2,54          | '192.0.2,54' is not an address",
        "nameserver                     | expected an address",
        "nameserver 192.0.2.1 192.0.2.2 | a nameserver line of its own",
        "nameservers 192.0.2.1          | is not a keyword",
        "search a..b c                  | 'a..b' is not a name",
        "options rotate ndots=2         | 'ndots=2' is not OPTION:NUMBER",
      },
      quoteCharacter = '"')
  void aBadLineIsNamedAndNoOther(String line, String cause) {
    List<String> warnings = new ArrayList<>();
    String sound = "NAMESERVER ::1 # x\nsearch .\nsortlist 10.0.0.0\noptions edns0 ndots:2\n";

    ResolvConf.check(sound + line, Path.of("r"), warnings::add);

    assertThat(warnings).singleElement().asString().startsWith("r:5: ").contains(cause);
  }

  private static ResolvConf parse(String text) {
    return ResolvConf.parse(text, 53, "machine.own.test", Map.of());
  }

  private static List<String> servers(ResolvConf conf) {
    return conf.servers().stream().map(each -> Addresses.text(each.getAddress())).toList();
  }
}
