package dev.catena.it.dnssec;

import static org.assertj.core.api.Assertions.assertThat;

import dev.catena.it.kit.Command;
import dev.catena.it.kit.Command.Output;
import dev.catena.it.kit.Project;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The DNSSEC status that {@code catena lookup} gives each address and link. */
class LookupStatusTest {
  @TempDir Path folder;

  @Test
  void traceAndJsonGiveEveryStatus() throws Exception {
    Files.write(folder.resolve("names"), List.of("mixed.site", "partly.site", "bogus.site"));
    try (SignedZones zones = new SignedZones(folder)) {
      Output trace = lookup(zones, "--trace");
      List<String> json = lookup(zones, "--json").out().lines().toList();

      assertThat(trace.status()).isEqualTo(3);
      assertThat(trace.out())
          .containsPattern("mixed.site. A6 64 .*, secure]")
          .containsPattern("A6 0 2001:db8:3:: .*, insecure]")
          .containsPattern("2001:db8:1::2 ; from 2 A6 records, secure")
          .containsPattern("2001:db8:3::2 ; from 2 A6 records, insecure")
          .contains(" failed: ")
          .doesNotContain("2001:db8:bad::");
      assertThat(trace.err()).contains("partly.site.: addresses may be missing");
      assertThat(json.get(0).replace("\"", ""))
          .contains("complete:true,dnssec:insecure")
          .containsPattern("address:2001:db8:1::2,ttl:\\d+,dnssec:secure")
          .containsPattern("data:0 2001:db8:3::,firstBit:0,bits:64,ttl:\\d+,dnssec:insecure");
      assertThat(json.get(1).replace("\"", ""))
          .contains("status:found,complete:false,dnssec:secure", "reason:bogus");
      assertThat(json.get(2).replace("\"", "")).contains("status:bogus", "extendedError:6");
    }
  }

  private Output lookup(SignedZones zones, String format) throws IOException {
    return Command.run(
        Project.LAUNCHER.toString(),
        "lookup",
        "-6",
        "--dnssec",
        "--ipv6-order=a6-only",
        "-f=" + folder.resolve("names"),
        "--root-hints=" + zones.hints("127.0.0.1"),
        "--upstream-port=" + zones.address().getPort(),
        "--trust-anchors=" + zones.anchor(),
        format);
  }
}
