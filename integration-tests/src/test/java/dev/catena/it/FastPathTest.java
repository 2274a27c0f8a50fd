package dev.catena.it;

import static org.assertj.core.api.Assertions.assertThat;

import dev.catena.cache.Fact;
import dev.catena.cache.Question;
import dev.catena.cache.Trust;
import dev.catena.config.Settings;
import dev.catena.engine.Engine;
import dev.catena.engine.EngineSettings;
import dev.catena.it.kit.Caller;
import dev.catena.it.kit.FakeTicker;
import dev.catena.it.kit.Hierarchy;
import dev.catena.it.kit.Served;
import dev.catena.lookup.Statistics;
import dev.catena.name.Names;
import dev.catena.server.Dispatcher;
import dev.catena.server.Service;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import net.jqwik.api.Example;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.ShrinkingMode;
import org.xbill.DNS.Name;
import org.xbill.DNS.Type;

/** The fast path against the ordinary one: two dispatchers on one engine, one with no room. */
class FastPathTest {
  private static final String ADDRESS = "127.53.7.2";
  private static final Question ALIAS = new Question(Names.parse("alias.example"), Type.CNAME);
  private static final List<String> QUESTIONS =
      List.of(
          "host.example A",
          "host.example AAAA",
          "host.example A6",
          "host.example ANY",
          "host.example TYPE65",
          "host.example TYPE97",
          "alias.example AAAA",
          "host.old.example A",
          "absent.example A",
          "wide.example TXT",
          "wider.example TXT",
          "example MX",
          "localhost A",
          ". NS");

  @Property(seed = "8484", tries = 20, shrinking = ShrinkingMode.OFF)
  void bothPathsGiveTheSameOctets(@ForAll long seed) throws IOException {
    Random random = new Random(seed);
    FakeTicker clock = new FakeTicker();
    try (Hierarchy network = Hierarchy.of(zone(0))) {
      // A renewal, or an A6 question, in the background could land between the two replies.
      Settings settings =
          network
              .settings()
              .withText(EngineSettings.PREFETCH, "false")
              .withText(EngineSettings.IPV6_ORDER, "a6-then-aaaa");
      Engine engine = new Engine(settings, clock, new Statistics());
      Service service = new Service(settings, engine);
      Dispatcher fast = new Dispatcher(service);
      Dispatcher ordinary = new Dispatcher(withoutFastPath(settings, engine));
      List<String> forms = forms(random);
      long fastAnswers = 0;

      for (int step = 1; step <= 400; step++) {
        switch (random.nextInt(100)) {
          case 0 -> {
            network.put(zone(step));
            Name flushed = Names.parse(random.nextBoolean() ? "prefix.example" : "host.example");
            engine.caches().flush(flushed::equals);
          }
          case 1 -> {
            network.put(zone(step));
            fastAnswers += service.fastAnswers();
            engine.close();
            engine = new Engine(settings, clock, new Statistics());
            service = new Service(settings, engine);
            fast.use(service);
            ordinary.use(withoutFastPath(settings, engine));
          }
          default -> clock.advance(Duration.ofMillis(random.nextLong(3) * random.nextInt(500)));
        }
        fill(ordinary);
        String form = forms.get(random.nextInt(forms.size()));
        String text = inAnyCase(form, random) + " +size=" + (400 + random.nextInt(1000));
        byte[] query = Served.query(text).toWire();
        boolean overTcp = random.nextInt(4) == 0;

        Fact alias = engine.caches().facts().get(ALIAS, Trust.ANSWER);
        byte[] expected = call(ordinary, query, overTcp);
        if (alias != null
            && alias.lifetime().isLive(engine.now())
            && !alias.equals(engine.caches().facts().get(ALIAS, Trust.ANSWER))) {
          // Seeking its target renewed the alias early. Replies that show the old one are right
          // too.
          engine.caches().dropDerived();
          expected = call(ordinary, query, overTcp);
        }
        assertThat(call(fast, query, overTcp)).as("step %d: %s", step, text).isEqualTo(expected);
      }
      assertThat(fastAnswers + service.fastAnswers()).isGreaterThan(50);
      engine.close();
    }
  }

