package dev.catena.spring;

import dev.catena.config.Setting;
import dev.catena.library.LibrarySettings;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/**
 * Writes, during the build, what the starter and IDEs know of the settings, so that each is still
 * declared once.
 */
final class Metadata {
  private Metadata() {}

  /** Takes the folder of the compiled classes. */
  public static void main(String[] arguments) throws IOException {
    List<String> names = new ArrayList<>();
    List<String> properties = new ArrayList<>();
    properties.add(flag(CatenaProperties.ENABLED, "Use Catena in this application."));
    properties.add(flag(CatenaProperties.PROVIDER, "Put Catena behind InetAddress."));
    properties.add(flag("management.health.catena.enabled", "Report Catena's health."));
    for (Setting<?> setting : LibrarySettings.ALL) {
      boolean list = setting.shape() == Setting.Shape.LIST;
      names.add(setting.name() + (list ? CatenaProperties.LIST_MARK : ""));
      properties.add(describe(setting));
    }
    Path classes = Path.of(arguments[0]);
    Files.write(classes.resolve(CatenaProperties.NAMES), names);
    Files.writeString(
        classes.resolve("META-INF/spring-configuration-metadata.json"),
        "{\"properties\": [\n" + String.join(",\n", properties) + "\n]}\n");
  }

  private static String describe(Setting<?> setting) {
    String name = "catena." + setting.name();
    List<String> defaults = setting.defaults().stream().map(Metadata::quote).toList();
    String description = setting.description();
    return switch (setting.shape()) {
      // The library differs from the commands in this one default.
      case FLAG ->
          property(
              name,
              "java.lang.Boolean",
              description,
              name.equals("catena.system") ? "true" : setting.defaults().getFirst());
      case SINGLE -> property(name, "java.lang.String", description, String.join("", defaults));
      case LIST ->
          property(name, "java.util.List<java.lang.String>", description, defaults.toString());
    };
  }

  private static String flag(String name, String description) {
    return property(name, "java.lang.Boolean", description, "true");
  }

  private static String property(String name, String type, String description, String initial) {
    return "  {\"name\": %s, \"type\": %s, \"description\": %s%s}"
        .formatted(
            quote(name),
            quote(type),
            quote(description),
            initial.isEmpty() ? "" : ", \"defaultValue\": " + initial);
  }

  private static String quote(String text) {
    return '"' + text.replace("\\", "\\\\").replace("\"", "\\\"") + '"';
  }
}
