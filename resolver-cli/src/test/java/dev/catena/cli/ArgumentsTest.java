package dev.catena.cli;

import static org.assertj.core.api.Assertions.assertThat;

import dev.catena.config.Settings;
import dev.catena.engine.EngineSettings;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class ArgumentsTest {
  @ParameterizedTest
  @ValueSource(strings = {"-4 -x -f a=b", "-4xf a=b", "-4xfa=b", "-x4f=a=b", "-4=TRUE -xx -fa=b"})
  void lettersMayBeJoined(String line) {
    Arguments arguments = lookup(line);

    assertThat(List.of(arguments.has("-4"), arguments.has("-x"), arguments.has("-6")))
        .containsExactly(true, true, false);
    assertThat(arguments.values("-f")).containsExactly("a=b");
    assertThat(arguments.operands()).isEmpty();
  }

  @ParameterizedTest
  @CsvSource({
    "--dnssec, true",
    "--dnssec=true, true",
    "--dnssec=False, false",
    "--no-dnssec, false",
    "--no-dnssec=false, true",
    "--dnssec --no-dnssec, false",
    "--no-dnssec --dnssec, true"
  })
  void aFlagIsTurnedOnAndOff(String line, boolean on) {
    assertThat(lookup(line).settings().get(EngineSettings.DNSSEC)).isEqualTo(on);
  }

  @Test
  void theLaterOfTwoValuesCountsAndAListKeepsBoth() {
    Settings settings =
        lookup("--max-queries=3 --zone-dir a,b --max-queries 4 --zone-dir=@c").settings();

    assertThat(settings.get(EngineSettings.MAX_QUERIES)).isEqualTo(4);
    assertThat(settings.all(EngineSettings.ZONE_DIR))
        .map(Object::toString)
        .containsExactly("a,b", "@c");
    assertThat(settings.isSet(EngineSettings.TIMEOUT)).isFalse();
  }

  @Test
  void operandsStandAnywhereAndMayLookLikeOptionsAfterTwoDashes() {
    Arguments arguments = lookup("a -f - @b --short - -- --json --");

    assertThat(arguments.operands()).containsExactly("a", "@b", "-", "--json", "--");
    assertThat(arguments.value("-f")).contains("-");
    assertThat(arguments.has("--json")).isFalse();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          lookup a --timeout         | expected T after --timeout
          lookup a --timeout --short | expected T after --timeout
          lookup a --shrot           | did you mean --short?
          lookup a -6z               | unknown option '-z'; see 'catena lookup --help'
          zone flatten               | expected FILE
          zone flatten a b           | unexpected 'b'
          """)
  void aMistakeIsNamedUnlessHelpIsAskedFor(String line, String message) {
    Run run = Run.of(line.split(" ", -1));

    assertThat(run.status()).isEqualTo(2);
    assertThat(run.err()).contains(message);
    assertThat(Run.of((line + " -h").split(" ", -1)).out()).startsWith("Usage: catena ");
  }

  private static Arguments lookup(String line) {
    return new Arguments(Main.commands().getFirst(), List.of(line.split(" ", -1)), message -> {});
  }
}
