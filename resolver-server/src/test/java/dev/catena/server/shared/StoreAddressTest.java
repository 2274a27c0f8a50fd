package dev.catena.server.shared;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.catena.config.InputException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class StoreAddressTest {
  @Test
  void readsTheUsualForms() {
    assertThat(StoreAddress.parse("redis://Cache.example"))
        .isEqualTo(new StoreAddress(false, null, "cache.example", 6379, 0));
    assertThat(StoreAddress.parse("REDISS://dns@[::1]:7000/2"))
        .isEqualTo(new StoreAddress(true, "dns", "::1", 7000, 2));
    assertThat(StoreAddress.parse("valkey://192.0.2.1:6380/"))
        .isEqualTo(new StoreAddress(false, null, "192.0.2.1", 6380, 0));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "",
        "cache:6379",
        "http://cache",
        "redis://cache:0",
        "redis://cache:99999",
        "redis://:secret@cache",
        "redis://cache?password=secret"
      })
  void refusesTheRestAndRepeatsNoPassword(String text) {
    assertThatThrownBy(() -> StoreSettings.SHARED_CACHE.parse(text))
        .isInstanceOf(InputException.class)
        .hasMessageStartingWith("shared-cache: expected ")
        .hasMessageNotContaining("secret");
  }
}
