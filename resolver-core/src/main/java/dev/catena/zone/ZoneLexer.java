package dev.catena.zone;

import dev.catena.config.InputException;
import dev.catena.config.TextLines;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Splits a master file into statements (RFC 1035, 5.1), without comments and parentheses. */
final class ZoneLexer implements AutoCloseable {
  /**
   * A record or a directive.
   *
   * @param line where it starts
   * @param indented whether its line starts with a blank, so that a record has no owner of its own
   * @param words never empty; each keeps its quotes and escapes
   * @param ascii whether all that is outside quotes is ASCII
   */
  record Statement(int line, boolean indented, List<String> words, boolean ascii) {}

  private final Path file;
  private final TextLines lines;
  private String text = "";
  private int at;
  private int start;
  private int size;
  private boolean ascii;

  ZoneLexer(Path file, TextLines lines) {
    this.file = file;
    this.lines = lines;
  }

  /** Returns the next statement, or null at the end. */
  @Nullable Statement next() {
    List<String> words = new ArrayList<>();
    boolean indented = false;
    int open = 0;
    ascii = true;
    while (nextLine()) {
      if (open == 0) {
        start = lines.number();
        size = 0;
        indented = !text.isEmpty() && isBlank(text.charAt(0));
      }
      while (at < text.length() && text.charAt(at) != ';') {
        char c = text.charAt(at);
        if (c == '(' || c == ')') {
          at++;
          open += c == '(' ? 1 : -1;
          if (open < 0) {
            throw InputException.at(file, lines.number(), "a ) has no ( before it");
          }
        } else if (isBlank(c)) {
          at++;
        } else {
          words.add(counted(c == '"' ? quoted() : word()));
        }
      }
      if (open == 0 && !words.isEmpty()) {
        return new Statement(start, indented, words, ascii);
      }
    }
    if (open > 0) {
      throw InputException.at(file, start, "a ( is never closed");
    }
    return null;
  }

  private boolean nextLine() {
    String line = lines.next();
    text = line == null ? "" : line;
    at = 0;
    return line != null;
  }

  private String counted(String word) {
    size += word.length() + 1;
    if (size > TextLines.MAX_LINE) {
      throw InputException.at(
          file,
          start,
          "the record is longer than "
              + TextLines.MAX_LINE
              + " characters, or a ( is never closed");
    }
    return word;
  }

  private String word() {
    int first = at;
    for (; at < text.length(); at++) {
      char c = text.charAt(at);
      if (c == '\\') {
        if (++at == text.length()) {
          throw InputException.at(
              file, lines.number(), "the line ends in a backslash; use ( ) to go on");
        }
        c = text.charAt(at);
      } else if (isBlank(c) || c == ';' || c == '(' || c == ')' || c == '"') {
        break;
      }
      ascii &= c < 0x80;
    }
    return text.substring(first, at);
  }

  private String quoted() {
    StringBuilder begun = new StringBuilder();
    int first = at++;
    while (at < text.length()) {
      char c = text.charAt(at++);
      if (c == '"') {
        return begun.append(text, first, at).toString();
      } else if (c == '\\' && at++ == text.length()) {
        // In BIND an escaped line end is part of the string.
        begun.append(counted(text.substring(first))).append("010");
        first = 0;
        nextLine();
      }
    }
    throw InputException.at(file, lines.number(), "a quoted string is not closed on its line");
  }

  /** The no-break space comes with text copied from a web page or a word processor. */
  private static boolean isBlank(char c) {
    return c == ' ' || c == '\t' || c == '\f' || c == '\u00a0';
  }

  @Override
  public void close() {
    lines.close();
  }
}
