package dev.catena.cli;

import dev.catena.config.Setting;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * One option of a command.
 *
 * @param label the word that stands for its value, or empty if it takes none
 * @param setting the setting that it gives, if any
 */
record Option(List<String> names, String label, String purpose, @Nullable Setting<?> setting) {
  static final Option HELP = flag("-h, --help", "Show this help.");

  static Option flag(String names, String purpose) {
    return value(names, "", purpose);
  }

  /** Declares an option with a value. Its names are written as in {@code -o, --output}. */
  static Option value(String names, String label, String purpose) {
    return new Option(List.of(names.replace(" ", "").split(",", -1)), label, purpose, null);
  }

  static Option of(Setting<?> setting) {
    String name = "--" + setting.name();
    boolean flag = setting.shape() == Setting.Shape.FLAG;
    List<String> names = flag ? List.of(name, "--no-" + setting.name()) : List.of(name);
    return new Option(names, setting.label(), setting.description(), setting);
  }

  boolean isFlag() {
    return label.isEmpty();
  }

  /** Returns the names and the label, as the help and the man page show them. */
  String heading() {
    return setting != null && isFlag()
        ? "--[no-]" + setting.name()
        : (String.join(", ", names) + " " + label).strip();
  }

  String description() {
    String initial = setting == null ? "" : String.join(", ", setting.defaults());
    return initial.isEmpty() || initial.equals("false")
        ? purpose
        : purpose + " Default: " + initial;
  }
}
