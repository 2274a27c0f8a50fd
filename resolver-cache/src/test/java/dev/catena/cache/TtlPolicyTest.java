package dev.catena.cache;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.time.Instant;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.xbill.DNS.DClass;
import org.xbill.DNS.Name;
import org.xbill.DNS.RRSIGRecord;
import org.xbill.DNS.Type;

class TtlPolicyTest {
  private final TtlPolicy policy =
      new TtlPolicy(
          () -> 0,
          Duration.ofHours(1),
          Duration.ofDays(1),
          Duration.ofMinutes(10),
          Duration.ZERO,
          false);

  @Test
  void theMinimumRaisesOnlyShortTtlsAndYieldsToTheCaps() {
    assertThat(policy.raise(5, List.of())).isEqualTo(3600);
    assertThat(policy.raise(0x8000_0000L, List.of())).isEqualTo(3600);
    assertThat(policy.raise(7200, List.of())).isEqualTo(7200);
    assertThat(policy.denied(policy.raise(5, List.of())).ttl(0)).isEqualTo(600);
  }

  @Test
  void theMinimumNeverOutlastsASignature() {
    assertThat(policy.raise(5, List.of(List.of(expiringIn(86_400))))).isEqualTo(3600);
    assertThat(policy.raise(5, List.of(List.of(expiringIn(86_400)), List.of(expiringIn(900)))))
        .isBetween(800L, 900L);
    assertThat(policy.raise(5, List.of(List.of(expiringIn(-1))))).isEqualTo(5);
  }

  private static RRSIGRecord expiringIn(long seconds) {
    Instant expiry = Instant.now().plusSeconds(seconds);
    return new RRSIGRecord(
        Name.root, DClass.IN, 5, Type.A, 13, 5, expiry, Instant.EPOCH, 1, Name.root, new byte[64]);
  }
}
