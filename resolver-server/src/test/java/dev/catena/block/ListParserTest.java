package dev.catena.block;

import static java.nio.charset.StandardCharsets.UTF_16BE;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.catena.config.TextLines;
import dev.catena.name.Names;
import java.io.ByteArrayInputStream;
import java.nio.charset.Charset;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class ListParserTest {
  private static final String HOSTS =
      """
      # A hosts file
      127.0.0.1 localhost localhost.localdomain
      255.255.255.255 broadcasthost
      fe80::1%lo0 localhost
      ff02::1 ip6-allnodes
      0.0.0.0 0.0.0.0

      0.0.0.0\ta.example  b.example#c.example d.example
      """;

  @ParameterizedTest
  @CsvSource(
      delimiter = '>',
      value = {
        "ads.example                        > name below",
        "ads.example. # why                 > name below",
        "*.ads.example                      > name below",
        ".ads.example                       > name below",
        "||ads.example^                     > name below",
        "||ads.example^$important           > name below",
        "||example^                         > name below",
        "0.0.0.0 other.example ads.example  > name",
        ":: ads.example                     > name",
        "ads.example CNAME .                > name",
        "ads.example. 1h IN A 0.0.0.0 ; why > name",
        "*.ads.example IN 60 CNAME *.       > below",
        "! ads.example                      > ''",
        "[Adblock Plus 2.0]                 > ''",
      })
  void eachFormatCoversWhatItsAuthorsMean(String line, String wanted) {
    ListParser.Parsed parsed = parse(line);
    NameSet listed = parsed.rules().listed();

    assertThat(parsed.skipped()).isZero();
    assertThat(covers(listed, "Ads.Example")).isEqualTo(wanted.contains("name"));
    assertThat(covers(listed, "x.y.ads.example")).isEqualTo(wanted.contains("below"));
    assertThat(covers(listed, "ads.example.org")).isFalse();
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "example.org##.banner",
        "||example.org^$third-party",
        "||example.org/ads^",
        "||ads*.example.org^",
        "||example.org",
        "||^",
        "/^ads[0-9]+/",
        "https://example.org/",
        "address=/example.org/",
        "192.0.2.1",
        "a..example.org",
        ".",
        "*",
        "* CNAME .",
        "not a rule",
        "$INCLUDE other",
        "32.1.2.0.192.rpz-ip CNAME .",
        "ns.example.org.rpz-nsdname CNAME .",
        "example.org CNAME rpz-tcp-only."
      })
  void anyOtherRuleIsCountedAndBlocksNothing(String line) {
    ListParser.Parsed parsed = parse("# first\n" + line);

    assertThat(parsed.rules().size()).isZero();
    assertThat(parsed.skipped()).isOne();
    assertThat(parsed.line()).isEqualTo(2);
  }

  @Test
  void aHostsFileReadsTheSameHoweverItWasSaved() {
    for (String text :
        List.of(HOSTS, "\ufeff" + HOSTS.replace("\n", "\r\n"), HOSTS.toUpperCase(Locale.ROOT))) {
      for (Charset charset : List.of(UTF_8, UTF_16LE, UTF_16BE)) {
        ListParser.Parsed parsed =
            ListParser.parse(
                new TextLines("list", new ByteArrayInputStream(text.getBytes(charset))),
                Long.MAX_VALUE);

        assertThat(parsed.skipped()).isZero();
        assertThat(parsed.rules().size()).isEqualTo(2);
        assertThat(Stream.of("a.example", "b.example"))
            .allMatch(name -> covers(parsed.rules().listed(), name));
      }
    }
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        """
        $TTL 1h
        @ IN SOA ns. admin. ( 1 ; serial
          1h
          1h 1w
          60 )
          IN NS localhost.
        ads.example CNAME .
        *.ads.example CNAME .
        ok.ads.example CNAME rpz-passthru.
        """,
        """
        rpz.lan. 60 IN SOA ns. admin. 1 1 1 1 1
        rpz.lan. 60 IN NS ns.
        ads.example.rpz.lan. 60 IN CNAME .
        *.ads.example CNAME rpz-drop.
        ok.ads.example.rpz.lan. 60 IN CNAME ok.ads.example.
        """,
        """
        $ORIGIN .
        rpz.lan IN SOA ns. admin. (
        1 1 1 1 1
        )
          NS ns.
        $ORIGIN example.rpz.lan.
        ads A 0.0.0.0
          AAAA ::
        $ORIGIN ads
        * CNAME .
        ok CNAME rpz-passthru.
        """,
        "||ads.example^\n@@||ok.ads.example^"
      })
  void aZoneIsReadRelativeToItsApex(String text) {
    ListParser.Parsed parsed = parse(text);

    assertThat(parsed.skipped()).isZero();
    assertThat(parsed.rules().size()).isEqualTo(2);
    assertThat(Stream.of("ads.example", "x.ads.example"))
        .allMatch(name -> covers(parsed.rules().listed(), name));
    assertThat(covers(parsed.rules().exceptions(), "ok.ads.example")).isTrue();
  }

  @Test
  void anInternationalNameMatchesItsAsciiForm() {
    assertThat(covers(parse("b\u00fccher.example").rules().listed(), "xn--bcher-kva.example"))
        .isTrue();
  }

  @Test
  void aLongListHoldsEachOfItsNamesAndNoOther() {
    String text =
        IntStream.range(0, 10_000)
            .mapToObj(i -> 2 * i + ".example\n")
            .collect(Collectors.joining());
    NameSet listed = parse(text + text).rules().listed();

    assertThat(listed.size()).isEqualTo(10_000);
    assertThat(IntStream.range(0, 20_000))
        .allMatch(i -> covers(listed, i + ".example") == (i % 2 == 0));
  }

  private static ListParser.Parsed parse(String text) {
    return ListParser.parse(TextLines.of(Path.of("list"), text), Long.MAX_VALUE);
  }

  private static boolean covers(NameSet set, String name) {
    return set.covers(new NameSet.Key(Names.parse(name)));
  }
}
