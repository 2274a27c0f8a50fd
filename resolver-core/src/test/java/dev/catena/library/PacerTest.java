package dev.catena.library;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.catena.lookup.LookupFailure;
import org.junit.jupiter.api.Test;

class PacerTest {
  private final Pacer pacer = new Pacer();

  @Test
  void lookupsThatNeverEndDelayOthersButDoNotKeepThemOut() throws LookupFailure {
    long start = System.nanoTime();
    for (int i = 0; i <= Pacer.PLACES; i++) {
      var unused = pacer.enter(Long.MAX_VALUE);
    }
    assertThat(System.nanoTime() - start).isGreaterThan(200_000_000L);
  }

  @Test
  void anInterruptEndsTheWait() {
    Thread.currentThread().interrupt();
    assertThatThrownBy(() -> pacer.enter(Long.MAX_VALUE)).isInstanceOf(LookupFailure.class);
    assertThat(Thread.interrupted()).isTrue();
  }
}
