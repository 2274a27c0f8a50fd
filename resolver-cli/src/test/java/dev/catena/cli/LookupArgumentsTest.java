package dev.catena.cli;

import static org.assertj.core.api.Assertions.assertThat;

import dev.catena.config.Setting;
import dev.catena.config.Settings;
import dev.catena.engine.EngineSettings;
import java.util.List;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.Example;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;
import picocli.CommandLine.ParseResult;

class LookupArgumentsTest {
  @Provide
  Arbitrary<List<String>> plainLines() {
    return Arbitraries.of(
            ("n.x.example|MX|@127.0.0.1|\"q\"|a=b||-x|-4|-6|--short|--json|--graph|--trace|-f a|-f b"
                    + "|--dnssec|--no-dnssec|--qname-minimisation|--no-qname-minimisation"
                    + "|--timeout 1s|--timeout 2s|--zone-dir a,b|--zone-dir @c|--forward 127.0.0.2")
                .split("\\|", -1))
        .list()
        .ofMaxSize(8)
        .map(parts -> parts.stream().flatMap(p -> List.of(p.split(" ", -1)).stream()).toList());
  }

  @Property(seed = "2874", tries = 400)
  void thePlainReaderAgreesWithPicocli(@ForAll("plainLines") List<String> line) {
    LookupArguments plain = LookupArguments.ofPlain(line);
    LookupArguments full = byPicocli(line);

    assertThat(plain).isNotNull();
    assertThat(List.of(plain.switches(), plain.files(), plain.words(), plain.servers()))
        .isEqualTo(List.of(full.switches(), full.files(), full.words(), full.servers()));
    for (Setting<?> setting : EngineSettings.ALL) {
      assertThat(describe(plain.settings(), setting)).isEqualTo(describe(full.settings(), setting));
    }
  }

  @Example
  void otherFormsAreLeftToPicocli() {
    for (String line : List.of("-4x", "--timeout=1s", "--timeout", "-f -", "-- -a", "-h", "--no")) {
      assertThat(LookupArguments.ofPlain(List.of(line.split(" ", -1)))).as(line).isNull();
    }
  }

  @Example
  void theLaterOfTwoValuesCounts() {
    Settings settings =
        byPicocli(List.of("--max-queries=3", "--max-queries=4", "--no-qname-minimisation"))
            .settings();

    assertThat(settings.get(EngineSettings.MAX_QUERIES)).isEqualTo(4);
    assertThat(settings.get(EngineSettings.QNAME_MINIMISATION)).isFalse();
  }

  private static String describe(Settings settings, Setting<?> setting) {
    return settings.isSet(setting) ? setting + " " + settings.all(setting) : "unset";
  }

  private static LookupArguments byPicocli(List<String> line) {
    CommandParser parser = new CommandParser("lookup", "", new LookupCommand());
    ParseResult parsed = parser.parse(line);
    return LookupArguments.of(parsed, parser.settingsIn(parsed));
  }
}
