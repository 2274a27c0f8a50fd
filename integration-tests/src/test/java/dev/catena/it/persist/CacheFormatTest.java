package dev.catena.it.persist;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.catena.cache.Caches;
import dev.catena.cache.Delegation;
import dev.catena.cache.Denial;
import dev.catena.cache.Fact;
import dev.catena.cache.Lifetime;
import dev.catena.cache.NameServer;
import dev.catena.cache.Question;
import dev.catena.cache.RecordSet;
import dev.catena.cache.ServerCache;
import dev.catena.cache.Trust;
import dev.catena.cache.Verdict;
import dev.catena.engine.EngineSettings;
import dev.catena.it.kit.Client;
import dev.catena.it.kit.Project;
import dev.catena.it.kit.Request;
import dev.catena.name.Names;
import dev.catena.persist.CacheReader;
import dev.catena.persist.CacheWriter;
import dev.catena.persist.Provenance;
import dev.catena.wire.Addresses;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.xbill.DNS.Name;
import org.xbill.DNS.RRSIGRecord;
import org.xbill.DNS.Record;
import org.xbill.DNS.Type;

/** The cache file's octets: the stored sample, the passing of time, and damage. */
class CacheFormatTest {
  /** Written by the first release that had the format. Every later one must read it. */
  private static final Path VERSION_1 = Project.RESOURCES.resolve("formats/cache-file-1");

  private static final Instant SAVED = Instant.parse("2026-12-21T12:00:00Z");
  private static final Provenance PROVENANCE =
      new Provenance(Map.of(Name.root, 1L, Names.parse("corp"), 2L));

  @Test
  void versionOneOpensWhole() throws IOException {
    Caches<String> expected = sample();

    Caches<String> loaded = load(Files.readAllBytes(VERSION_1), SAVED);

    assertThat(loaded.facts().all())
        .hasSize(4)
        .containsExactlyInAnyOrderElementsOf(expected.facts().all().toList());
    assertThat(loaded.delegations().all())
        .hasSize(1)
        .isEqualTo(expected.delegations().all().toList());
    assertThat(loaded.servers().roundTrips()).hasSize(1).isEqualTo(expected.servers().roundTrips());
  }

  /** If the same settings came to another digest, an upgrade would discard every stored entry. */
  @Test
  void theSameSettingsHaveTheSameProvenanceInEveryRelease() {
    try (Client client =
        new Client(
            EngineSettings.serverDefaults(),
            "dnssec=true",
            "forward=tls://127.0.0.1#dns.example",
            "insecure-zone=corp")) {
      assertThat(client.engine.provenance().digest()).isEqualTo("b5653c8913a451bb");
    }
  }

  @ParameterizedTest
  @CsvSource({
    "0, 300, true",
    "100, 200, true",
    "301, 0, true",
    "86701, 0, false",
    "-1, 0, true",
    "-100000, 0, true"
  })
  void timeOnDiskCountsAndAClockThatWentBackwardsExtendsNothing(
      long seconds, long ttl, boolean held) throws IOException {
    Caches<String> loaded = load(saved(), SAVED.plusSeconds(seconds));

    Fact fact = loaded.facts().get(new Question(Names.parse("www.example"), Type.A), Trust.ANSWER);

    assertThat(fact != null).isEqualTo(held);
    assertThat(fact == null ? 0 : fact.lifetime().ttl(loaded.policy().now())).isEqualTo(ttl);
    assertThat(loaded.delegations().get(Names.parse("example")) != null).isEqualTo(ttl > 0);
  }

  @Test
  void everyFlippedBitAndEveryCutIsNoticed() throws IOException {
    byte[] whole = saved();
    List<Fact> truth = sample().facts().all().toList();
    Random random = new Random(1);

    for (int at = "CATENA CACHE\n".length(); at < whole.length; at++) {
      byte[] flipped = whole.clone();
      flipped[at] ^= (byte) (1 << random.nextInt(8));
      for (byte[] damaged : List.of(flipped, Arrays.copyOf(whole, at))) {
        Caches<String> caches = Saver.caches();
        assertThatThrownBy(
                () ->
                    CacheReader.read(new ByteArrayInputStream(damaged), caches, PROVENANCE, SAVED))
            .isInstanceOf(IOException.class);
        assertThat(caches.facts().all()).isSubsetOf(truth);
      }
    }
  }

  private static Caches<String> load(byte[] octets, Instant now) throws IOException {
    Caches<String> caches = Saver.caches();
    CacheReader.read(new ByteArrayInputStream(octets), caches, PROVENANCE, now);
    return caches;
  }

  private static byte[] saved() throws IOException {
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    CacheWriter.write(sample(), PROVENANCE, SAVED, out);

    return out.toByteArray();
  }

  private static Caches<String> sample() {
    Caches<String> caches = Saver.caches();
    Lifetime lifetime = caches.policy().fetched(300);
    RRSIGRecord signature =
        (RRSIGRecord)
            Request.record(
                "www.example. 300 RRSIG A 15 2 300 20300101000000 20200101000000 1 example. AQID");
    Record soa = Request.record("example. 300 SOA ns.example. admin.example. 1 2 3 4 300");
    RecordSet chain =
        set("ns.example. 300 A6 64 ::53 net.example.", List.of(), lifetime, Verdict.UNCHECKED);
    caches.facts().put(chain);
    caches
        .facts()
        .put(
            set(
                "www.example. 300 A 192.0.2.1",
                List.of(signature),
                lifetime,
                new Verdict.Secure(lifetime.expiresAt() + 5)));
    caches
        .facts()
        .put(set("old.example. 300 DNAME example.", List.of(), lifetime, Verdict.Insecure.OPT_OUT));
    caches
        .facts()
        .put(
            new Denial(
                new Question(Names.parse("\\[xd074/14].example"), Type.PTR),
                true,
                List.of(soa),
                Trust.ANSWER,
                lifetime,
                Verdict.Insecure.NO_ANCHOR));
    NameServer server =
        new NameServer(
            chain.name(), List.of(Addresses.parse("192.0.2.53"), Addresses.parse("2001:db8::53")));
    caches
        .delegations()
        .put(
            new Delegation(
                soa.getName(),
                List.of(server),
                List.of(new NameServer(Names.parse("ns.other"), List.of())),
                List.of(chain),
                lifetime));
    caches
        .servers()
        .restore(
            new ServerCache.RoundTrip(
                new InetSocketAddress(server.glue().getFirst(), 53),
                20_000_000,
                lifetime.expiresAt()));
    return caches;
  }

  private static RecordSet set(
      String text, List<RRSIGRecord> signatures, Lifetime lifetime, Verdict verdict) {
    Record record = Request.record(text);
    return new RecordSet(
        new Question(record.getName(), record.getType()),
        List.of(record),
        signatures,
        List.of(),
        Trust.AUTHORITATIVE,
        lifetime,
        verdict);
  }
}
