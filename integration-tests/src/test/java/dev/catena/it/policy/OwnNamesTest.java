package dev.catena.it.policy;

import static dev.catena.it.policy.Outside.addresses;
import static dev.catena.it.policy.Outside.ask;
import static dev.catena.it.policy.Outside.summary;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.catena.Catena;
import dev.catena.config.InputException;
import dev.catena.config.Settings;
import dev.catena.it.kit.Command;
import dev.catena.it.kit.Eventually;
import dev.catena.it.kit.FakeServer;
import dev.catena.it.kit.Hierarchy;
import dev.catena.it.kit.Project;
import dev.catena.it.kit.Request;
import dev.catena.it.kit.Served;
import dev.catena.server.Server;
import dev.catena.wire.Addresses;
import java.net.InetAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.xbill.DNS.Flags;
import org.xbill.DNS.Message;
import org.xbill.DNS.Rcode;
import org.xbill.DNS.Section;
import org.xbill.DNS.Type;

/** Own records, the hosts file of a server, and stub zones. */
class OwnNamesTest {
  private static final String[] RECORDS = {
    "local-record=nas.lan A 192.168.1.5",
    "local-record=NAS.lan. 60 IN AAAA fd00::5",
    "local-record=second.lan A 192.168.1.5",
    "local-record=*.apps.lan A 192.168.1.6",
    "local-record=db.apps.lan TXT exact",
    "local-record=tv.lan CNAME www.example",
    "local-record=*.cdn.lan CNAME nas.lan",
    "local-record=old.lan DNAME example",
    "local-record=loop.lan CNAME loop.lan",
    "local-record=lan MX 10 nas.lan",
    "local-record=six.lan A6 64 ::6 net.lan",
    "local-record=net.lan A6 0 fd00:1::",
    "local-record=named.lan A 192.168.1.7",
    "local-record=7.1.168.192.in-addr.arpa PTR chosen.lan",
    "local-record=example A 192.168.1.8",
    "local-record=ns.example A 192.168.1.9"
  };

  private static Outside outside;
  private static Served server;

  @BeforeAll
  static void start() throws Exception {
    outside =
        new Outside(
            "www A 192.0.2.1", "inward CNAME nas.lan.", "up CNAME example.", "@ A 192.0.2.8");
    server = outside.serve(RECORDS);
  }

  @AfterAll
  static void stop() throws Exception {
    server.close();
    outside.close();
  }

  @ParameterizedTest
  @CsvSource({
    "nas.lan A,                    192.168.1.5",
    "Nas.LAN AAAA,                 fd00::5",
    "nas.lan AAAA +do +cd,         fd00::5",
    "nas.lan MX,                   ''",
    "second.lan AAAA,              ''",
    "below.nas.lan A,              NXDOMAIN",
    "a.b.apps.lan A,               192.168.1.6",
    "a.apps.lan TXT,               ''",
    "db.apps.lan A,                ''",
    "tv.lan A,                     www.example. 192.0.2.1",
    "tv.lan CNAME,                 www.example.",
    "x.cdn.lan A,                  nas.lan. 192.168.1.5",
    "www.old.lan A,                example. www.example. 192.0.2.1",
    "inward.example A,             nas.lan. 192.168.1.5",
    "loop.lan A,                   SERVFAIL",
    "six.lan AAAA,                 fd00:1::6",
    "5.1.168.192.in-addr.arpa PTR, nas.lan.",
    "6.1.168.192.in-addr.arpa PTR, NXDOMAIN",
    "7.1.168.192.in-addr.arpa PTR, chosen.lan.",
    "example A,                    192.168.1.8",
    "example NS,                   ''",
    "www.example A,                192.0.2.1",
  })
  void ownRecordsHideOnlyTheirOwnNames(String query, String wanted) throws Exception {
    assertThat(ask(server, query)).isEqualTo(wanted);
  }

  @Test
  void ownNamesAreAuthoritativeAndNeverLeave() throws Exception {
    outside.network.takeQuestions();
    Message mail = server.ask("lan MX");
    Message none = server.ask("second.lan AAAA");

    assertThat(mail.getHeader().getFlag(Flags.AA)).isTrue();
    assertThat(Served.lines(mail, Section.ADDITIONAL))
        .containsExactly("nas.lan. 300 A 192.168.1.5", "nas.lan. 60 AAAA fd00::5");
    assertThat(Served.lines(none, Section.AUTHORITY))
        .singleElement()
        .asString()
        .startsWith("second.lan. 60 SOA");
    assertThat(outside.network.takeQuestions()).isEmpty();
    assertThat(server.metrics())
        .anyMatch(line -> line.matches("catena_local_answers_total [1-9].*"));
  }

  @Test
  void anOwnNameWinsInTheMiddleOfAForwardersAnswer() throws Exception {
    try (Served upstream = outside.serve();
        Served own =
            new Served(
                Outside.with(
                    Settings.DEFAULTS,
                    "forward=" + Addresses.text(upstream.address()),
                    "local-record=example A 192.168.1.8"),
                outside.ticker)) {
      assertThat(ask(upstream, "up.example A")).isEqualTo("example. 192.0.2.8");
      assertThat(ask(own, "up.example A")).isEqualTo("example. 192.168.1.8");
    }
  }

