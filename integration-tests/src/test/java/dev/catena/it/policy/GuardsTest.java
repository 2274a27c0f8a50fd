package dev.catena.it.policy;

import static dev.catena.it.policy.Outside.addresses;
import static dev.catena.it.policy.Outside.ask;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.catena.Catena;
import dev.catena.LookupException;
import dev.catena.it.kit.Served;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.xbill.DNS.Message;
import org.xbill.DNS.Record;
import org.xbill.DNS.Section;
import org.xbill.DNS.Type;

/** The rebinding guard, the AAAA filter and the minimum TTL. */
class GuardsTest {
  private static final String[] GUARDED = {
    "block-private-answers=on",
    "private-zone=corp.example",
    "local-record=nas.lan A 192.168.1.5",
    "local-record=own.lan CNAME nas.lan",
    "local-record=out.lan CNAME private.example",
    "local-record=work.lan CNAME pc.corp.example",
    "local-record=six.lan A6 64 ::1 ula.example"
  };

  private static Outside outside;
  private static Served guarded;

  @BeforeAll
  static void start() throws Exception {
    outside =
        new Outside(
            "private A 10.0.0.1",
            "mixed A 192.0.2.1\nmixed A 192.168.0.1\nmixed AAAA fd00::1\nmixed AAAA 2001:db8::1",
            "all A 0.0.0.0\nall A 127.0.0.2\nall A 169.254.1.1\nall A 172.31.0.1\nall A 100.64.0.1",
            "all AAAA ::\nall AAAA ::1\nall AAAA fe80::1\nall AAAA fc00::1\nall AAAA ::ffff:10.0.0.1",
            "near A 172.32.0.1\nnear A 100.128.0.1\nnear AAAA ::ffff:192.0.2.1",
            "half A 10.0.0.1\nhalf AAAA 2001:db8::2",
            "chained A6 64 ::1 ula\nula A6 0 fd00::",
            "multi A6 64 ::1 ula\nmulti A6 64 ::1 global\nglobal A6 0 2001:db8::",
            "pc.corp A 10.0.0.2\nlb.corp CNAME private",
            "to-own CNAME nas.lan.\nto-corp CNAME pc.corp\nto-localhost CNAME localhost.",
            "to-mixed CNAME mixed\nmail MX 10 mixed",
            "web HTTPS 1 . mandatory=alpn,ipv6hint alpn=h2 ipv4hint=10.0.0.1,192.0.2.1 ipv6hint=fd00::1",
            "brief 5 A 192.0.2.5\nnever 0 A 192.0.2.6");
    guarded = outside.serve(GUARDED);
  }

  @AfterAll
  static void stop() throws Exception {
    guarded.close();
    outside.close();
  }

  @ParameterizedTest
  @CsvSource({
    "private.example A,         ''",
    "private.example A +do +cd, ''",
    "private.example ANY,       ''",
    "mixed.example A,           192.0.2.1",
    "mixed.example AAAA,        2001:db8::1",
    "all.example A,             ''",
    "all.example AAAA,          ''",
    "near.example A,            172.32.0.1 100.128.0.1",
    "near.example AAAA,         ::ffff:192.0.2.1",
    "chained.example AAAA,      ''",
    "multi.example AAAA,        2001:db8::1",
    "web.example HTTPS,         1 . mandatory=alpn alpn=h2 ipv4hint=192.0.2.1",
    "pc.corp.example A,         10.0.0.2",
    "lb.corp.example A,         private.example. 10.0.0.1",
    "to-corp.example A,         pc.corp.example.",
    "to-own.example A,          nas.lan.",
    "to-localhost.example A,    localhost.",
    "localhost A,               127.0.0.1",
    "own.lan A,                 nas.lan. 192.168.1.5",
    "work.lan A,                pc.corp.example. 10.0.0.2",
    "out.lan A,                 private.example.",
    "six.lan AAAA,              ''",
  })
  void outsideNamesLeadToNoPrivateAddress(String query, String wanted) throws Exception {
    assertThat(ask(guarded, query)).isEqualTo(wanted);
  }

