package dev.catena.library;

import dev.catena.config.Setting;
import dev.catena.config.Values;
import dev.catena.engine.EngineSettings;
import java.util.List;
import java.util.stream.Stream;

/** The settings that the library has and the commands have not. */
public final class LibrarySettings {
  public static final Setting<String> NAME =
      Setting.optional(
          "name",
          "NAME",
          LibrarySettings::name,
          "Tag this instance's meters with a name, to tell it from others in the same registry.");
  public static final Setting<Boolean> ROTATE =
      Setting.flag(
          "rotate",
          true,
          "Let addresses of equal preference take turns to come first in a result.");

  public static final List<Setting<?>> OWN = List.of(NAME, ROTATE);
  public static final List<Setting<?>> ALL =
      Stream.concat(EngineSettings.ALL.stream(), OWN.stream()).toList();

  private LibrarySettings() {}

  private static String name(String text) {
    if (text.isEmpty()) {
      throw Values.expected("a name", text);
    }
    return text;
  }
}
