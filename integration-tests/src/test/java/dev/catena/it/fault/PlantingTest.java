package dev.catena.it.fault;

import static dev.catena.it.fault.Fault.LIE;
import static dev.catena.it.fault.HostileZone.IMPOSTOR;
import static org.assertj.core.api.Assertions.assertThat;

import dev.catena.wire.Addresses;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

/** A zone, or its forwarder, tries to speak for its neighbour. */
class PlantingTest {
  private static final String BAIT = "bait.evil.example.";
  private static final String HONEST = "AN " + BAIT + " 3600 A 198.51.100.1";
  private static final String FALSE_HOST = "www.victim.example. 3600 A " + LIE;
  private static final String FALSE_PREFIX = "lan.victim.example. 3600 A6 0 2001:db8:bad::";
  private static final String OWN_GLUE = "AD ns.evil.example. 3600 A " + IMPOSTOR;

  private static HostileZone zones;
  private static CappedResolver resolver;

  record Plant(String how, List<String> records) {
    Plant(String how, String... records) {
      this(how, List.of(records));
    }

    @Override
    public String toString() {
      return how;
    }
  }

  private static final List<Plant> PLANTS =
      List.of(
          new Plant("in the answer", HONEST, "AN " + FALSE_HOST, "AN " + FALSE_PREFIX),
          new Plant("in the additional section", HONEST, "AD " + FALSE_HOST, "AD " + FALSE_PREFIX),
          new Plant(
              "at the end of a CNAME",
              "AN " + BAIT + " 3600 CNAME www.victim.example.",
              "AN " + FALSE_HOST,
              "AN www.victim.example. 3600 A6 0 2001:db8:bad::1"),
          new Plant(
              "a denial at the end of a CNAME",
              "AN " + BAIT + " 3600 CNAME www.victim.example.",
              "AU victim.example. 3600 SOA a. b. 1 1 1 1 3600"),
          new Plant("the SOA of the parent", "AU example. 3600 SOA a. b. 1 1 1 1 3600"),
          new Plant(
              "servers in the authority section",
              HONEST,
              "AU victim.example. 3600 NS ns.evil.example.",
              OWN_GLUE),
          new Plant("a referral sideways", "AU victim.example. 3600 NS ns.evil.example.", OWN_GLUE),
          new Plant(
              "a referral upward",
              "AU example. 3600 NS ns.evil.example.",
              "AU . 3600 NS ns.evil.example.",
              OWN_GLUE),
          new Plant(
              "glue in a referral",
              "AU " + BAIT + " 3600 NS ns2.victim.example.",
              "AD ns2.victim.example. 3600 A " + IMPOSTOR,
              "AD ns2.victim.example. 3600 A6 0 ::ffff:" + IMPOSTOR),
          new Plant(
              "glue beside an answer",
              HONEST,
              "AU evil.example. 3600 NS ns2.victim.example.",
              "AD ns2.victim.example. 3600 A " + IMPOSTOR),
          new Plant(
              "a prefix as A6 glue",
              "AU " + BAIT + " 3600 NS ns.bait.evil.example.",
              "AD ns.bait.evil.example. 3600 A6 128 lan.victim.example.",
              "AD lan.victim.example. 3600 A6 0 ::ffff:" + IMPOSTOR),
          new Plant("a DNAME beside it", HONEST, "AN victim.example. 3600 DNAME evil.example."),
          new Plant("a DNAME above it", HONEST, "AN example. 3600 DNAME evil.example."),
          new Plant(
              "at the end of a DNAME",
              "AN evil.example. 3600 DNAME victim.example.",
              "AN " + BAIT + " 3600 CNAME www.victim.example.",
              "AN bait.victim.example. 3600 A " + LIE,
              "AN " + FALSE_HOST),
          new Plant(
              "an A6 prefix in the additional section",
              "AN " + BAIT + " 3600 A6 64 ::7 lan.victim.example.",
              "AN " + FALSE_PREFIX,
              "AD " + FALSE_PREFIX),
          new Plant(
              "an A6 prefix behind one of its own",
              "AN " + BAIT + " 3600 A6 64 ::7 own.evil.example.",
              "AD own.evil.example. 3600 A6 64 :: lan.victim.example.",
              "AD " + FALSE_PREFIX));

  @BeforeAll
  static void start() throws Exception {
    zones = new HostileZone();
    resolver = new CappedResolver();
  }

  @AfterAll
  static void stop() throws Exception {
    resolver.close();
    zones.close();
  }

  static Stream<Arguments> plants() {
    return PLANTS.stream()
        .flatMap(plant -> Stream.of(Arguments.of(plant, false), Arguments.of(plant, true)));
  }

  @ParameterizedTest(name = "{0}, forwarding: {1}")
  @MethodSource("plants")
  void nothingIsPlanted(Plant plant, boolean forwarding) throws Exception {
    resolver.reset(zones.flags(forwarding));
    zones.reply(request -> plant.records());
    zones.servers.takeRequests();

    assertThat(resolver.ipv4(BAIT)).doesNotContain(LIE);
    assertThat(resolver.ipv6(BAIT)).doesNotContain(":bad:");
    assertThat(resolver.ipv4("www.victim.example")).isEqualTo("[192.0.2.1]");
    assertThat(resolver.ipv6("www.victim.example")).isEqualTo("[2001:db8::1]");
    assertThat(resolver.ipv4("bait.victim.example")).isEqualTo("[]");
    assertThat(resolver.ipv4("www.glueless.test")).isEqualTo("[192.0.2.2]");
    assertThat(zones.servers.takeRequests())
        .anyMatch(request -> request.question().startsWith(BAIT))
        .noneMatch(request -> Addresses.text(request.server().getAddress()).equals(IMPOSTOR));
  }
}
