package dev.catena.it.fault;

import static dev.catena.it.fault.HostileZone.EVIL;
import static dev.catena.it.fault.HostileZone.VICTIM;
import static org.assertj.core.api.Assertions.assertThat;

import dev.catena.it.kit.Request;
import dev.catena.wire.Addresses;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.xbill.DNS.Name;

/** A zone tries to multiply the resolver's work. The queries are counted where they arrive. */
class AmplificationTest {
  private static final int MOST_QUERIES = 200;
  private static final String BAIT = "bait.evil.example.";

  private static CappedResolver resolver;
  private HostileZone zones;

  @BeforeEach
  void start() throws Exception {
    resolver = resolver != null && resolver.isAlive() ? resolver : new CappedResolver();
    zones = new HostileZone();
    resolver.reset(zones.flags(false));
  }

  @AfterEach
  void othersAreStillAnswered() throws Exception {
    try (HostileZone unused = zones) {
      assertThat(resolver.ipv4("www.victim.example")).isEqualTo("[192.0.2.1]");
    }
  }

  @AfterAll
  static void stop() {
    resolver.close();
  }

  @Test
  void manyGluelessServersInTheVictimsZone() throws Exception {
    zones.reply(request -> many(500, i -> "AU " + BAIT + " 60 NS n" + i + ".victim.example."));
    assertThat(resolver.ipv4("www." + BAIT)).contains("limit: max-failed-servers");
    assertThat(queries())
        .filteredOn(request -> isAt(request, VICTIM))
        .extracting(Request::question)
        .satisfies(asked -> assertThat(asked.stream().distinct()).hasSizeBetween(1, 5));
  }

  @Test
  void manyAddressesOfServersThatRefuse() throws Exception {
    zones.reply(
        request ->
            join(
                many(100, i -> "AU " + BAIT + " 60 NS n" + i + ".evil.example."),
                many(100, i -> "AD n" + i + ".evil.example. 60 A " + VICTIM)));
    assertThat(resolver.ipv4("www." + BAIT)).doesNotStartWith("[");
    assertThat(queries()).filteredOn(request -> isAt(request, VICTIM)).hasSizeBetween(1, 4);
  }

  @Test
  void circularDelegations() throws Exception {
    zones.reply(
        request ->
            many(
                10,
                i ->
                    "AU %s.evil.example. 60 NS n%d.c%d.evil.example."
                        .formatted(child(request), i, i)));
    assertThat(resolver.ipv4("www.c0.evil.example")).doesNotStartWith("[");
    queries();
    assertThat(resolver.ipv6("www.c#.evil.example", 10)).doesNotContain("[", "deadline");
    assertThat(zones.servers.takeRequests()).hasSizeLessThanOrEqualTo(10 * MOST_QUERIES);
  }

  @ParameterizedTest(name = "{0} servers each")
  @ValueSource(ints = {1, 10})
  void delegationsToEverNewServers(int width) throws Exception {
    zones.reply(
        request ->
            many(
                width,
                i ->
                    "AU %s.evil.example. 60 NS ns.z%x.evil.example."
                        .formatted(child(request), fresh(request, i))));
    assertThat(resolver.ipv4("www." + BAIT)).containsAnyOf("limit: ", "without end");
    queries();
  }

  @Test
  void aReferralForEveryLabelOfALongName() throws Exception {
    String name = "a.".repeat(100) + BAIT;
    List<String> cuts = new ArrayList<>(many(101, i -> name.substring(2 * i)));
    zones.reply(
        request -> {
          synchronized (cuts) {
            String cut = cuts.size() > 1 ? cuts.removeLast() : cuts.getFirst();
            return List.of("AU " + cut + " 60 NS ns." + cut, "AD ns." + cut + " 60 A " + EVIL);
          }
        });
    assertThat(resolver.ipv4(name)).doesNotStartWith("[");
    queries();
  }

