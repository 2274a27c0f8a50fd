package dev.catena.config;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.nio.charset.Charset;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class ValuesTest {
  @ParameterizedTest
  @CsvSource({"500ms,500", "2,2000", "1.5S,1500", "5 m,300000", "1d,86400000", "0s,0"})
  void readsDurations(String text, long millis) {
    assertThat(Values.duration(text)).isEqualTo(Duration.ofMillis(millis));
  }

  @ParameterizedTest
  @ValueSource(strings = {"", "-1s", "soon", "1w", "99999999999999999999999d"})
  void refusesOtherDurationsByName(String text) {
    Setting<Duration> timeout = Setting.of("timeout", "T", "1s", Values::duration, "");

    assertThatThrownBy(() -> Settings.DEFAULTS.withText(timeout, text))
        .isInstanceOf(InputException.class)
        .hasMessageStartingWith("timeout: expected")
        .hasMessageEndingWith("got '" + text + "'");
  }

  @Test
  void aStrayOctetDoesNotChangeHowTheRestIsRead() {
    byte[] file = {(byte) 0xc3, (byte) 0xa9, ';', (byte) 0xe9};

    assertThat(TextFile.decode(file)).isEqualTo("é;é");
  }

  @Test
  void readsSizesInPowersOfTwo() {
    assertThat(Values.bytes("1.5kb")).isEqualTo(1536);
    assertThat(Values.bytes("64MB")).isEqualTo(64L << 20);
  }

  @ParameterizedTest
  @ValueSource(strings = {"UTF-8", "UTF-16LE", "UTF-16BE"})
  void decodesTextWithOrWithoutAMark(String charset) {
    for (String mark : List.of("", "\uFEFF")) {
      byte[] file = (mark + "a é\r\nb\rc\n").getBytes(Charset.forName(charset));

      assertThat(TextFile.decode(file)).isEqualTo("a é\nb\nc\n");
    }
  }
}
