package dev.catena.system;

import static java.nio.charset.StandardCharsets.UTF_16;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.catena.config.TextFile;
import dev.catena.host.Family;
import dev.catena.wire.Addresses;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;

class HostsFileTest {
  private static final String TEXT =
      """
      192.0.2.1 web.corp.test web # the first
      192.0.2.1 second web
      2001:db8::1 web
      ::1 loop
      ::ffff:192.0.2.2 mapped
      192.0.2.256 bad
      192.0.2.3
      # 192.0.2.4 hidden
      """;
  private final HostsFile hosts = HostsFile.parse(TEXT);

  @Test
  void eachBadLineIsNamedUpToALimit() {
    List<String> warnings = new ArrayList<>();
    String text = "192.0.2.1 a\n\n192.0.2.300 b\n192.0.2.2 # c\nfe80::1%lo0 localhost\n";

    HostsFile.parse(text + "x y\n".repeat(30), Path.of("h"), warnings::add);

    assertThat(warnings)
        .hasSize(21)
        .startsWith(
            "h:3: '192.0.2.300' is not an address; the line is skipped",
            "h:4: '192.0.2.2' has no name after it; the line is skipped",
            "h:6: 'x' is not an address; the line is skipped")
        .endsWith("h: 12 more warnings are not shown");
  }

  @Test
  void aNameHasTheAddressesOfAllItsLines() {
    assertThat(find("WEB", Family.BOTH)).containsExactly("192.0.2.1", "2001:db8::1");
    assertThat(find("web", Family.IPV6)).containsExactly("2001:db8::1");
    assertThat(find("second", Family.IPV6)).isEmpty();
  }

  @Test
  void anAddressHasTheFirstNameOfItsFirstLine() {
    assertThat(hosts.nameOf(Addresses.parse("192.0.2.1"))).isEqualTo("web.corp.test");
    assertThat(hosts.nameOf(Addresses.parse("192.0.2.3"))).isNull();
  }

  @Test
  void loopbackAndMappedLinesServeIpv4() {
    assertThat(find("loop", Family.IPV4)).containsExactly("127.0.0.1");
    assertThat(find("loop", Family.BOTH)).containsExactly("::1");
    assertThat(find("mapped", Family.IPV4)).containsExactly("192.0.2.2");
  }

  @Test
  void commentsAndBadLinesHoldNoNames() {
    assertThat(hosts.byName()).containsOnlyKeys("web.corp.test", "web", "second", "loop", "mapped");
  }

  @Test
  void theFileReadsTheSameHoweverItWasSaved() {
    for (byte[] saved :
        List.of(
            TEXT.replace("\n", "\r\n").getBytes(UTF_16),
            TEXT.getBytes(UTF_16LE),
            ("\ufeff" + TEXT.replace("\n", "\n\ufeff")).getBytes(UTF_8),
            TEXT.replace(' ', '\u00a0').getBytes(UTF_8),
            TEXT.replace(" ", " \t").replace('\n', '\r').getBytes(UTF_8))) {
      assertThat(HostsFile.parse(TextFile.decode(saved))).isEqualTo(hosts);
    }
  }

  private List<String> find(String name, Family family) {
    return hosts.find(name, family).stream().map(line -> Addresses.text(line.address())).toList();
  }
}
