package dev.catena.it.dnssec;

import static org.assertj.core.api.Assertions.assertThat;

import dev.catena.Catena;
import dev.catena.CatenaBuilder;
import dev.catena.it.dnssec.TestZone.Signing;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.Queue;
import java.util.Random;
import java.util.Set;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.xbill.DNS.CNAMERecord;
import org.xbill.DNS.DClass;
import org.xbill.DNS.Flags;
import org.xbill.DNS.Message;
import org.xbill.DNS.Name;
import org.xbill.DNS.Rcode;
import org.xbill.DNS.Record;
import org.xbill.DNS.Resolver;
import org.xbill.DNS.Section;
import org.xbill.DNS.Type;

/**
 * Whatever a forger makes of a zone's genuine records, a lookup gives the true answer or fails.
 * {@code -Dforgeries=N} sets the number for all the variants together, and {@code -Dseed=N} the
 * seed.
 */
class ForgeryPropertyTest {
  private static final int VARIANTS = 8;
  private static final int FORGERIES = Integer.getInteger("forgeries", 2400) / VARIANTS;
  private static final long SEED = Long.getLong("seed", 1);
  private static final List<String> LABELS =
      List.of(
          "",
          "www.",
          "mail.",
          "alias.",
          "missing.",
          "x.missing.",
          "x.www.",
          "wild.",
          "x.wild.",
          "x.y.wild.",
          "real.wild.",
          "x.real.wild.",
          "b.wild.",
          "x.b.wild.",
          "*.wild.",
          "x.named.",
          "own.named.",
          "deep.",
          "b.deep.",
          "a.b.deep.",
          "x.star.");
  private static final List<Integer> TYPES =
      List.of(Type.A, Type.A, Type.A, Type.TXT, Type.MX, Type.DS);

  @TempDir Path folder;

  @ParameterizedTest
  @Timeout(value = 30, unit = TimeUnit.MINUTES)
  @CsvSource({
    "NSEC, false, true, true", "NSEC, true, true, false", "NSEC3, false, true, false",
        "NSEC3, true, true, true",
    "NSEC, false, false, false", "NSEC, true, false, true", "NSEC3, false, false, true",
        "NSEC3, true, false, false",
  })
  void onlyTheTruthOrAFailure(
      Signing signing, boolean forwarding, boolean aggressive, boolean nativeCrypto)
      throws Exception {
    try (SignedTree tree = new SignedTree(signing, folder).start(Duration.ofDays(1))) {
      CatenaBuilder builder = Catena.builder().system(false);
      tree.settings(forwarding).forEach(builder::set);
      builder.set("aggressive-nsec", Boolean.toString(aggressive));
      builder.set("native-crypto", Boolean.toString(nativeCrypto));
      try (Catena catena = builder.build()) {
        Random random = new Random(Objects.hash(SEED, signing.name(), forwarding, aggressive));
        checkHonestAnswers(tree, catena.asDnsjavaResolver());
        checkForgeries(tree, catena, random);
      }
    }
  }

  private static void checkHonestAnswers(SignedTree tree, Resolver resolver) throws IOException {
    for (TestZone zone : List.of(tree.zone, tree.signed, tree.unsigned)) {
      for (String label : LABELS) {
        for (int type : Set.copyOf(TYPES)) {
          Record question =
              Record.newRecord(Name.fromConstantString(label + zone.apex), type, DClass.IN);
          assertThat(ask(resolver, question)).as("%s", question).isEqualTo(truth(tree, question));
        }
      }
    }
  }

  private static void checkForgeries(SignedTree tree, Catena catena, Random random)
      throws IOException {
    Forger forger = new Forger(tree);
    List<String> passed = new ArrayList<>();
    int failures = 0;
    for (int forgeries = 0; forgeries < FORGERIES; ) {
      // A cache that is kept shows whether a forgery can spoil later answers.
      if (random.nextInt(3) == 0) {
        catena.clearCache();
      }
      Record question = question(tree, random);
      Queue<Message> forged = new ConcurrentLinkedQueue<>();
      long seed = random.nextLong();
      tree.wire =
          (request, response) -> {
            // Seeded by the question, since threads decide the order of the queries.
            Random own =
                new Random(
                    seed
                        ^ new Random(
                                (request.question() + request.server().getAddress()).hashCode())
                            .nextLong());
            boolean asked = request.name().equals(question.getName());
            if (own.nextInt(100) < (asked ? 75 : request.type() == Type.DS ? 30 : 6)) {
              forger.forge(response, own);
              forged.add(response);
            }
            return response;
          };
      String result = ask(catena.asDnsjavaResolver(), question);
      if (result.startsWith("SERVFAIL")) {
        failures++;
        if (forged.isEmpty()) {
          catena.clearCache(); // A failure that is remembered would hide further forgeries.
        }
      } else if (!result.equals(truth(tree, question))) {
        passed.add(
            question + " gave " + result + ", not " + truth(tree, question) + ", after " + forged);
        catena.clearCache();
      }
      forgeries += forged.isEmpty() ? 0 : 1;
    }
    assertThat(passed.stream().limit(3))
        .as("%d of %d forgeries passed", passed.size(), FORGERIES)
        .isEmpty();
    assertThat(failures).as("lookups that a forgery made fail").isGreaterThan(FORGERIES / 3);
  }

  private static Record question(SignedTree tree, Random random) {
    Name zone = random.nextBoolean() ? tree.zone.apex : tree.signed.apex;
    Name name = Name.fromConstantString(LABELS.get(random.nextInt(LABELS.size())) + zone);
    return Record.newRecord(name, TYPES.get(random.nextInt(TYPES.size())), DClass.IN);
  }

  private static String ask(Resolver resolver, Record question) throws IOException {
    Message query = Message.newQuery(question);
    query.getHeader().setFlag(Flags.AD);
    Message reply = resolver.send(query);
    return summary(
        reply.getRcode(), reply.getHeader().getFlag(Flags.AD), reply.getSection(Section.ANSWER));
  }

  private static String truth(SignedTree tree, Record question) {
    List<Record> records = new ArrayList<>();
    for (Name name = question.getName(); ; ) {
      TestZone zone = tree.holderOf(name, question.getType());
      Message response = new Message();
      zone.answer(name, question.getType(), response);
      List<Record> answer = response.getSection(Section.ANSWER);
      records.addAll(answer);
      if (answer.isEmpty() || !(answer.getFirst() instanceof CNAMERecord alias)) {
        return summary(response.getRcode(), zone.signing != Signing.NONE, records);
      }
      name = alias.getTarget();
    }
  }

  private static String summary(int rcode, boolean secure, List<Record> answer) {
    return Rcode.string(rcode)
        + (secure ? " secure " : " insecure ")
        + answer.stream()
            .filter(record -> record.getType() != Type.RRSIG)
            .map(
                record ->
                    (record.getName() + " " + record.rdataToString()).toLowerCase(Locale.ROOT))
            .sorted()
            .toList();
  }
}
