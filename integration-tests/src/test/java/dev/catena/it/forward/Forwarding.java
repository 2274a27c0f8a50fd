package dev.catena.it.forward;

import dev.catena.config.Settings;
import dev.catena.engine.EngineSettings;
import java.util.List;

/** Settings that forward. Their deadline is one that no loaded machine reaches. */
final class Forwarding {
  private Forwarding() {}

  static Settings to(String... rules) {
    return Settings.DEFAULTS
        .withText(EngineSettings.FORWARD, List.of(rules))
        .withText(EngineSettings.TIMEOUT, "60s");
  }
}
