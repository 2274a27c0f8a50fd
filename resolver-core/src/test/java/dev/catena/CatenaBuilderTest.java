package dev.catena;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Properties;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

class CatenaBuilderTest {
  @ParameterizedTest
  @CsvSource({
    "catena.timeout, soon, catena.timeout: expected a duration",
    "catena.timout, 1s, catena.timout: no such setting",
    "catena.cacheSize, 1MB, catena.cacheSize: no such setting; write cache-size",
    "catena.forward, '192.0.2.1,what?', catena.forward:",
  })
  void aBadPropertyIsNamed(String key, String value, String message) {
    Properties properties = new Properties();
    properties.setProperty(key, value);
    assertThatIllegalArgumentException()
        .isThrownBy(() -> Catena.builder().properties(properties))
        .withMessageStartingWith(message);
  }

  @Test
  void badValuesAreRefusedAtOnce() {
    CatenaBuilder builder = Catena.builder();
    for (Duration timeout :
        new Duration[] {Duration.ZERO, Duration.ofMillis(-1), Duration.ofSeconds(Long.MAX_VALUE)}) {
      assertThatIllegalArgumentException()
          .isThrownBy(() -> builder.timeout(timeout))
          .withMessageStartingWith("timeout:");
    }
    assertThatIllegalArgumentException().isThrownBy(() -> builder.cacheSize(-1));
    assertThatIllegalArgumentException().isThrownBy(() -> builder.set("timeout", "1s", "2s"));
  }

  @Test
  void aFileThatWasNamedMustExistAndBeUsed(@TempDir Path folder) {
    CatenaBuilder builder = Catena.builder().set("hosts-file", folder.resolve("x").toString());
    assertThatIllegalArgumentException()
        .isThrownBy(builder::build)
        .withMessageEndingWith("x: no such file");
    assertThatIllegalArgumentException()
        .isThrownBy(builder.system(false)::build)
        .withMessageContaining("only if system is on");
  }

  @ParameterizedTest
  @EnumSource(Ipv6Order.class)
  void listsAreSplitAtCommasAndAddedTo(Ipv6Order order, @TempDir Path folder) throws Exception {
    Properties properties = new Properties();
    properties.setProperty("catena.zone-dir", zone(folder, "a") + ", " + zone(folder, "b"));
    properties.setProperty("catena.provider", "true");
    properties.setProperty("other.thing", "ignored");
    CatenaBuilder builder =
        Catena.builder().system(false).properties(properties).zoneDir(zone(folder, "c"));
    try (Catena catena = builder.ipv6Order(order).build()) {
      for (String name : new String[] {"a.test", "b.test", "c.test"}) {
        assertThat(catena.addresses(name)).hasToString(name + " [192.0.2.1]");
      }
    }
  }

  private static Path zone(Path parent, String label) throws Exception {
    Path folder = Files.createDirectory(parent.resolve(label));
    Files.writeString(
        folder.resolve(label + ".test.zone"),
        "$ORIGIN " + label + ".test.\n$TTL 60\n@ SOA @ @ 1 1 1 1 1\n@ NS @\n@ A 192.0.2.1\n");
    return folder;
  }
}
