package dev.catena.config;

import java.util.List;
import java.util.Optional;
import java.util.function.Function;

/**
 * The one declaration of a setting. Its name is the flag ({@code --name}), the TOML key and the
 * system property ({@code catena.name}).
 *
 * @param <T> the type of one value
 */
public final class Setting<T> {
  /** How a setting is written. */
  public enum Shape {
    /** True or false; on the command line {@code --name} or {@code --no-name}. */
    FLAG,
    /** At most one value. */
    SINGLE,
    /** Any number of values: a repeated flag, a TOML array or a comma-separated property. */
    LIST
  }

  private final String name;
  private final Shape shape;
  private final String label;
  private final List<String> defaults;
  private final Function<String, T> parser;
  private final String description;

  private Setting(
      String name,
      Shape shape,
      String label,
      List<String> defaults,
      Function<String, T> parser,
      String description) {
    this.name = name;
    this.shape = shape;
    this.label = label;
    this.defaults = defaults;
    this.parser = parser;
    this.description = description;
  }

  public static Setting<Boolean> flag(String name, boolean on, String description) {
    return new Setting<>(
        name, Shape.FLAG, "", List.of(String.valueOf(on)), Values::flag, description);
  }

  /** Declares a setting with a default. A parser throws IllegalArgumentException to refuse. */
  public static <T> Setting<T> of(
      String name, String label, String initial, Function<String, T> parser, String description) {
    return new Setting<>(name, Shape.SINGLE, label, List.of(initial), parser, description);
  }

  /** Declares a setting that has no value unless given one. */
  public static <T> Setting<T> optional(
      String name, String label, Function<String, T> parser, String description) {
    return new Setting<>(name, Shape.SINGLE, label, List.of(), parser, description);
  }

  public static <T> Setting<T> list(
      String name,
      String label,
      List<String> initial,
      Function<String, T> parser,
      String description) {
    return new Setting<>(name, Shape.LIST, label, initial, parser, description);
  }

  public String name() {
    return name;
  }

  public Shape shape() {
    return shape;
  }

  /** Returns the word that stands for a value in usage text. */
  public String label() {
    return label;
  }

  /** Returns the default as a user would write it. */
  public List<String> defaults() {
    return defaults;
  }

  public String description() {
    return description;
  }

  /** Reads one value, or throws an {@link InputException} that names the setting. */
  public T parse(String text) {
    try {
      return parser.apply(text.strip());
    } catch (IllegalArgumentException e) {
      throw new InputException(name + ": " + e.getMessage(), e);
    }
  }

  /**
   * Returns a warning if a value that a person wrote is valid, but unlikely to be what was meant.
   */
  public Optional<String> doubt(String text) {
    // Other servers count a cache in entries.
    return label.equals("SIZE") && text.strip().matches("[1-9][0-9]{0,5}|1000000")
        ? Optional.of(name + ": " + text.strip() + " means bytes; give a unit, as in 64MB")
        : Optional.empty();
  }

  @Override
  public String toString() {
    return name;
  }
}
