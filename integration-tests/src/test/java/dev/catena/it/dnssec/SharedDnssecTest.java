package dev.catena.it.dnssec;

import static org.assertj.core.api.Assertions.assertThat;

import dev.catena.it.dnssec.TestZone.Signing;
import dev.catena.it.kit.Eventually;
import dev.catena.it.kit.Redis;
import dev.catena.it.kit.Request;
import dev.catena.it.kit.Served;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.xbill.DNS.Flags;
import org.xbill.DNS.Message;
import org.xbill.DNS.Rcode;
import org.xbill.DNS.Section;

/** Replicas that share a cache each validate what they take from it. */
class SharedDnssecTest extends SignedTreeTest {
  @Test
  void theWholeChainOfTrustComesFromTheStore() throws Exception {
    start(Signing.NSEC3);
    Redis redis = keep(new Redis(folder));
    Served first = keep(redis.replica(settings(false), System::nanoTime));
    Served second = keep(redis.replica(settings(false), System::nanoTime));
    List<String> secure =
        List.of("alias.signed.zone.tld A +do", "x.wild.zone.tld A +do", "none.zone.tld A +do");
    for (String query : secure) {
      first.ask(query);
    }
    first.ask("www.unsigned.zone.tld A");
    redis.await("1:www.unsigned.zone.tld.");
    asked.clear();

    for (String query : secure) {
      assertThat(second.ask(query).getHeader().getFlag(Flags.AD)).as(query).isTrue();
    }
    Message insecure = second.ask("www.unsigned.zone.tld A +do");
    assertThat(insecure.getSection(Section.ANSWER)).hasSize(1);
    assertThat(insecure.getHeader().getFlag(Flags.AD)).isFalse();
    assertThat(asked).isEmpty();
  }

  @Test
  void aForgeryInTheStoreIsRefusedAndRemoved() throws Exception {
    start(Signing.NSEC);
    Redis redis = keep(new Redis(folder));
    Served first = keep(redis.replica(settings(false), System::nanoTime));
    Served second = keep(redis.replica(settings(false), System::nanoTime));
    SignedTree.Wire honest = tree.wire;
    tree.wire =
        (request, response) -> {
          if (request.question().matches("(www|mail).zone.tld. A")) {
            response.addRecord(
                Request.record(request.name() + " 300 A 192.0.2.66"), Section.ANSWER);
          }
          return response;
        };
    first.ask("www.zone.tld A +cd");
    first.ask("mail.zone.tld A +cd");
    redis.await("1:mail.zone.tld.");

    assertThat(second.ask("www.zone.tld A").getRcode()).isEqualTo(Rcode.SERVFAIL);
    Eventually.holds("it is gone", () -> redis.keys("1:www.zone.tld.").isEmpty());

    tree.wire = honest;
    assertThat(Served.answers(second.ask("mail.zone.tld A")))
        .hasSize(2)
        .noneMatch(line -> line.endsWith(".66"));
  }
}
