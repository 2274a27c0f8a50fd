package dev.catena.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;

class HeapKeeperTest {
  private static final long MB = 1 << 20;

  private final List<Long> collectedAt = new ArrayList<>();
  private long used;

  /** Adds 200 MB of garbage, one at a time, to a heap of which {@code live} MB survive. */
  private void churn(long cacheSize, long live) {
    used = live;
    HeapKeeper keeper =
        new HeapKeeper(
            () -> used * MB,
            () -> {
              collectedAt.add(used);
              used = live;
            });
    for (int i = 0; i < 200; i++) {
      used++;
      keeper.check(cacheSize);
    }
  }

  @Test
  void aFullCacheIsCollectedAtTheSameSizeEachTime() {
    churn(48 * MB, 55);
    assertThat(collectedAt).containsExactly(97L, 97L, 97L, 97L);
  }

  @Test
  void aHeapWithinTheCacheSizeIsLeftAlone() {
    churn(512 * MB, 55);
    churn(Long.MAX_VALUE, 55);
    assertThat(collectedAt).isEmpty();
  }

  @Test
  void largeZonesDoNotCauseACollectionAtEveryCheck() {
    churn(48 * MB, 300);
    assertThat(collectedAt).containsExactly(301L, 451L);
  }
}
