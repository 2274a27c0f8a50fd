package dev.catena.cli.lookup;

import dev.catena.config.InputException;
import dev.catena.config.TextFile;
import dev.catena.config.Values;
import java.io.IOException;
import java.io.InputStream;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;

/** The file of {@code -f}: one inquiry a line, with comments after {@code #} or {@code ;}. */
public final class InquiryFile {
  /** One line that is not blank. It is read late, so that a bad one costs the others nothing. */
  public record Line(String file, int number, String text) {
    public Inquiry read(Inquiry.Reader reader) {
      try {
        return reader.read(List.of(text.split(" ", -1)));
      } catch (InputException e) {
        throw new InputException(file + ":" + number + ": " + e.getMessage(), e);
      }
    }
  }

  private static final Pattern COMMENT = Pattern.compile("(?s)(?<!\\\\)[#;].*");

  /** With the no-break spaces of pasted text, and the marks that joining two files leaves. */
  private static final Pattern SPACES = Pattern.compile("[\\s\\h\\x1a\\u200b\\ufeff]+");

  private InquiryFile() {}

  /** Reads a file, or standard input for {@code -}. */
  public static List<Line> read(String path, InputStream in) {
    String file = path.equals("-") ? "standard input" : path;
    String content = path.equals("-") ? readAll(in) : TextFile.read(Values.path(path));
    if (content.indexOf(0) >= 0) {
      throw new InputException(file + ": not a text file");
    }
    List<Line> lines = new ArrayList<>();
    int number = 0;
    for (String line : content.split("\n", -1)) {
      number++;
      String text = SPACES.matcher(COMMENT.matcher(line).replaceFirst("")).replaceAll(" ").strip();
      if (!text.isEmpty()) {
        lines.add(new Line(file, number, text));
      }
    }
    if (lines.isEmpty()) {
      throw new InputException(file + ": nothing to look up");
    }
    return lines;
  }

  private static String readAll(InputStream in) {
    try {
      return TextFile.decode(in.readAllBytes());
    } catch (IOException e) {
      throw new InputException("standard input: " + e.getMessage(), e);
    }
  }
}
