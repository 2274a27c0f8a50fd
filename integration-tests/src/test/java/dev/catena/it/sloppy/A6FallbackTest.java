package dev.catena.it.sloppy;

import static org.assertj.core.api.Assertions.assertThat;

import dev.catena.host.Family;
import dev.catena.host.HostAnswer;
import dev.catena.it.kit.Eventually;
import dev.catena.lookup.LookupContext;
import dev.catena.name.Names;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CountDownLatch;
import org.junit.jupiter.api.Test;
import org.xbill.DNS.Type;

/** The A6 question holds up no ordinary host, and a lost packet hides no other. */
class A6FallbackTest extends OneSite {
  @Test
  void itIsAskedBeforeAaaaIsAnswered() throws Exception {
    CountDownLatch asked = new CountDownLatch(1);
    servers.behave(
        SITE,
        (request, normal) -> {
          if (request.type() == Type.A6) {
            asked.countDown();
          }
          asked.await();
          request.send(normal);
        });
    assertThat(client.addresses("www.site", Family.BOTH)).containsExactly("192.0.2.1");
  }

  @Test
  void aHostWithAnAddressDoesNotWaitAndTheNextLookupHasTheRest() throws Exception {
    servers.put(site("www A6 0 2001:db8::6"));
    CountDownLatch returned = new CountDownLatch(1);
    servers.behave(
        SITE,
        (request, normal) -> {
          if (request.type() == Type.A6) {
            returned.await();
          }
          request.send(normal);
        });
    HostAnswer first = client.host("www.site", Family.IPV6);
    returned.countDown();
    assertThat(first.isFound()).isFalse();
    assertThat(first.lifetime().isReusable(client.engine.now())).isFalse();
    assertThat(client.ttl(first.lifetime())).isEqualTo(5);
    Eventually.holds("it has both", () -> client.addresses("www.site", Family.BOTH).size() == 2);
  }

  @Test
  void aHostWithOnlyA6SurvivesLossAndThenSoDoesItsNeighbourWithBoth() throws Exception {
    servers.put(site("six A6 0 2001:db8::6", "www A6 0 2001:db8::1"));
    Set<String> lost = ConcurrentHashMap.newKeySet();
    drop(request -> request.type() == Type.A6 && lost.add(request.question()));
    assertThat(client.addresses("six.site", Family.IPV6)).containsExactly("2001:db8::6");
    assertThat(client.addresses("www.site", Family.IPV6)).containsExactly("2001:db8::1");
  }

  @Test
  void itIsNoLongerAskedEarlyWhereNoHostNeedsIt() throws Exception {
    for (int i = 0; i < 60; i++) {
      assertThat(client.host(i + ".site", Family.IPV6).isNameError()).isTrue();
    }
    assertThat(servers.takeQuestions().stream().filter(q -> q.endsWith(" A6")).distinct())
        .hasSizeBetween(1, 32);
  }

  @Test
  void aSearchListsMissingNameCostsNoA6Query() throws Exception {
    LookupContext context = client.engine.begin();
    context.markGuessing();
    assertThat(
            client.engine.resolve(Names.parse("absent.site"), Family.BOTH, context).isNameError())
        .isTrue();
    assertThat(servers.takeRequests()).noneMatch(request -> request.type() == Type.A6);
  }
}
