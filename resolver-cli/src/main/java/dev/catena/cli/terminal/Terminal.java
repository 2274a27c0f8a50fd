package dev.catena.cli.terminal;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.BufferedOutputStream;
import java.io.FileDescriptor;
import java.io.FileOutputStream;
import java.io.InputStream;
import java.io.PrintStream;

/**
 * The standard streams. Results go to {@code out}, which is buffered, and all else to {@code err}.
 */
public record Terminal(InputStream in, PrintStream out, PrintStream err) {
  public static Terminal system() {
    var out = new BufferedOutputStream(new FileOutputStream(FileDescriptor.out));
    return new Terminal(System.in, new PrintStream(out, false, UTF_8), System.err);
  }

  /** Prints one line of results, with control characters escaped. */
  public void println(String line) {
    out.println(printable(line));
  }

  /** Prints one line on standard error, after the results so far. */
  public void warn(String message) {
    out.flush();
    err.println("catena: " + printable(message));
  }

  /** Escapes whatever could move the cursor, start a new line or reorder the text. */
  public static String printable(String text) {
    StringBuilder safe = new StringBuilder(text.length());
    for (int i = 0; i < text.length(); i++) {
      char c = text.charAt(i);
      switch (Character.getType(c)) {
        case Character.CONTROL,
            Character.FORMAT,
            Character.LINE_SEPARATOR,
            Character.PARAGRAPH_SEPARATOR ->
            safe.append(String.format("\\u%04x", (int) c));
        default -> safe.append(c);
      }
    }
    return safe.toString();
  }
}
