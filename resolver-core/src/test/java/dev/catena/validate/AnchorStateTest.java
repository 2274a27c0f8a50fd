package dev.catena.validate;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.catena.config.InputException;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Clock;
import java.util.List;
import java.util.Locale;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.xbill.DNS.DSRecord;

class AnchorStateTest {
  /** Written by the first release that had the format. Every later one must read it. */
  private static final Path VERSION_1 = Path.of("src/test/resources/formats/trust-anchor-state-1");

  @TempDir Path folder;

  @Test
  void versionOneOpens() throws IOException {
    AnchorState state = AnchorState.read(VERSION_1);

    assertThat(state.anchors()).extracting(DSRecord::getFootprint).containsExactly(20326);
    assertThat(state.keys())
        .extracting(key -> key.status() + " " + key.since() + " " + key.key().rdataToString())
        .containsExactly(
            "REVOKED 2026-01-01T00:00:00Z 257 3 15 AQID",
            "VALID 2026-02-01T00:00:00Z 257 3 15 BAUG",
            "PENDING 2026-03-01T12:30:00Z 257 3 15 BwgJ");
    state.write(folder.resolve("again"));
    assertThat(AnchorState.read(folder.resolve("again"))).isEqualTo(state);
  }

  @Test
  void anEditorsEncodingAndLetterCaseDoNotMatter() throws IOException {
    String text =
        Files.readString(VERSION_1)
            .toUpperCase(Locale.ROOT)
            .replace("\n", "\r\n\r\n")
            .replace(' ', '\t');
    Path file = Files.writeString(folder.resolve("state"), text, StandardCharsets.UTF_16);

    assertThat(AnchorState.read(file)).isEqualTo(AnchorState.read(VERSION_1));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "(?s).* | | cut short",
        "checksum.* | | cut short",
        "pending | valid | wrong checksum",
        "(?m)^revoked.* | | wrong checksum",
        "257 3 15 040506 | 257 | :5: this line of the trust anchor state is damaged",
        "state 1 | state 2 | :2: this release reads version 1",
        "catena-trust | . DS | :2: not a trust anchor state",
      })
  void damageIsAnErrorThatNamesTheFile(String from, String to, String message) throws IOException {
    Path file =
        Files.writeString(
            folder.resolve("state"),
            Files.readString(VERSION_1).replaceFirst(from, to == null ? "" : to));

    assertThatThrownBy(
            () -> new TrustAnchors(TrustAnchors.builtIn(), List.of(), file, Clock.systemUTC()))
        .isInstanceOf(InputException.class)
        .hasMessageStartingWith(file.toString())
        .hasMessageContaining(message);
  }
}
