package dev.catena.system;

import static org.assertj.core.api.Assertions.assertThat;

import dev.catena.wire.Addresses;
import java.net.InetAddress;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class AddressOrderTest {
  @ParameterizedTest(name = "{0}")
  @CsvSource({
    "1 usable, 198.51.100.1, 192.0.2.9, 2001:db8::1, none",
    "2 scope of IPv6 matches, 2001:db8::1, 2001:db8::2, 198.51.100.1, 169.254.0.9",
    "2 scope of IPv4 matches, 198.51.100.1, 192.0.2.9, 2001:db8::1, fe80::1",
    "5 label matches, 2002:c633:6401::1, 2002:c633:6401::2, 2001:db8::1, 2002:c633:6401::2",
    "5 a unique local source is no use outside, 198.51.100.1, 10.0.0.9, 2001:db8::1, fd00::2",
    "6 IPv6 over IPv4, 2001:db8::1, 2001:db8::2, 10.0.0.1, 10.0.0.9",
    "6 IPv4 over unique local, 10.0.0.1, 10.0.0.9, fd00::1, fd00::2",
    "6 native over 6to4, 2001:db8::1, 2001:db8::2, 2002:c633:6401::1, 2002:c633:6401::2",
    "8 smaller scope, fe80::1, fe80::2, 2001:db8::1, 2001:db8::2",
    "9 longer match, 2001:db8:1::1, 2001:db8:1::2, 2001:db8:8000::1, 2001:db8:1::2",
  })
  void eachRuleDecides(String rule, String better, String from, String worse, String worseFrom) {
    Map<InetAddress, InetAddress> sources = new HashMap<>();
    sources.put(Addresses.parse(better), Addresses.parse(from));
    sources.put(Addresses.parse(worse), Addresses.parse(worseFrom));
    for (List<String> given : List.of(List.of(better, worse), List.of(worse, better))) {
      assertThat(AddressOrder.sort(given, Addresses::parse, sources::get))
          .as(rule)
          .containsExactly(better, worse);
    }
  }

  @Test
  void aServersRotationSurvives() {
    Stream.of(
            List.of("203.0.113.1", "192.0.2.8", "192.0.2.9"),
            List.of("2001:db8::ffff", "2001:db8::8", "2001:db8::9"))
        .forEach(
            given ->
                assertThat(
                        AddressOrder.sort(
                            given, Addresses::parse, to -> Addresses.parse(given.getLast())))
                    .isEqualTo(given));
  }

  @Test
  void theKernelNamesTheSource() {
    InetAddress loopback = Addresses.parse("127.0.0.1");
    assertThat(AddressOrder.sourceFor(loopback)).isEqualTo(loopback);
  }
}
