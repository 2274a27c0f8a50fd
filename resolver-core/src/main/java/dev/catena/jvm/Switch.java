package dev.catena.jvm;

import dev.catena.config.InputException;
import dev.catena.config.Values;

/** The position of a system property that turns a part of the provider on or off. */
public enum Switch {
  ON,
  OFF,
  UNSET;

  public static final String PROVIDER = "catena.provider";
  public static final String JMX = "catena.jmx";

  /** Reads a property, or throws an IllegalStateException if it is set to neither on nor off. */
  public static Switch of(String property) {
    String text = System.getProperty(property);
    try {
      return text == null ? UNSET : Values.flag(text.strip()) ? ON : OFF;
    } catch (InputException e) {
      throw new IllegalStateException(property + ": " + e.getMessage());
    }
  }
}