  @Test
  void theLibraryAndLookupHaveThemToo() throws Exception {
    try (Catena catena = outside.library(RECORDS)) {
      assertThat(addresses(catena, "nas.lan")).containsExactly("192.168.1.5", "fd00::5");
      assertThat(catena.reverse(InetAddress.getByName("fd00::5")).names().getFirst())
          .isEqualToIgnoringCase("nas.lan");
      assertThat(catena.records("db.apps.lan", Type.TXT).records()).hasSize(1);
      assertThat(summary(catena.asDnsjavaResolver().send(Served.query("x.apps.lan A"))))
          .isEqualTo("192.168.1.6");
    }
    List<String> command =
        new ArrayList<>(List.of(Project.LAUNCHER.toString(), "lookup", "tv.lan", "--short"));
    command.addAll(List.of("--local-record", "tv.lan CNAME www.example"));
    command.addAll(outside.network.flags());
    assertThat(Command.run(new ProcessBuilder(command)).out()).isEqualTo("192.0.2.1\n");
  }

  @Test
  void aReloadChangesTheRecordsAndKeepsTheCache() throws Exception {
    try (Served own =
        new Served(outside.settings("local-record=nas.lan A 10.0.0.1"), outside.ticker)) {
      assertThat(ask(own, "nas.lan A")).isEqualTo("10.0.0.1");
      assertThat(ask(own, "www.example A")).isEqualTo("192.0.2.1");
      outside.network.takeQuestions();

      assertThat(own.reload(outside.settings("local-record=nas.lan A 10.0.0.2")))
          .isEqualTo("reloaded, with the cache kept");
      assertThat(
              own.reload(
                  outside.settings(
                      "local-record=nas.lan A 10.0.0.3", "local-record=nas.lan CNAME a.lan")))
          .isEqualTo("not reloaded: local-record: nas.lan. is an alias, and has other records");
      assertThat(ask(own, "nas.lan A")).isEqualTo("10.0.0.2");
      assertThat(ask(own, "www.example A")).isEqualTo("192.0.2.1");
      assertThat(outside.network.takeQuestions()).isEmpty();
    }
  }

  @Test
  void theHostsFileIsFollowed(@TempDir Path folder) throws Exception {
    Path hosts = Files.writeString(folder.resolve("hosts"), "10.0.0.1 pc.lan PC\nfd00::1 pc.lan\n");
    try (Served own = outside.serve("hosts-file=" + hosts)) {
      assertThat(ask(own, "pc A")).isEqualTo("10.0.0.1");
      assertThat(ask(own, "pc AAAA")).isEmpty();
      assertThat(ask(own, "pc.lan AAAA")).isEqualTo("fd00::1");
      assertThat(ask(own, "1.0.0.10.in-addr.arpa PTR")).isEqualTo("pc.lan.");
      assertThat(ask(own, "www.example A")).isEqualTo("192.0.2.1");

      Files.writeString(hosts, "10.0.0.2 www.example\n");

      Eventually.holds(
          "the new line is used", () -> summary(own.ask("www.example A")).equals("10.0.0.2"));
      assertThat(ask(own, "pc.lan A")).isEqualTo("NXDOMAIN");
    }
  }

  @Test
  void aStubZoneIsIteratedFromItsOwnServerAndPort() throws Exception {
    outside.network.put(Hierarchy.zone("127.53.9.3", "sub.corp.test.", "@ NS ns", "pc A 10.1.0.2"));
    List<Request> asked = new CopyOnWriteArrayList<>();
    try (FakeServer authority =
            FakeServer.start(
                request -> {
                  asked.add(request);
                  Message reply = request.blank(Rcode.NOERROR);
                  if (request.question().contains("sub.")) {
                    reply.getHeader().unsetFlag(Flags.AA);
                    reply.addRecord(
                        Request.record("sub.corp.test. 60 NS ns.sub.corp.test."),
                        Section.AUTHORITY);
                    reply.addRecord(
                        Request.record("ns.sub.corp.test. 60 A 127.53.9.3"), Section.ADDITIONAL);
                  } else {
                    reply.addRecord(Request.record("pc.corp.test. 60 A 10.1.0.1"), Section.ANSWER);
                  }
                  request.send(reply);
                });
        Served own =
            outside.serve(
                "stub-zone=corp.test=" + Addresses.text(authority.address()),
                "block-private-answers=on")) {
      outside.network.takeQuestions();

      assertThat(ask(own, "pc.corp.test A")).isEqualTo("10.1.0.1");
      assertThat(ask(own, "pc.sub.corp.test A")).isEqualTo("10.1.0.2");
      assertThat(outside.network.takeQuestions()).containsExactly("pc.sub.corp.test. A");
      assertThat(asked)
          .isNotEmpty()
          .noneMatch(request -> request.message().getHeader().getFlag(Flags.RD));
    }
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "local-record=nas.lan A 300.1.1.1 | local-record: 'nas.lan A 300.1.1.1': ",
        "local-record=nas.lan 10.0.0.1    | local-record: 'nas.lan 10.0.0.1': ",
        "local-record=$INCLUDE other      | local-record: expected one record",
        "local-record=@ A 10.0.0.1        | local-record: expected a record with a name",
        "stub-zone=127.0.0.1              | stub-zone: expected ZONE=SERVER",
        "stub-zone=lan=tls://127.0.0.1    | stub-zone: expected a plain ADDRESS",
        "hosts-file=/no/such/hosts        | /no/such/hosts: no such file",
        "block-list=/no/such/list         | /no/such/list: no such file",
        "block-list=http://127.0.0.1/list | block-list: expected a file or an https:// URL",
        "dns64=64:ff9b::/80               | dns64: expected an IPv6 prefix",
        "dns64=64:ff9b::1/96              | dns64: expected zeros",
        "min-ttl=2d                       | min-ttl: it is longer than max-ttl",
      })
  void theCheckOfAConfigurationNamesTheMistake(String setting, String message) {
    assertThatThrownBy(() -> Server.check(outside.settings(setting), line -> {}))
        .isInstanceOf(InputException.class)
        .hasMessageStartingWith(message);
  }
}