  @Example
  void aPlainAnswerIsServedFromTheCacheEntryWithoutACopy() throws IOException {
    try (Hierarchy network = Hierarchy.of(zone(0));
        Engine engine = new Engine(network.settings(), new FakeTicker(), new Statistics())) {
      Service service = new Service(network.settings(), engine);
      Dispatcher server = new Dispatcher(service);
      for (String flags : List.of("", "", "", " +noedns", " +ad +nord", " +do", " +do")) {
        call(server, Served.query("host.example A" + flags).toWire(), false);
      }
      assertThat(service.fastAnswers()).isEqualTo(4);
      assertThat(service.copiedReplies()).isZero();

      // Another service may have other stages, so it starts on the ordinary path.
      Service reloaded = new Service(network.settings(), engine);
      call(new Dispatcher(reloaded), Served.query("host.example A").toWire(), false);
      assertThat(reloaded.fastAnswers()).isZero();
    }
  }

  @Example
  void aNameThatIsAskedOnceIsNotKept() throws IOException {
    try (Hierarchy network = Hierarchy.of(zone(0));
        Engine engine = new Engine(network.settings(), new FakeTicker(), new Statistics())) {
      Service service = new Service(network.settings(), engine);
      Dispatcher server = new Dispatcher(service);
      List<Long> counts = new ArrayList<>();

      for (int i = 0; i < 4; i++) {
        call(server, Served.query("host.example AAAA").toWire(), false);
        counts.add(service.fastAnswers());
      }

      assertThat(counts).containsExactly(0L, 0L, 1L, 2L);
    }
  }

  /** Returns a few questions, each with a few choices of flags, so that they come again. */
  private static List<String> forms(Random random) {
    List<String> forms = new ArrayList<>();
    for (int i = 0; i < 6; i++) {
      String question = QUESTIONS.get(random.nextInt(QUESTIONS.size()));
      for (int j = 0; j < 3; j++) {
        StringBuilder form = new StringBuilder(question);
        for (String flag : List.of(" +do", " +cd", " +ad", " +nord", " +noedns")) {
          form.append(random.nextInt(3) == 0 ? flag : "");
        }
        forms.add(form.toString());
      }
    }
    return forms;
  }

  /** A kept reply does not gain additional records that are cached later, so they come first. */
  private static void fill(Dispatcher server) {
    for (String question : List.of("host.example A", "host.example AAAA", "host.example A6")) {
      call(server, Served.query(question).toWire(), false);
    }
  }

  private static String inAnyCase(String form, Random random) {
    char[] text = form.toCharArray();
    for (int i = 0; text[i] != ' '; i++) {
      text[i] = random.nextBoolean() ? Character.toUpperCase(text[i]) : text[i];
    }
    return new String(text);
  }

  private static Service withoutFastPath(Settings settings, Engine engine) {
    return new Service(settings.withText(EngineSettings.CACHE_SIZE, "0"), engine);
  }

  private static byte[] call(Dispatcher server, byte[] query, boolean overTcp) {
    return Caller.call(server, query, "127.0.0.1", overTcp).orElseThrow();
  }

  private static String zone(int version) {
    String text = "t".repeat(200) + " ";
    return Hierarchy.zone(
        ADDRESS,
        ".",
        "@ NS a.root-servers.net.",
        "a.root-servers.net. A " + ADDRESS,
        "example. 40 MX 10 host.example.",
        "host.example. 20 A 192.0.2." + version % 250,
        "host.example. 50 A6 64 ::1 prefix.example.",
        "host.example. TYPE65 \\# 3 000100",
        "prefix.example. 15 A6 0 2001:db8:" + version + "::",
        "alias.example. 7 CNAME host.example.",
        "old.example. 30 DNAME example.",
        "wide.example. TXT " + text.repeat(4),
        "wider.example. TXT " + text.repeat(7));
  }
}
