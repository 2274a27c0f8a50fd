package dev.catena.server.shared;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.toMap;
import static org.assertj.core.api.Assertions.assertThat;

import dev.catena.cache.Delegation;
import dev.catena.cache.Denial;
import dev.catena.cache.Fact;
import dev.catena.cache.FactCodec;
import dev.catena.cache.Lifetime;
import dev.catena.cache.NameServer;
import dev.catena.cache.Question;
import dev.catena.cache.RecordSet;
import dev.catena.cache.Verdict;
import dev.catena.name.Names;
import dev.catena.name.Selection;
import dev.catena.wire.Addresses;
import dev.catena.wire.UncompressedReader;
import java.io.IOException;
import java.io.InputStream;
import java.time.Instant;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.xbill.DNS.Name;
import org.xbill.DNS.Record;
import org.xbill.DNS.Type;

class EntryFormatTest {
  private static final String FINGERPRINT = "0123456789abcdef";
  private static final long WRITTEN =
      Instant.parse("2027-01-01T00:00:00Z").getEpochSecond() * Lifetime.SECOND;
  private static final StoreClock CLOCK = new StoreClock(WRITTEN, 0, 0);
  private static final Question WWW = new Question(Names.parse("WWW.example"), Type.A);
  private static final String KEY = EntryFormat.factKey(FINGERPRINT, WWW);

  private final FactCodec codec = new FactCodec(new UncompressedReader());
  private Map<String, byte[]> sample;

  @BeforeEach
  void readSample() throws IOException {
    try (InputStream in = getClass().getResourceAsStream("/formats/redis-entries-1")) {
      sample =
          new String(in.readAllBytes(), UTF_8)
              .lines()
              .filter(line -> !line.startsWith("#"))
              .map(line -> line.split(" ", 2))
              .collect(toMap(parts -> parts[0], parts -> HexFormat.of().parseHex(parts[1])));
    }
  }

  @Test
  void versionOneOpensAndIsWhatWeWrite() {
    RecordSet set = (RecordSet) fact(WWW);
    assertThat(set.records()).map(Record::rdataToString).containsExactly("192.0.2.1");
    assertThat(set.lifetime().ttl(0)).isEqualTo(300);

    Denial denial = (Denial) fact(new Question(Names.parse("none.example"), Type.AAAA));
    assertThat(denial.nameError()).isTrue();
    assertThat(denial.zone()).isEqualTo(Names.parse("example"));

    Delegation zone = cut(Names.parse("example"));
    assertThat(zone.servers())
        .containsExactly(
            new NameServer(Names.parse("ns.example"), List.of(Addresses.parse("192.0.2.53"))));
    assertThat(zone.lifetime().ttl(0)).isEqualTo(3600);
    assertThat(cut(Names.parse("deep.example")).servers()).isEmpty();
  }

  @Test
  void aValueWithAnyBitFlippedOrCutAnywhereIsAMiss() {
    byte[] value = sample.get(KEY);
    for (int bit = 0; bit < value.length * Byte.SIZE; bit++) {
      byte[] flipped = value.clone();
      flipped[bit / Byte.SIZE] ^= (byte) (1 << bit % Byte.SIZE);
      assertThat(EntryFormat.openFact(KEY, flipped, WWW, codec, CLOCK)).isNull();
      byte[] cut = Arrays.copyOf(value, bit / Byte.SIZE);
      assertThat(EntryFormat.openFact(KEY, cut, WWW, codec, CLOCK)).isNull();
    }
    assertThat(EntryFormat.openFact(KEY.replace("www", "ftp"), value, WWW, codec, CLOCK)).isNull();
  }

  @Test
  void aVerdictIsNotPassedOn() {
    Fact secure = fact(WWW).with(fact(WWW).lifetime(), new Verdict.Secure(Long.MAX_VALUE));

    assertThat(EntryFormat.seal(KEY, secure, CLOCK)).isEqualTo(sample.get(KEY));
  }

  @Test
  void doubtAboutTheStoresClockOnlyShortensATtl() {
    StoreClock writer = new StoreClock(WRITTEN, -2 * Lifetime.SECOND, 0);
    long now = Long.MAX_VALUE - Lifetime.SECOND;
    StoreClock reader = new StoreClock(WRITTEN, now - 3 * Lifetime.SECOND, now);

    Fact read =
        EntryFormat.openFact(KEY, EntryFormat.seal(KEY, fact(WWW), writer), WWW, codec, reader);

    assertThat(read.lifetime().ttl(now)).isEqualTo(297);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {".", "A:b.example", "a\\.b\\032\\200{x}*.example", "\\[xA1/8].ip6.arpa", "\\@"})
  void aFlushFindsAnyName(String text) {
    Name name = Names.parse(text);
    Flush flush = Flush.of(new Selection(name, false));

    assertThat(EntryFormat.nameIn(EntryFormat.cutKey(FINGERPRINT, name))).isEqualTo(name);
    assertThat(Flush.read(flush.fields())).isEqualTo(flush);
  }

  private Fact fact(Question question) {
    String key = EntryFormat.factKey(FINGERPRINT, question);
    Fact fact = EntryFormat.openFact(key, sample.get(key), question, codec, CLOCK);
    assertThat(EntryFormat.seal(key, fact, CLOCK)).isEqualTo(sample.get(key));
    return fact;
  }

  private Delegation cut(Name name) {
    String key = EntryFormat.cutKey(FINGERPRINT, name);
    Delegation cut = EntryFormat.openCut(key, sample.get(key), name, codec, CLOCK);
    assertThat(EntryFormat.seal(key, cut, CLOCK)).isEqualTo(sample.get(key));
    return cut;
  }
}
