package dev.catena.config;

import java.io.ByteArrayInputStream;
import java.nio.file.Path;

/** Reads a whole text file by the rules of {@link TextLines}. */
public final class TextFile {
  private TextFile() {}

  /** Returns the text, with every line ending in a line feed alone. */
  public static String read(Path file) {
    try (TextLines lines = TextLines.open(file)) {
      return lines.rest();
    }
  }

  /** Decodes the content of a file. */
  public static String decode(byte[] bytes) {
    return new TextLines("the text", new ByteArrayInputStream(bytes)).rest();
  }
}
