package dev.catena.zone;

import static java.nio.charset.StandardCharsets.UTF_16;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.catena.config.InputException;
import dev.catena.config.Notices;
import dev.catena.name.Names;
import dev.catena.wire.Records;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.xbill.DNS.Type;

class ZoneFileTest {
  private static final String HEAD = "$ORIGIN z.\n$TTL 60\n@ SOA ns host 1 2 3 4 5\n";

  @TempDir Path folder;

  private static List<String> lines(List<ZoneFile.Entry> entries) {
    return entries.stream().map(e -> Records.text(e.record(), e.record().getTTL())).toList();
  }

  private static List<String> body(String text) {
    List<String> all = lines(ZoneFile.parse(Path.of("f.zone"), HEAD + text, true).entries());
    return all.subList(1, all.size());
  }

  @Test
  void aZoneAsPeopleWriteItReadsLikeACleanOne() throws IOException {
    String written =
        """
        ; a comment with a " and a (
        $origin z.
        $TTL 1m ; one minute
        @\tin\tsoa\tns host( 1 ; serial
            2s 3 4
            5 )
        \t1H30m IN ns ns.z.
        $ORIGIN sub
        a IN 7 TXT "a;b (c)" plain "\\"" "é"

              TYPE1 \\# 4 C000 0201
        b CLASS1 HTTPS 1 . alpn="h2"
        """;
    Path file = folder.resolve("any.zone");
    for (byte[] saved :
        List.of(
            written.getBytes(UTF_8),
            ("\uFEFF" + written.replace("\n", "\r\n")).getBytes(UTF_8),
            written.strip().getBytes(UTF_16))) {
      Files.write(file, saved);
      ZoneFile zone = ZoneFile.read(file, false);

      assertThat(lines(zone.entries()))
          .containsExactly(
              "z. 60 IN SOA ns.z. host.z. 1 2 3 4 5",
              "z. 5400 IN NS ns.z.",
              "a.sub.z. 7 IN TXT \"a;b (c)\" \"plain\" \"\\\"\" \"\\195\\169\"",
              "a.sub.z. 60 IN A 192.0.2.1",
              "b.sub.z. 60 IN HTTPS 1 . alpn=h2");
      assertThat(zone.entries()).map(ZoneFile.Entry::line).containsExactly(4, 7, 9, 11, 12);
    }
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "a A6 128 :: p              | a.z. 60 IN A6 128 p.z.           | false",
        "a A6 128 p                 | a.z. 60 IN A6 128 p.z.           | false",
        "a A6 126 ::ff p            | a.z. 60 IN A6 126 ::3 p.z.       | true",
        "a A6 64 2001:db8::1 p      | a.z. 60 IN A6 64 ::1 p.z.        | true",
        "a A6 \\# 3 7eff00          | a.z. 60 IN A6 126 ::3 .          | true",
        "a AAAA 1::1 64 p           | a.z. 60 IN AAAA ::1 64 p.z.      | true",
        "a AAAA 2345:00C0:: 0       | a.z. 60 IN AAAA 2345:c0::        | false",
        "\\[b1] MX 1 \\[1.2.0.0/16] | \\[x8/1].z. 60 IN MX 1 \\[x0102/16].z. | false",
      })
  void historicFormsLoad(String written, String read, boolean prefixBitsSet) {
    assertThat(body(written)).containsExactly(read);
    assertThat(ZoneFile.parse(Path.of("f"), HEAD + written, true).entries().getLast())
        .returns(prefixBitsSet, ZoneFile.Entry::prefixBitsSet);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "\\[x0042/8].ip6 DNAME a     | too many digits",
        "a DNAME \\[x00196600/24]    | too many digits",
        "a A6 129 ::1 p              | prefix length of 0 to 128",
        "a A6 64 ::1                 | LENGTH ADDRESS NAME",
        "a A6 128 ::                 | LENGTH ADDRESS NAME",
        "a A6 0 ::1 p                | no name",
        "a A6 64 192.0.2.1 p         | IPv6 address",
        "a AAAA ::1 64 p             | --chained-aaaa",
        "a A 192.0.2                 | bad A data",
        "a A 192.0.2.1 more          | bad A data",
        "a A \\# 4 c000              | it has 2 octets",
        "a NS \\# 2 c000             | pointer",
        "a MX                        | missing",
        "a 60                        | a record type",
        "a AXFR x                    | not a type",
        "a CH TXT x                  | class IN",
        "a 1x A 192.0.2.1            | bad TTL",
        "a 99999999999 A 192.0.2.1   | is over",
        "a LOC 91 N 0 E 0            | out of range",
        "a EUI48 00-00-5e-00-53      | 6 groups",
        "a TXT \"open                | not closed",
        "a TYPE65280 abcd            | LENGTH HEX",
        "a DS 1 ROT13 1 ab           | unknown algorithm",
        "a TXT ( x                   | never closed",
        "a TXT x )                   | no (",
        "b SOA ns host 1 2 3 4 5     | only one SOA",
        "$ORIGN x.                   | unknown directive",
        "$INCLUDE absent             | cannot include",
        "$GENERATE 0-65536 $ TXT x   | limit of 65536",
        "$GENERATE 2-1 $ TXT x       | count upward",
        "$GENERATE 1-2 ${0,2 TXT x   | OFFSET",
      })
  void aFaultNamesFileLineAndCause(String line, String cause) {
    assertThatThrownBy(() -> ZoneFile.parse(Path.of("f.zone"), HEAD + line + "\n", false))
        .isInstanceOf(InputException.class)
        .hasMessageStartingWith("f.zone:4: ")
        .hasMessageContaining(cause)
        .hasMessageMatching("[ -~]*");
  }

  @ParameterizedTest
  @CsvSource({
    "DS 1 RSASHA1 1 ab cd, DS 1 5 1 ABCD",
    "DS 1 ecdsap256sha256 99 ab, DS 1 13 99 AB",
    "CDS 1 RSASHA1-NSEC3-SHA1 99 ab, CDS 1 7 99 AB",
    "DNSKEY 257 3 NSEC3RSASHA1 YWJj, DNSKEY 257 3 7 YWJj",
    "RRSIG A ED25519 2 60 20300101000000 20200101000000 1 z. YWJj,"
        + " RRSIG A 15 2 60 20300101000000 20200101000000 1 z. YWJj",
  })
  void anAlgorithmMayBeWrittenByName(String written, String read) {
    assertThat(body("a " + written)).containsExactly("a.z. 60 IN " + read);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "other. A 192.0.2.1          | outside the zone z. |",
        "other. SOA a b 1 2 3 4 5    | outside the zone z. |",
        "@ 0 WINS L2 C900 (10.0.0.1) | Windows             |",
        "a 2147483648 TXT x          | counts as 0         | a.z. 0 IN TXT \"x\"",
        "ü CNAME a                   | xn--                | \\195\\188.z. 60 IN CNAME a.z.",
        "a TXT \u201cx               | not ASCII           | a.z. 60 IN TXT \"\\226\\128\\156x\"",
      })
  void whatOtherServersLoadDrawsOnlyAWarning(String line, String cause, @Nullable String read)
      throws IOException {
    Path file = Files.writeString(folder.resolve("f.zone"), HEAD + line);
    List<String> warnings = new ArrayList<>();

    ZoneFile zone = ZoneFile.read(new ZonePath(null, file), false, warnings::add);

    assertThat(lines(zone.entries()).stream().skip(1).toList())
        .isEqualTo(Stream.ofNullable(read).toList());
    assertThat(warnings).singleElement().asString().startsWith(file + ":4: ").contains(cause);
  }

  @Test
  void exportsOfWindowsAndOfDnsHostsLoad() {
    String text =
        """
        x.example 60 IN SOA ns.x.example. host.x.example. 1 2 3 4 5
        x.example [AGE:3612345] 60 NS ns.x.example.
        www.X.example [Aging:1] 60 TXT a
        ftp 60 TXT "a\\
        b"
        """;

    assertThat(lines(ZoneFile.parse(Path.of("export (1).txt"), text, false).entries()))
        .containsExactly(
            "x.example. 60 IN SOA ns.x.example. host.x.example. 1 2 3 4 5",
            "x.example. 60 IN NS ns.x.example.",
            "www.X.example. 60 IN TXT \"a\"",
            "ftp.x.example. 60 IN TXT \"a\\010b\"");
  }

  @Test
  void anIncludeMayStartAtTheWorkingFolderOrAtTheMainFile() throws IOException {
    Path parts = Files.createDirectory(folder.resolve("parts"));
    Path far =
        Path.of("").toAbsolutePath().relativize(Files.writeString(parts.resolve("c"), "c TXT x"));
    Files.writeString(parts.resolve("a"), "$INCLUDE parts/b");
    Files.writeString(
        parts.resolve("b"),
        "b TXT x\n$INCLUDE \"../" + Path.of("").toAbsolutePath().getFileName() + "/" + far + "\"");
    Path main = Files.writeString(folder.resolve("z.zone"), HEAD + "$INCLUDE parts/a");

    assertThat(ZoneFile.read(main, false).entries())
        .map(entry -> Names.text(entry.record().getName()))
        .containsExactly("z.", "b.z.", "c.z.");
  }

  @Test
  void inputPastALimitIsRefusedAtItsLine() {
    assertThatThrownBy(() -> body("$GENERATE 0-65535 h$ TXT x\n".repeat(20)))
        .hasMessage("f.zone:19: the zone passes the limit of 1000000 generated records");
    assertThatThrownBy(() -> body("$GENERATE 0-65535 h$ TXT " + "${0,250} ".repeat(9)))
        .hasMessage("f.zone:4: the zone passes the limit of 100000000 generated characters");
    assertThatThrownBy(() -> body("a TXT " + "x ".repeat(500_000)))
        .hasMessage("f.zone:4: the line is longer than 1000000 characters");
    assertThatThrownBy(() -> body("a TXT (" + "xxxxxxxxx\n".repeat(100_000) + ")"))
        .hasMessageStartingWith("f.zone:4: the record is longer than 1000000 characters");
    assertThatThrownBy(() -> body("a TXT " + "xxxxxxx ".repeat(8200)))
        .hasMessageEndingWith("it is longer than 65535 octets");
  }

  @Test
  void aLargeZoneIsWholeAndTellsItsProgress() throws IOException {
    Path file = Files.writeString(folder.resolve("z.zone"), HEAD + "$GENERATE 1-50000 h$.n TXT $");
    List<String> said = new ArrayList<>();
    Notices notices =
        new Notices() {
          @Override
          public void warn(String message) {
            said.add(message);
          }

          @Override
          public void progress(String text) {
            said.add(text);
          }
        };

    Zone zone = new Zone(ZoneFile.read(new ZonePath(null, file), false, notices));

    assertThat(said).containsExactly("z.zone: 50000 records read", "");
    for (int n = 1; n <= 50_000; n += 499) {
      assertThat(zone.written(Names.parse("H" + n + ".N.z"), Type.TXT))
          .map(Records::dataText)
          .containsExactly("\"" + n + "\"");
      assertThat(zone.has(Names.parse("h" + n + ".z"))).isFalse();
    }
  }

  @Test
  void generateSubstitutesItsCounter() {
    assertThat(
            body(
                """
                $GENERATE 9-11/2 h$ 5 A6 64 ::${1,4,x} p
                $GENERATE 26-26 ${0,5,n}.ip6 MX "${-20} m$$"
                """))
        .containsExactly(
            "h9.z. 5 IN A6 64 ::a p.z.",
            "h11.z. 5 IN A6 64 ::c p.z.",
            "a.1.0.ip6.z. 60 IN MX 6 m\\$.z.");
  }

  @Test
  void anIncludeHasItsOwnOriginAndNamesItsOwnLines() throws IOException {
    Path part = Files.writeString(folder.resolve("my part"), "\nb TXT in\n$ORIGIN elsewhere.\n");
    Path main =
        Files.writeString(
            folder.resolve("z.zone"), HEAD + "a TXT 1\n$INCLUDE \"my part\" sub\n TXT 2\nc TXT 3");

    List<ZoneFile.Entry> entries = ZoneFile.read(main, false).entries();

    assertThat(entries)
        .map(entry -> Names.text(entry.record().getName()))
        .containsExactly("z.", "a.z.", "b.sub.z.", "a.z.", "c.z.");
    assertThat(entries.get(2).error("x")).hasMessage(part + ":2: x");
  }

  @Test
  void includesAreBounded() throws IOException {
    Path part = Files.writeString(folder.resolve("part"), "$INCLUDE ./z.zone");
    Path main = Files.writeString(folder.resolve("z.zone"), HEAD + "$INCLUDE part");
    assertThatThrownBy(() -> ZoneFile.read(main, false))
        .hasMessageStartingWith(part + ":1: include loop");

    Files.writeString(folder.resolve("empty"), "");
    Files.writeString(part, "$INCLUDE empty\n".repeat(1000));
    assertThatThrownBy(() -> ZoneFile.read(main, false)).hasMessageContaining("limit of 1000");
  }

  @ParameterizedTest
  @CsvSource({
    "x.example.zone, @, x.example.",
    "db.x.example, @, x.example.",
    "root.zone, @, .",
    "other.zone, x.example., x.example.",
  })
  void withNoOriginTheSoaOwnerOrTheFileNameGivesIt(String file, String owner, String origin) {
    ZoneFile zone = ZoneFile.parse(Path.of(file), owner + " SOA a. b. 1 2 3 4 5\nw TXT x", false);

    assertThat(zone.origin()).isEqualTo(Names.parse(origin));
    assertThat(zone.entries().getLast().record().getName())
        .isEqualTo(Names.parse("w", zone.origin()));
    assertThat(zone.entries()).allMatch(entry -> entry.record().getTTL() == 5);
  }

  @Test
  void aForgottenDotDoesNotMakeAnotherZone() {
    assertThatThrownBy(() -> ZoneFile.parse(Path.of("z.zone"), "y 1 SOA a b 1 2 3 4 5", false))
        .hasMessage("z.zone:1: the SOA record is not at z.; add $ORIGIN");
    assertThatThrownBy(
            () -> ZoneFile.parse(Path.of("z.zone"), "$ORIGIN z\nz. 1 SOA a b 1 2 3 4 5", false))
        .hasMessage("z.zone:1: expected a final dot on the origin");
  }

  @Test
  void hintsNeedNoSoaTtlOrClass() {
    assertThat(lines(ZoneFile.parseRecords(Path.of("hints"), ". NS a.net\nA.NET. 9 A 192.0.2.1")))
        .containsExactly(". 3600 IN NS a.net.", "A.NET. 9 IN A 192.0.2.1");
  }
}
