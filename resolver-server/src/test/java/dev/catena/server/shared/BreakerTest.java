package dev.catena.server.shared;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;

class BreakerTest {
  private static final long MILLISECOND = 1_000_000;

  private final Breaker breaker = new Breaker();

  @Test
  void restsLongerEachTimeUntilAReadSucceeds() {
    checkRest(100);
    checkRest(200);
    checkRest(400);
    breaker.readFailed(0);
    breaker.readSucceeded();
    checkRest(100);
  }

  private void checkRest(long millis) {
    for (int i = 0; i < 3; i++) {
      assertThat(breaker.isClosed()).isTrue();
      breaker.readFailed(0);
    }
    breaker.readSucceeded();
    breaker.probeWasQuick(millis * MILLISECOND - 1);
    assertThat(breaker.isClosed()).isFalse();
    breaker.probeWasQuick(millis * MILLISECOND);
  }
}
