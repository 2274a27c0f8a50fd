package dev.catena.config;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.charset.Charset;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class TextLinesTest {
  /** Long enough, and of an odd enough length, for every character to straddle two pieces. */
  private static final String TEXT = "a é €\n\n\uD83D\uDE00b\n".repeat(9000) + "end";

  @ParameterizedTest
  @ValueSource(strings = {"UTF-8", "UTF-16LE", "UTF-16BE", "UTF-32LE", "UTF-32BE"})
  void anyEncodingMarkAndLineEndGiveTheSameText(String encoding) {
    for (String mark : List.of("", "\uFEFF")) {
      for (String end : List.of("\n", "\r\n", "\r")) {
        byte[] saved = (mark + TEXT.replace("\n", end)).getBytes(Charset.forName(encoding));

        assertThat(TextFile.decode(saved)).isEqualTo(TEXT);
      }
    }
  }

  @Test
  void octetsThatAreNotUtf8AreLatin1() {
    assertThat(TextFile.decode(new byte[] {'a', (byte) 0xe9, '\r', '\n', (byte) 0xc3}))
        .isEqualTo("aé\nÃ");
    assertThat(TextFile.decode(new byte[0])).isEmpty();
  }
}