  @Test
  void theReplySaysWhyAndItsAdditionalSectionIsGuardedToo() throws Exception {
    Message emptied = guarded.ask("chained.example AAAA");
    guarded.ask("mixed.example A");
    guarded.ask("mixed.example AAAA");

    assertThat(Served.errors(emptied))
        .containsExactly("15: private addresses are withheld (block-private-answers)");
    assertThat(emptied.getSection(Section.AUTHORITY))
        .extracting(Record::getType)
        .containsExactly(Type.SOA);
    assertThat(Served.lines(guarded.ask("mail.example MX"), Section.ADDITIONAL))
        .containsExactly("mixed.example. 3600 A 192.0.2.1", "mixed.example. 3600 AAAA 2001:db8::1");
    assertThat(guarded.metrics())
        .anyMatch(line -> line.matches("catena_private_filtered_total [1-9].*"));
  }

  @Test
  void theLibraryIsGuarded() throws Exception {
    try (Catena catena = outside.library(GUARDED)) {
      assertThat(addresses(catena, "mixed.example")).containsExactly("192.0.2.1", "2001:db8::1");
      assertThat(addresses(catena, "half.example")).containsExactly("2001:db8::2");
      assertThat(addresses(catena, "multi.example")).containsExactly("2001:db8::1");
      assertThatThrownBy(() -> catena.records("private.example", Type.A))
          .isInstanceOfSatisfying(
              LookupException.class,
              e -> assertThat(e.reason()).isEqualTo(LookupException.Reason.NO_DATA));
    }
  }

  @Test
  void filteredNamesExistButHaveNoIpv6() throws Exception {
    String[] settings = {"filter-aaaa=on", "local-record=nas.lan AAAA fd00::5"};
    try (Served server = outside.serve(settings);
        Catena catena = outside.library(settings)) {
      outside.network.takeQuestions();

      assertThat(ask(server, "to-mixed.example AAAA")).isEqualTo("mixed.example.");
      assertThat(ask(server, "multi.example AAAA")).isEmpty();
      assertThat(ask(server, "absent.example AAAA")).isEqualTo("NXDOMAIN");
      assertThat(ask(server, "nas.lan AAAA")).isEqualTo("fd00::5");
      assertThat(ask(server, "web.example HTTPS")).doesNotContain("ipv6hint").contains("ipv4hint");
      assertThat(Served.errors(server.ask("mixed.example AAAA")))
          .containsExactly("17: IPv6 addresses are withheld (filter-aaaa)");
      assertThat(addresses(catena, "half.example")).containsExactly("10.0.0.1");
      assertThat(addresses(catena, "localhost")).containsExactly("127.0.0.1", "::1");
      assertThat(outside.network.takeQuestions())
          .noneMatch(question -> question.matches(".* (AAAA|A6)"));
      assertThat(ask(server, "half.example AAAA +do +cd")).isEqualTo("2001:db8::2");
      assertThat(server.metrics())
          .anyMatch(line -> line.matches("catena_aaaa_filtered_total [1-9].*"));
    }
  }

  @Test
  void theMinimumTtlHoldsForOutsideRecordsAndDenials() throws Exception {
    try (Served server = outside.serve("min-ttl=10m", "local-record=nas.lan 5 A 10.0.0.1")) {
      assertThat(Served.answers(server.ask("brief.example A")))
          .containsExactly("brief.example. 600 A 192.0.2.5");
      assertThat(Served.answers(server.ask("never.example A")))
          .containsExactly("never.example. 600 A 192.0.2.6");
      assertThat(Served.answers(server.ask("private.example A")))
          .containsExactly("private.example. 3600 A 10.0.0.1");
      assertThat(Served.answers(server.ask("nas.lan A"))).containsExactly("nas.lan. 5 A 10.0.0.1");
      assertThat(server.ask("absent.example A").getSection(Section.AUTHORITY))
          .extracting(Record::getTTL)
          .containsExactly(600L);
      outside.network.takeQuestions();
      outside.ticker.advanceSeconds(400);

      assertThat(Served.answers(server.ask("brief.example A")))
          .containsExactly("brief.example. 200 A 192.0.2.5");
      assertThat(outside.network.takeQuestions()).isEmpty();
      assertThat(server.metrics())
          .anyMatch(line -> line.matches("catena_ttl_raised_total [1-9].*"));
    }
  }
}