  @ParameterizedTest(name = "forwarding: {0}")
  @ValueSource(booleans = {false, true})
  void endlessCnames(boolean forwarding) throws Exception {
    resolver.reset(zones.flags(forwarding));
    zones.reply(request -> List.of("AN " + request.name() + " 60 CNAME " + freshName(request, 0)));
    assertThat(resolver.ipv4(BAIT)).contains("limit: max-aliases");
    assertThat(questionsToEvil()).isLessThanOrEqualTo(17);
  }

  @ParameterizedTest(name = "forwarding: {0}")
  @ValueSource(booleans = {false, true})
  void endlessDnames(boolean forwarding) throws Exception {
    resolver.reset(zones.flags(forwarding));
    zones.reply(
        request ->
            List.of("AN " + child(request) + ".evil.example. 60 DNAME " + freshName(request, 0)));
    assertThat(resolver.ipv4("www." + BAIT)).contains("limit: max-aliases");
    assertThat(questionsToEvil()).isLessThanOrEqualTo(2 * 17);
  }

  @ParameterizedTest(name = "forwarding: {0}")
  @ValueSource(booleans = {false, true})
  void anEndlessA6Chain(boolean forwarding) throws Exception {
    resolver.reset(zones.flags(forwarding));
    zones.reply(request -> fanOut(request, 1));
    assertThat(resolver.ipv6(BAIT)).contains("limit: max-chain-depth");
    assertThat(questionsToEvil()).isLessThanOrEqualTo(16);
  }

  @ParameterizedTest(name = "forwarding: {0}")
  @ValueSource(booleans = {false, true})
  void endlessA6FanOut(boolean forwarding) throws Exception {
    resolver.reset(zones.flags(forwarding));
    zones.reply(request -> fanOut(request, 8));
    assertThat(resolver.ipv6(BAIT)).contains("limit: max-queries");
    queries();
  }

  @ParameterizedTest(name = "forwarding: {0}")
  @ValueSource(booleans = {false, true})
  void a6FanOutIntoTheVictimsZone(boolean forwarding) throws Exception {
    resolver.reset(zones.flags(forwarding));
    zones.reply(
        request -> many(1000, i -> "AN " + BAIT + " 60 A6 64 ::1 p" + i + ".victim.example."));
    assertThat(resolver.ipv6(BAIT)).contains("limit: max-queries");
    queries();
  }

  @ParameterizedTest(name = "forwarding: {0}")
  @ValueSource(booleans = {false, true})
  void fourBillionAddressesFromEightNames(boolean forwarding) throws Exception {
    resolver.reset(zones.flags(forwarding));
    zones.reply(
        request -> {
          int level = Integer.parseInt(child(request).substring(1));
          String rest = level == 0 ? "" : " l" + (level - 1) + ".evil.example.";
          return many(
              16,
              i ->
                  "AN %s 60 A6 %d %s%s"
                      .formatted(request.name(), 16 * level, inGroup(level, i), rest));
        });
    assertThat(resolver.ipv6("l7.evil.example")).contains("limit: max-addresses");
    assertThat(questionsToEvil()).isEqualTo(8);
  }

  @Test
  void hugeA6SetsForManyLookupsAtOnce() throws Exception {
    zones.replyInBulk(
        1200,
        (request, i) -> {
          byte[] prefix = Name.fromConstantString(freshName(request, i)).toWire();
          return ByteBuffer.allocate(1 + prefix.length).put((byte) 128).put(prefix).array();
        });
    assertThat(resolver.ipv6("b#.evil.example", 16)).contains("limit: ").doesNotContain("[");
    assertThat(zones.servers.takeRequests()).hasSizeLessThanOrEqualTo(16 * MOST_QUERIES);
  }

