package dev.catena.cli;

import static dev.catena.cli.Run.EXAMPLE;
import static dev.catena.cli.Run.lookup;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.nio.charset.Charset;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** {@code lookup -f}. */
class BatchTest {
  @ParameterizedTest
  @ValueSource(strings = {"UTF-8", "UTF-16LE", "UTF-16BE"})
  void readsAFileAsPeopleSaveIt(String charset) {
    String file =
        "\ufeff# hosts\r\n\r\n NS.x.example\u00a0\r\nx.example\tmx ; mail\r\n-x 2345:e:eb22:1::2\r\n"
            + "2345:e:eb22:1:1234:5678:9abc:def0";
    Run run = lookup(EXAMPLE, "-f - --short", file.getBytes(Charset.forName(charset)));

    assertThat(run.lines())
        .containsExactly("192.0.2.18", "10 n.x.example.", "m.x.example.", "n.x.example.");
    assertThat(run.status()).isZero();
  }

  @Test
  void aBadLineIsNamedAndCostsTheOthersNothing() {
    Run run =
        lookup(EXAMPLE, "-f - --short", "a..b\nnone.x.example\nns.x.example\n".getBytes(UTF_8));

    assertThat(run.err().lines())
        .satisfiesExactly(
            line -> assertThat(line).startsWith("catena: standard input:1: bad name"),
            line -> assertThat(line).isEqualTo("catena: none.x.example.: no such name"));
    assertThat(run.lines()).containsExactly("192.0.2.18");
    assertThat(run.status()).isEqualTo(2);
  }

  @Test
  void aTypeOnTheCommandLineIsForLinesWithoutOne() {
    assertThat(
            lookup(EXAMPLE, "-f - NS --short", "x.example\nx.example MX".getBytes(UTF_8)).lines())
        .containsExactly("ns.x.example.", "10 n.x.example.");
  }

  @Test
  void aLongFileComesOutInOrder() {
    List<String> names = IntStream.range(0, 5000).mapToObj(i -> i + ".a.wild.example.").toList();
    Run run = lookup(Run.HARD_CASES, "-f - -4", String.join("\n", names).getBytes(UTF_8));

    assertThat(run.lines().stream().map(line -> line.split(" ", -1)[0]).toList()).isEqualTo(names);
  }

  @Test
  void anEmptyFileIsNotSuccess() {
    Run run = lookup(EXAMPLE, "-f -", "# hosts\n".getBytes(UTF_8));

    assertThat(run.err().lines()).containsExactly("catena: standard input: nothing to look up");
    assertThat(run.status()).isEqualTo(2);
  }

  @Test
  void aBinaryFileIsRefusedWhole() {
    assertThat(lookup(EXAMPLE, "-f -", new byte[] {'P', 'K', 3, 4, 0, 0}).err().lines())
        .containsExactly("catena: standard input: not a text file");
  }
}
