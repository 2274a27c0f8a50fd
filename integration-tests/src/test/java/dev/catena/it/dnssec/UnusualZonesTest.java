package dev.catena.it.dnssec;

import static dev.catena.it.kit.Client.failureOf;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assertions.assertDoesNotThrow;

import dev.catena.Catena;
import dev.catena.CatenaBuilder;
import dev.catena.DnssecStatus;
import dev.catena.cache.Security;
import dev.catena.cache.Verdict;
import dev.catena.engine.EngineSettings;
import dev.catena.it.dnssec.TestZone.Signing;
import dev.catena.it.kit.Client;
import dev.catena.it.kit.FakeTicker;
import dev.catena.it.kit.Request;
import dev.catena.it.kit.Served;
import dev.catena.name.Names;
import dev.catena.resolve.Answer;
import dev.catena.wire.Addresses;
import java.nio.file.Files;
import java.time.Duration;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.xbill.DNS.Flags;
import org.xbill.DNS.Message;
import org.xbill.DNS.Rcode;
import org.xbill.DNS.Record;
import org.xbill.DNS.Section;
import org.xbill.DNS.Type;

/** Honest zones that must validate, and each reason for which data is insecure. */
class UnusualZonesTest extends SignedTreeTest {
  private static final Duration DAY = Duration.ofDays(1);

  @Test
  void keysThatWeCannotUseDoNoHarmBesideAGoodOne() throws Exception {
    start(
        Signing.NSEC,
        DAY,
        tree -> {
          tree.zone.add(
              "@ DNSKEY 256 3 200 AAAA", "@ DNSKEY 256 3 13 AAAA", "@ DNSKEY 257 3 8 AA==");
          tree.tld.add("zone DS 1 200 2 " + "AB".repeat(32));
        });

    assertThat(iterating().ask("www.zone.tld", Type.A).security()).isEqualTo(Security.SECURE);
  }

  @Test
  void aCnameAtAChildsApexSaysNothingOfItsDs() throws Exception {
    start(Signing.NSEC);
    tree.wire =
        (request, response) -> {
          if (request.name().equals(tree.unsigned.apex)
              && response.findRRset(request.name(), Type.A)) {
            response.removeAllRecords(Section.ANSWER);
            response.addRecord(
                Request.record("unsigned.zone.tld. 300 CNAME www.zone.tld."), Section.ANSWER);
          }
          return response;
        };

    for (boolean forwarding : List.of(false, true)) {
      Client client = keep(new Client(settings(forwarding)));
      assertThat(client.data("unsigned.zone.tld", Type.A)).containsExactly("127.57.1.1");
      Answer ds = client.ask("unsigned.zone.tld", Type.DS);
      assertThat(ds.aliases()).isEmpty();
      assertThat(ds.security()).isEqualTo(Security.SECURE);
      assertThat(client.data("www.unsigned.zone.tld", Type.A)).containsExactly("127.57.1.1");
    }
  }

  @ParameterizedTest
  @CsvSource({
    "www.unsigned.zone.tld, UNSIGNED_DELEGATION",
    "missing.tld, OPT_OUT",
    "www.signed.zone.tld, CONFIGURED",
    "www.odd.zone.tld, UNSUPPORTED_ALGORITHM",
  })
  void insecureDataHasItsReason(String name, Verdict.Insecure reason) throws Exception {
    start(
        Signing.NSEC3,
        DAY,
        tree -> tree.zone.add("odd NS ns.unsigned", "odd DS 1 200 2 " + "AB".repeat(32)));
    tree.wire =
        (request, response) -> {
          if (response.getRcode() == Rcode.REFUSED) {
            response = request.blank(Rcode.NOERROR);
            response.addRecord(
                Request.record(request.name() + " 300 A 127.57.1.9"), Section.ANSWER);
          }
          return response;
        };

    assertThat(iterating("insecure-zone=signed.zone.tld").ask(name, Type.A).outcome().verdict())
        .isEqualTo(reason);
  }

