package dev.catena.name;

import static dev.catena.name.Names.parse;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.catena.config.InputException;
import dev.catena.wire.Addresses;
import dev.catena.wire.Codec;
import java.io.IOException;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.xbill.DNS.Name;

class NamesTest {
  @ParameterizedTest
  @ValueSource(
      strings = {
        "\\[b11010000011101]",
        "\\[o64072/14]",
        "\\[xd074/14]",
        "\\[XD074/14]",
        "\\[208.116.0.0/14]",
        "\\[b11101].\\[o640]"
      })
  void everyNotationReadsTheSame(String label) {
    assertThat(Names.text(parse(label + ".example"))).isEqualTo("\\[xD074/14].example.");
    assertThat(Codec.encode(parse(label))).containsExactly(0x41, 14, 0xd0, 0x74, 0);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "\\[x0042/8]       | too many digits",
        "\\[x00196600/24]  | too many digits",
        "\\[x4/8]          | too few digits",
        "\\[xF/3]          | bits set beyond its length",
        "\\[1.2.3.4/16]    | bits set beyond its length",
        "\\[1.2.3.4/33]    | length of 1 to 32",
        "\\[1.2.3]         | dotted quad",
        "\\[1.2.3.256]     | dotted quad",
        "\\[x]             | length of 1 to 256",
        "\\[x0/0]          | length of 1 to 256",
        "\\[x00/08]        | length of 1 to 256",
        "\\[b012]          | outside base 2",
        "\\[x12            | must end with ]",
        "\\[x12]a          | must end with ]",
        "a..b              | empty label",
        ".a                | empty label",
        "''                | empty",
        "a b               | space",
        "a\\               | backslash",
        "a\\25             | numeric escape",
        "a\\256            | numeric escape",
        "a\u200db.example  | internationalised",
        "a\u2488b.example  | internationalised",
        "\u00e4 b.example  | internationalised",
      })
  void badTextIsRefusedWithItsCause(String text, String cause) {
    assertThatThrownBy(() -> parse(text))
        .isInstanceOf(InputException.class)
        .hasMessageContaining(cause)
        .hasMessageMatching("[ -~]*");
  }

  @ParameterizedTest
  @CsvSource({
    "Bücher.example, xn--bcher-kva.example.",
    "BÜCHER。example, xn--bcher-kva.example.",
    "faß.de, xn--fa-hia.de.",
    "FAẞ.de, xn--fa-hia.de.",
    "größe.de, xn--gre-6ka8i.de.",
    "βόλος.com, xn--nxasmm1c.com.",
    "ΒΌΛΟΣ.com, xn--nxasmq6b.com.",
    "_sip.ｅｘａｍｐｌｅ, _sip.example.",
  })
  void internationalisedNamesFollowIdna2008(String typed, String ascii) {
    assertThat(Names.text(parse(typed))).isEqualTo(ascii);
  }

  @Test
  void noOrdinaryLabelEqualsBits() throws IOException {
    Name bits = parse("\\[x41/8].example");
    byte[] sameOctets = Codec.encode(bits);
    sameOctets[0] = 2;

    for (Name ordinary :
        List.of(new Name(sameOctets), parse("[x41/8].example"), parse("\\091x41/8].example"))) {
      assertThat(ordinary.equals(bits)).isFalse();
      assertThat(bits.equals(ordinary)).isFalse();
      assertThat(Names.isAtOrBelow(ordinary, bits)).isFalse();
      assertThat(Names.isAtOrBelow(bits, ordinary)).isFalse();
      assertThat(parse(Names.text(ordinary))).isEqualTo(ordinary);
    }
    assertThat(parse("\\[b1].example")).isNotEqualTo(parse("1.example"));
  }

  @Test
  void caseMattersInBitsAndNotInLabels() {
    assertThat(parse("\\[x41].example")).isNotEqualTo(parse("\\[x61].example"));
    assertThat(parse("A.\\[x41].EXAMPLE"))
        .isEqualTo(parse("a.\\[x41].example"))
        .hasSameHashCodeAs(parse("a.\\[x41].example"));
    assertThat(parse("A.\\[x41].EXAMPLE").canonicalize()).hasToString("a.\\[x41/8].example.");
  }

  @Test
  void onlyTheFirstLabelOfALongRunIsShort() {
    String full = "\\[x" + "F".repeat(64) + "/256]";
    assertThat(Names.text(parse(full + ".\\[b0]")))
        .isEqualTo("\\[x8/1].\\[x7" + "F".repeat(63) + "/256].");
    assertThat(parse("\\[b1].".repeat(256))).isEqualTo(parse(full));
  }

  @Test
  void canonicalOrderIsThatOfRfc2673() {
    List<Name> sorted =
        Stream.of("", "\\[b1].", "\\[b100].", "\\[b101].", "bravo.\\[b101].", "\\000.", "alpha.")
            .map(prefix -> parse(prefix + "foo.example"))
            .toList();
    assertThat(sorted.reversed().stream().sorted(Names::compare)).isEqualTo(sorted);
  }

  @Test
  void minimisationTakesARunOfBitsInOneStep() {
    Name name = parse("a.\\[x1234].b.\\[xFF].ip6.arpa");
    assertThat(Names.stepsBetween(parse("arpa"), name))
        .map(Names::text)
        .containsExactly(
            "ip6.arpa.",
            "\\[xFF/8].ip6.arpa.",
            "b.\\[xFF/8].ip6.arpa.",
            "\\[x1234/16].b.\\[xFF/8].ip6.arpa.");
    assertThat(Names.stepsBetween(parse("\\[b1].ip6.arpa"), parse("\\[xFF].ip6.arpa"))).isEmpty();
  }

  @Test
  void anAddressHasFourSpellings() {
    byte[] address = Addresses.parse("::ffff:1.2.3.4").getAddress();
    String nibbles = "4.0.3.0.2.0.1.0.f.f.f.f" + ".0".repeat(20);
    assertThat(Stream.of(ReverseSpelling.values()).map(s -> Names.text(s.nameOf(address))))
        .containsExactly(
            nibbles + ".ip6.arpa.",
            nibbles + ".ip6.int.",
            "\\[x00000000000000000000FFFF01020304/128].ip6.arpa.",
            "\\[x00000000000000000000FFFF01020304/128].ip6.int.");
    assertThat(ReverseSpelling.addressOf(parse(nibbles + ".IP6.arpa"))).isEqualTo(address);
    assertThat(ReverseSpelling.addressOf(ReverseSpelling.ARPA_BITSTRING.nameOf(address))).isNull();
  }
}