  @Test
  void hugeA6SetsThatNeedFewQueries() throws Exception {
    // Each set leads to the same ten names, with every prefix length, so the graph is all links.
    zones.replyInBulk(
        1200,
        (request, i) -> {
          int length = 9 + i / 10;
          byte[] prefix = Name.fromConstantString("m" + i % 10 + ".evil.example.").toWire();
          int suffix = Math.ceilDiv(128 - length, 8);
          return ByteBuffer.allocate(1 + suffix + prefix.length)
              .put((byte) length)
              .put(1 + suffix, prefix)
              .array();
        });
    assertThat(resolver.ipv6("b#.evil.example", 64)).contains("limit: ").doesNotContain("[");
  }

  @Test
  void aFloodOfHugeAnswersStaysWithinTheCache() throws Exception {
    zones.replyInBulk(
        1000, (request, i) -> ByteBuffer.allocate(17).putInt(1, 0x20010db8).putInt(13, i).array());
    // Together the 800 sets take more than the whole heap.
    for (int round = 0; round < 40; round++) {
      assertThat(resolver.ipv6("b#-" + round + ".evil.example", 20)).startsWith("[2001:db8::, ");
    }
  }

  @ParameterizedTest(name = "{0} seconds later")
  @ValueSource(ints = {95, 200})
  void a6FanOutThatIsDueForPrefetchOrStale(int seconds) throws Exception {
    zones.reply(
        request ->
            request.question().startsWith(BAIT)
                ? many(
                    600,
                    i ->
                        "AN %s 3600 A6 64 ::1 p%d-%d.evil.example.".formatted(BAIT, i / 10, i % 10))
                : List.of("AN " + request.name() + " 100 A6 0 2001:db8::"));
    for (int batch = 0; batch < 10; batch++) {
      assertThat(resolver.ipv6("p#-" + batch + ".evil.example", 60)).isEqualTo("[2001:db8::]");
    }
    assertThat(resolver.ipv6(BAIT)).isEqualTo("[2001:db8::1]");
    settle();

    resolver.advanceSeconds(seconds);
    assertThat(resolver.ipv6(BAIT)).containsAnyOf("[2001:db8::1]", "limit: max-queries");
    assertThat(settle().size()).as("upstream queries").isLessThanOrEqualTo(MOST_QUERIES);
  }

  /** Returns the queries of the last lookup, which must have kept to the limit. */
  private List<Request> queries() throws InterruptedException {
    List<Request> requests = settle();
    assertThat(requests.size()).as("upstream queries").isBetween(1, MOST_QUERIES);
    return requests;
  }

  /** Takes queries until none comes for a while, since some work outlives its lookup. */
  private List<Request> settle() throws InterruptedException {
    List<Request> requests = new ArrayList<>();
    do {
      Thread.sleep(100);
    } while (requests.addAll(zones.servers.takeRequests()));
    return requests;
  }

  private long questionsToEvil() throws InterruptedException {
    return queries().stream().filter(r -> isAt(r, EVIL)).map(Request::question).distinct().count();
  }

  private static List<String> fanOut(Request request, int width) {
    return many(width, i -> "AN " + request.name() + " 60 A6 64 ::1 " + freshName(request, i));
  }

  private static String freshName(Request request, int index) {
    return "n" + Long.toHexString(fresh(request, index)) + ".evil.example.";
  }

  /** Returns a number that is new for each name, and the same when the name is asked again. */
  private static long fresh(Request request, int index) {
    return new SplittableRandom(child(request).hashCode() * 4096L + index).nextLong();
  }

  /** Returns the label just below evil.example. */
  private static String child(Request request) {
    return request.name().getLabelString(request.name().labels() - 4);
  }

  private static String inGroup(int group, int value) {
    return String.join(":", many(8, i -> Integer.toHexString(i == group ? value : 0)));
  }

  private static boolean isAt(Request request, String server) {
    return Addresses.text(request.server().getAddress()).equals(server);
  }

  private static List<String> many(int count, IntFunction<String> line) {
    return IntStream.range(0, count).mapToObj(line).toList();
  }

  private static List<String> join(List<String> first, List<String> second) {
    List<String> all = new ArrayList<>(first);
    all.addAll(second);
    return all;
  }
}
