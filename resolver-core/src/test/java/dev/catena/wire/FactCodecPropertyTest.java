package dev.catena.wire;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;

import dev.catena.cache.Denial;
import dev.catena.cache.Fact;
import dev.catena.cache.FactCodec;
import dev.catena.cache.FactKey;
import dev.catena.cache.Lifetime;
import dev.catena.cache.Question;
import dev.catena.cache.RecordSet;
import dev.catena.cache.Trust;
import dev.catena.cache.Verdict;
import dev.catena.name.Names;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.Random;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.ShrinkingMode;
import org.xbill.DNS.Name;
import org.xbill.DNS.RRSIGRecord;
import org.xbill.DNS.Record;
import org.xbill.DNS.Section;
import org.xbill.DNS.Type;

/** Every form of fact that is cached survives its codec, octet for octet. */
class FactCodecPropertyTest {
  private static final FactCodec CODEC = new FactCodec(new UncompressedReader());
  private static final List<String> NAMES =
      List.of(
          ".",
          "Host.Example.",
          "*.example.",
          "\\[xd074/14].ip6.arpa.",
          "\\000.\\192\\012.example.",
          ("a".repeat(63) + ".").repeat(3) + "b".repeat(61) + ".");
  private static final List<String> DATA =
      List.of(
          "A 192.0.2.1",
          "AAAA ::ffff:1.2.3.4",
          "AAAA ::1 64 Prefix.Example.",
          "A6 0 2001:db8::1",
          "A6 128 p.",
          "A6 61 ::7 \\[xA/3].p.",
          "CNAME Host.Example.",
          "DNAME \\[x8/1].ip6.int.",
          "PTR a.",
          "MX 10 Mail.",
          "NS ns.",
          "SRV 1 2 3 \\[x8/1].p.",
          "TXT " + ("t".repeat(255) + " ").repeat(40) + "end",
          "HTTPS 1 Pool.Example.",
          "TYPE65280 \\# 2 C00C",
          "TYPE65281 \\# 0",
          "DS 1 8 2 " + "AB".repeat(32),
          "DNSKEY 257 3 15 AQID",
          "SOA Ns. admin. 1 2 3 4 5",
          "NSEC Next. A RRSIG",
          "NSEC3 1 1 0 - 0123456789ABCDEFGHIJKLMNOPQRSTUV A",
          "RRSIG A 8 2 60 20300101000000 20200101000000 1 Example. AQID");

  @Property(seed = "2874", tries = 3000, shrinking = ShrinkingMode.OFF)
  void everyFactComesBackAsItWas(@ForAll Random random) {
    Fact fact = fact(random);

    byte[] packed = FactCodec.pack(fact);
    Fact back = CODEC.unpack(fact.question(), packed);

    assertThat(back).isEqualTo(fact);
    assertThat(octets(back)).isEqualTo(octets(fact));
    assertThat(CODEC.questionOf(FactKey.of(fact.question()))).isEqualTo(fact.question());
  }

  @Property(seed = "2874", tries = 3000, shrinking = ShrinkingMode.OFF)
  void damagedOctetsAreRefusedOrGiveAWellFormedFact(@ForAll Random random) {
    Fact fact = fact(random);
    byte[] whole = FactCodec.pack(fact);
    byte[] damaged =
        Arrays.copyOf(
            whole, random.nextBoolean() ? whole.length : 1 + random.nextInt(whole.length));
    damaged[random.nextInt(damaged.length)] = (byte) random.nextInt();

    Throwable thrown = catchThrowable(() -> FactCodec.pack(CODEC.unpack(fact.question(), damaged)));

    assertThat(thrown == null || thrown instanceof IllegalArgumentException)
        .as("%s", thrown)
        .isTrue();
  }

  private static Fact fact(Random random) {
    Name name = Names.parse(pick(NAMES, random));
    long expiry = random.nextLong();
    Lifetime lifetime =
        new Lifetime(expiry, expiry - random.nextInt(100_000_000) * 1_000_000L, false);
    List<Verdict> verdicts =
        new ArrayList<>(
            List.of(
                new Verdict.Secure(random.nextLong()),
                new Verdict.Bogus(random.nextInt(30), "bad \u00e9")));
    verdicts.addAll(List.of(Verdict.Insecure.values()));
    verdicts.addAll(List.of(Verdict.Unchecked.values()));
    Verdict verdict = pick(verdicts, random);
    Trust trust = pick(List.of(Trust.values()), random);
    List<Record> authority =
        Stream.generate(() -> record(Names.parse(pick(NAMES, random)), pick(DATA, random), random))
            .limit(random.nextInt(5))
            .toList();
    if (random.nextInt(4) == 0) {
      return new Denial(
          new Question(name, random.nextInt(65_536)),
          random.nextBoolean(),
          authority,
          trust,
          lifetime,
          verdict);
    }
    boolean any = random.nextInt(8) == 0;
    String data = pick(DATA, random);
    List<Record> records =
        Stream.generate(() -> record(name, any ? pick(DATA, random) : data, random))
            .limit(1 + random.nextInt(3))
            .toList();
    List<RRSIGRecord> signatures =
        Stream.generate(() -> (RRSIGRecord) record(name, DATA.getLast(), random))
            .limit(random.nextInt(3))
            .toList();
    return new RecordSet(
        new Question(name, any ? Type.ANY : records.getFirst().getType()),
        records,
        signatures,
        authority,
        trust,
        lifetime,
        verdict);
  }

  private static Record record(Name owner, String text, Random random) {
    List<String> words = List.of(text.split(" ", -1));
    return new RecordText(Name.root, true)
        .record(
            owner,
            Type.value(words.getFirst()),
            random.nextInt(Integer.MAX_VALUE),
            words.subList(1, words.size()));
  }

  /** Equality of records overlooks the TTL, the letter case and the class that callers cast to. */
  private static List<String> octets(Fact fact) {
    List<Record> all = new ArrayList<>(fact.authority());
    if (fact instanceof RecordSet set) {
      all.addAll(set.records());
      all.addAll(set.signatures());
    }
    return all.stream()
        .map(record -> record.getClass() + HexFormat.of().formatHex(record.toWire(Section.ANSWER)))
        .toList();
  }

  private static <T> T pick(List<T> choices, Random random) {
    return choices.get(random.nextInt(choices.size()));
  }
}
