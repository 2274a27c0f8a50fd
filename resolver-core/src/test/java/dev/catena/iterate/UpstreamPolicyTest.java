package dev.catena.iterate;

import static org.assertj.core.api.Assertions.assertThat;

import dev.catena.cache.NameServer;
import dev.catena.name.Names;
import dev.catena.wire.Addresses;
import java.net.InetAddress;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class UpstreamPolicyTest {
  @ParameterizedTest
  @CsvSource({
    "192.0.2.1, true, true",
    "10.0.0.1, true, true",
    "2001:db8::1, true, true",
    "127.0.0.1, false, true",
    "::1, false, true",
    "::ffff:127.0.0.1, false, true",
    "169.254.0.1, false, true",
    "fe80::1, false, true",
    "0.0.0.0, false, true",
    "0.1.2.3, false, true",
    "::, false, true",
    "224.0.0.251, false, false",
    "ff02::fb, false, false",
    "255.255.255.255, false, false",
  })
  void allowsLocalAddressesOnlyInALab(String text, boolean byDefault, boolean inALab) {
    InetAddress address = Addresses.parse(text);

    assertThat(new UpstreamPolicy(false, 53).allows(address)).isEqualTo(byDefault);
    assertThat(new UpstreamPolicy(true, 53).allows(address)).isEqualTo(inALab);
  }

  @Test
  void theBuiltInHintsAreThirteenPublicServers() {
    List<NameServer> hints = RootHints.builtIn();

    assertThat(hints).hasSize(13).allMatch(server -> server.glue().size() == 2);
    assertThat(Names.text(hints.getLast().name())).isEqualTo("m.root-servers.net.");
    assertThat(new UpstreamPolicy(false, 53).filter(hints)).isEqualTo(hints);
  }
}
