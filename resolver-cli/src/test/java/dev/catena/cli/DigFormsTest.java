package dev.catena.cli;

import static org.assertj.core.api.Assertions.assertThat;

import dev.catena.cli.lookup.Inquiry;
import dev.catena.cli.lookup.InquiryReader;
import dev.catena.config.Settings;
import dev.catena.engine.EngineSettings;
import dev.catena.host.Family;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.xbill.DNS.Type;

class DigFormsTest {
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          MX a.example                            | a.example. MX
          a.example in mx                         | a.example. MX
          IN MX a.example b.example               | a.example. MX, b.example. MX
          a.example MX b.example c.example NS     | a.example. MX, b.example., c.example. NS
          -t MX a.example b.example -t NS -c IN   | a.example. MX, b.example. NS
          a.example A TXT                         | a.example. A, a.example. TXT
          mx                                      | mx.
          in NS                                   | in. NS
          ch -t SOA                               | ch. SOA
          -t NS mx                                | mx. NS
          a.example -q ns                         | a.example., ns.
          MX a.example -x 192.0.2.1 -x ::1        | a.example. MX, 192.0.2.1, ::1
          192.0.2.1 -x                            | 192.0.2.1
          -x 192.0.2.1 PTR                        | 192.0.2.1
          HTTPS://u:p@A.example:8443/x?y=1#z TXT  | A.example. TXT
          http://[2001:db8::1]:80/                | 2001:db8::1
          www.example.com/path                    | www.example.com.
          1.0/25.2.0.192.in-addr.arpa PTR         | 1.0/25.2.0.192.in-addr.arpa. PTR
          """)
  void namesAndTypesComeInAnyOrder(String words, String asked) {
    List<Inquiry> inquiries =
        new InquiryReader(Family.BOTH, null, false).read(List.of(words.split(" ", -1)));

    assertThat(inquiries)
        .map(
            each ->
                each.subject()
                    + (each instanceof Inquiry.Typed typed
                        ? " " + Type.string(typed.question().type())
                        : ""))
        .containsExactly(asked.split(", ", -1));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          @192.0.2.1 -p 5301                  | 192.0.2.1:5301
          @::1 +tcp                           | tcp://[::1]
          @192.0.2.1 +vc +notcp               | 192.0.2.1
          @tls://dns.example -p 8853 +tcp     | tls://dns.example:8853
          --forward a=192.0.2.2 @192.0.2.1 +tcp | tcp://192.0.2.1, a.=tcp://192.0.2.2
          """)
  void aNamedServerComesFirstAndNothingAnswersInItsPlace(String words, String rules) {
    Settings settings = settings(words);

    assertThat(settings.all(EngineSettings.FORWARD))
        .map(Object::toString)
        .containsExactly(rules.split(", ", -1));
    assertThat(settings.get(EngineSettings.SPECIAL_NAMES)).isFalse();
  }

  @Test
  void aServerMayBeAHost() {
    assertThat(settings("@localhost:5301").all(EngineSettings.FORWARD))
        .map(Object::toString)
        .contains("127.0.0.1:5301");
  }

  @ParameterizedTest
  @CsvSource({
    "@192.0.2.1 +dnssec, true",
    "+dnssec, false",
    "@192.0.2.1 +dnssec --dnssec, false",
    "@192.0.2.1 +dnssec --trust-anchors root.ds, false"
  })
  void onlyALookAtANamedServerShowsWhatFailsValidation(String words, boolean shown) {
    Arguments arguments = arguments(words);

    assertThat(settings(words).get(EngineSettings.DNSSEC)).isTrue();
    assertThat(new DigOptions(arguments).showsUnvalidated(arguments.settings())).isEqualTo(shown);
  }

  @Test
  void severalNamesComeOutInOrder() {
    Run run = Run.lookup(Run.EXAMPLE, "+short -4 x.example MX none.x.example -t A ns.x.example");

    assertThat(run.lines()).containsExactly("10 n.x.example.", "192.0.2.18");
    assertThat(run.status()).isEqualTo(1);
    assertThat(Run.lookup(Run.EXAMPLE, "n.x.example +trace").out())
        .contains("Chains of n.x.example.");
  }

  @ParameterizedTest
  @CsvSource({
    "+noall +answer, --short",
    "+time=2, --timeout",
    "+yaml, --json",
    "+tls, @tls://",
    "+frob, +short",
    "CH TXT, only class IN"
  })
  void whatIsNotTakenNamesOurNearest(String words, String advice) {
    Run run = Run.lookup(Run.EXAMPLE, "x.example " + words);

    assertThat(run.status()).isEqualTo(2);
    assertThat(run.err()).contains(advice);
  }

  @Test
  void aBareSmallCacheSizeDrawsAWarning() {
    assertThat(Run.lookup(Run.EXAMPLE, "x.example MX --cache-size 10000").err())
        .contains("cache-size: 10000 means bytes");
    assertThat(Run.lookup(Run.EXAMPLE, "x.example MX --cache-size 10KB").err()).isEmpty();
  }

  private static Arguments arguments(String words) {
    return new Arguments(Main.commands().getFirst(), List.of(words.split(" ", -1)), message -> {});
  }

  private static Settings settings(String words) {
    Arguments arguments = arguments(words);
    return new DigOptions(arguments).applyTo(arguments.settings());
  }
}
