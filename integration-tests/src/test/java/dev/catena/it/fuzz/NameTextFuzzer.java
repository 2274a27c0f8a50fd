package dev.catena.it.fuzz;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.catena.config.InputException;
import dev.catena.name.Names;
import dev.catena.wire.Codec;
import org.xbill.DNS.Name;

/** Typed text is refused in one printable line, or is a name that survives being taken apart. */
public final class NameTextFuzzer {
  private NameTextFuzzer() {}

  public static void fuzzerTestOneInput(byte[] input) {
    Name name;
    try {
      name = Names.parse(new String(input, UTF_8));
    } catch (InputException refused) {
      assertThat(refused.getMessage().chars().allMatch(c -> c >= ' ' && c <= '~')).isTrue();
      return;
    }
    assertThat(Names.parse(Names.text(name))).isEqualTo(name).hasSameHashCodeAs(name);
    assertThat(Codec.encode(name)).hasSize(name.length()).hasSizeLessThan(256);
    if (!name.equals(Name.root)) {
      Name ancestor = Names.ancestor(name, Names.depth(name) / 2);
      assertThat(Names.compare(ancestor, name)).isNegative();
      assertThat(Names.substitute(name, ancestor, ancestor)).isEqualTo(name);
    }
  }
}
