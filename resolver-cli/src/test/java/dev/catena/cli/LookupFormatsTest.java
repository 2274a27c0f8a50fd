package dev.catena.cli;

import static dev.catena.cli.Run.EXAMPLE;
import static dev.catena.cli.Run.HARD_CASES;
import static dev.catena.cli.Run.lookup;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** {@code --trace}, {@code --json} and {@code --graph}. */
class LookupFormatsTest {
  @Test
  void theTreeShowsBitsAndIgnoredRecords() {
    assertThat(
            lookup(HARD_CASES, "offender.edge.example --trace").out().replace(".edge.example", ""))
        .containsIgnoringNewLines(
            """
            Chains of offender. A6
              `- offender. A6 64 ::1 p-offender. [bits 64-127, TTL 3600, local zone]
                 |- p-offender. A6 0 2001:db8:2:: [bits 0-63, TTL 3600, local zone]
                 |  = 2001:db8:2::1
                 `- p-offender. A6 80 ::bad:0:0 root. [no bits, TTL 3600, local zone]
                    ignored: prefix length 80 exceeds the 64 of the record that refers to it
            """);
  }

  @ParameterizedTest
  @ValueSource(strings = {"odd", "override", "no-suffix", "mapped", "loop-a", "wide", "via-dname"})
  void theTreeEndsInTheAddressesThatWereFound(String host) {
    Run run = lookup(HARD_CASES, host + ".edge.example --trace --short");
    List<String> leaves =
        run.err().lines().filter(l -> l.contains(" = ")).map(l -> l.split("= ", -1)[1]).toList();

    assertThat(leaves).isNotEmpty().containsExactlyInAnyOrderElementsOf(run.lines());
  }

  @ParameterizedTest
  @ValueSource(strings = {"--trace", "--graph"})
  void outputGrowsWithRecordsAndNotWithPaths(String format) {
    Run run = lookup(HARD_CASES, "lattice.edge.example " + format);

    assertThat(run.out()).contains("2001:db8:1::11");
    assertThat(run.lines().size()).isLessThan(1000);
  }

  @Test
  void jsonGivesEachAddressItsChain() throws IOException {
    Run run = lookup(HARD_CASES, "via-dname.edge.example --json");

    assertThat(run.lines()).hasSize(1);
    assertThat(run.json())
        .containsEntry("/query", "via-dname.edge.example.")
        .containsEntry("/status", "found")
        .containsEntry("/complete", "true")
        .containsEntry("/addresses/0/address", "2345:c0::8")
        .containsEntry("/addresses/0/ttl", "3600")
        .containsEntry("/addresses/0/dnssec", "unchecked")
        .containsEntry("/addresses/0/chain/0/firstBit", "64")
        .containsEntry("/addresses/0/chain/1/name", "c.net.alpha-tla.org.")
        .containsEntry("/addresses/0/chain/1/bits", "64")
        .containsEntry("/addresses/0/chain/1/aliases/0/type", "DNAME");
  }

  @Test
  void jsonIsPrintedWhateverTheOutcome() throws IOException {
    assertThat(lookup(HARD_CASES, "self.edge.example --json").json())
        .containsEntry("/status", "no-data")
        .containsEntry("/ignored/0/reason", "loop");
    assertThat(lookup(HARD_CASES, "explosion.edge.example --json").json())
        .containsEntry("/status", "limit")
        .containsEntry("/complete", "false")
        .containsEntry("/failures/0/reason", "limit");
  }

  @Test
  void everyJsonFieldIsDocumented() throws IOException {
    String manual = Files.readString(Path.of("../docs/cli.md"));
    for (String arguments :
        List.of("via-dname.edge.example --trace", "self.edge.example", "explosion.edge.example")) {
      for (String pointer : lookup(HARD_CASES, arguments + " --json").json().keySet()) {
        assertThat(manual).contains("`" + pointer.substring(pointer.lastIndexOf('/') + 1) + "`");
      }
    }
  }

  @Test
  void aNameStaysTextInJsonAndGraphviz() throws IOException {
    String name = "a\\\"\\\\N&lt\\;\\027.x.example.";

    assertThat(lookup(EXAMPLE, name + " --json").json()).containsEntry("/query", name);
    assertThat(lookup(EXAMPLE, name + " --graph").lines().getFirst())
        .isEqualTo("digraph \"a\\\\\\\"\\\\\\\\N&amp;lt\\\\;\\\\027.x.example.\" {");
  }

  @Test
  void theGraphMarksWhatWasIgnored() {
    assertThat(lookup(HARD_CASES, "dangling.edge.example --graph").lines())
        .anyMatch(line -> line.contains("ignored: absent.edge.example.") && line.contains("dashed"))
        .anyMatch(line -> line.contains("label=\"2001:db8:1::b\""));
  }
}
