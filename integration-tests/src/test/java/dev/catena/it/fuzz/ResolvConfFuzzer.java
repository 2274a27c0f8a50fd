package dev.catena.it.fuzz;

import static org.assertj.core.api.Assertions.assertThat;

import dev.catena.config.TextFile;
import dev.catena.name.Names;
import dev.catena.system.ResolvConf;
import java.util.Map;
import org.xbill.DNS.Name;

/** Any resolv.conf gives a configuration that works, within glibc's bounds. */
public final class ResolvConfFuzzer {
  private static final Name NAME = Names.parse("www.example");

  private ResolvConfFuzzer() {}

  public static void fuzzerTestOneInput(byte[] input) {
    ResolvConf conf = ResolvConf.parse(TextFile.decode(input), 53, "host.corp.test", Map.of());
    assertThat(conf.servers()).hasSizeBetween(1, 3).noneMatch(server -> server.isUnresolved());
    assertThat(conf.ndots()).isBetween(0, 15);
    assertThat(conf.attempts()).isBetween(1, 5);
    assertThat(conf.timeout().toSeconds()).isBetween(1L, 30L);
    assertThat(conf.candidates(NAME))
        .contains(NAME)
        .doesNotHaveDuplicates()
        .allMatch(name -> name.length() <= 255 && Names.text(name).startsWith("www.example."));
  }
}