  @Test
  void anAnchorOfAnUnknownAlgorithmIsIgnored() throws Exception {
    start(Signing.NSEC);
    String odd = "zone.tld. DS 1 200 2 " + "AB".repeat(32) + "\n";

    Files.writeString(tree.anchors(), odd + tree.root.key.ds());
    assertThat(iterating().ask("www.zone.tld", Type.A).security()).isEqualTo(Security.SECURE);

    Files.writeString(tree.anchors(), odd);
    assertThat(iterating().ask("www.zone.tld", Type.A).outcome().verdict())
        .isEqualTo(Verdict.Insecure.NO_ANCHOR);
  }

  @Test
  void aParentCannotDenyANameInAnAnchoredZoneThatHasKeys() throws Exception {
    start(Signing.NSEC);
    Files.writeString(tree.anchors(), tree.zone.key.ds() + "\n");
    tree.wire =
        (request, response) -> {
          if (request.question().equals("www.zone.tld. A")) {
            response.removeAllRecords(Section.ANSWER);
            tree.tld.answer(Names.parse("missing.tld"), Type.A, response);
          }
          return response;
        };
    Client client = keep(new Client(settings(true)));

    assertThat(failureOf(() -> client.ask("www.zone.tld", Type.A)))
        .hasMessageContaining("a zone above its trust anchor denies it");
  }

  @ParameterizedTest
  @CsvSource({"10, true", "70, false"})
  void staleDataIsSecureOnlyWhileItsSignatureLasts(int minutes, boolean secure) throws Exception {
    start(Signing.NSEC, Duration.ofHours(1), unchanged -> {});
    FakeTicker ticker = new FakeTicker();
    Served served = keep(new Served(settings(false), ticker));
    assertThat(served.ask("www.zone.tld A +ad").getHeader().getFlag(Flags.AD)).isTrue();

    tree.wire = (request, response) -> request.blank(Rcode.REFUSED);
    ticker.advance(Duration.ofMinutes(minutes));
    Message stale = served.ask("www.zone.tld A +ad");

    assertThat(Served.answers(stale)).containsExactly("www.zone.tld. 30 A 127.57.1.1");
    assertThat(stale.getHeader().getFlag(Flags.AD)).isEqualTo(secure);
  }

  @Test
  void aServerThatDoesNotValidateLetsItsClientsDoSo() throws Exception {
    start(Signing.NSEC3);
    Served served =
        keep(
            new Served(settings(false).withText(EngineSettings.DNSSEC, "false"), new FakeTicker()));

    assertThat(served.ask("x.wild.zone.tld A").getSection(Section.ANSWER))
        .extracting(Record::getType)
        .containsExactly(Type.A);
    Message wildcard = served.ask("x.wild.zone.tld A +do");
    assertThat(wildcard.getSection(Section.ANSWER))
        .extracting(Record::getType)
        .containsExactly(Type.A, Type.RRSIG);
    assertThat(wildcard.getSection(Section.AUTHORITY))
        .extracting(Record::getType)
        .contains(Type.NSEC3, Type.RRSIG);
    assertThat(wildcard.getHeader().getFlag(Flags.AD)).isFalse();

    Client validator = iterating("forward=" + Addresses.text(served.address()));
    for (String name : List.of("x.wild.zone.tld", "missing.signed.zone.tld", "alias.zone.tld")) {
      assertThat(validator.ask(name, Type.A).security()).isEqualTo(Security.SECURE);
    }
    assertThat(validator.ask("www.unsigned.zone.tld", Type.A).security())
        .isEqualTo(Security.INSECURE);
  }

  @Test
  void lookupsFromAParallelStreamNeedNoThreadOfTheCommonPool() throws Exception {
    start(Signing.NSEC);
    CatenaBuilder builder = Catena.builder().system(false);
    tree.settings(false).forEach(builder::set);
    Catena catena = keep(builder.build());

    List<DnssecStatus> results =
        IntStream.range(0, 32)
            .parallel()
            .mapToObj(
                i ->
                    assertDoesNotThrow(() -> catena.addresses("h" + i + ".wild.zone.tld."))
                        .addresses()
                        .getFirst()
                        .dnssec())
            .toList();

    assertThat(results).hasSize(32).containsOnly(DnssecStatus.SECURE);
  }
}
