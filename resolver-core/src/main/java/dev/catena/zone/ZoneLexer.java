package dev.catena.zone;

import dev.catena.config.InputException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/** Splits a master file into statements (RFC 1035, 5.1), without comments and parentheses. */
final class ZoneLexer {
  /**
   * A record or a directive.
   *
   * @param line where it starts
   * @param indented whether its line starts with a blank, so that a record has no owner of its own
   * @param words never empty; each keeps its quotes and escapes
   */
  record Statement(int line, boolean indented, List<String> words) {}

  private final Path file;
  private final String text;
  private int at;
  private int line = 1;

  private ZoneLexer(Path file, String text) {
    this.file = file;
    this.text = text;
  }

  static List<Statement> split(Path file, String text) {
    // Editors from DOS end a file with Ctrl-Z.
    ZoneLexer lexer =
        new ZoneLexer(file, text.endsWith("\032") ? text.substring(0, text.length() - 1) : text);
    List<Statement> statements = new ArrayList<>();
    while (lexer.at < lexer.text.length()) {
      Statement statement = lexer.statement();
      if (!statement.words().isEmpty()) {
        statements.add(statement);
      }
    }
    return statements;
  }

  private Statement statement() {
    Statement statement = new Statement(line, isBlank(text.charAt(at)), new ArrayList<>());
    int open = 0;
    while (at < text.length()) {
      char c = text.charAt(at);
      if (c == '\n') {
        at++;
        line++;
        if (open == 0) {
          break;
        }
      } else if (c == ';') {
        int end = text.indexOf('\n', at);
        at = end < 0 ? text.length() : end;
      } else if (c == '(' || c == ')') {
        at++;
        open += c == '(' ? 1 : -1;
        if (open < 0) {
          throw InputException.at(file, line, "a ) has no ( before it");
        }
      } else if (isBlank(c)) {
        at++;
      } else {
        statement.words().add(word());
      }
    }
    if (open > 0) {
      throw InputException.at(file, statement.line(), "a ( is never closed");
    }
    return statement;
  }

  private String word() {
    int start = at;
    boolean quoted = text.charAt(at) == '"';
    for (at += quoted ? 1 : 0; at < text.length() && text.charAt(at) != '\n'; at++) {
      char c = text.charAt(at);
      if (c == '\\') {
        if (++at == text.length() || text.charAt(at) == '\n') {
          throw InputException.at(file, line, "the line ends in a backslash; use ( ) to go on");
        }
      } else if (quoted && c == '"') {
        return text.substring(start, ++at);
      } else if (!quoted && (isBlank(c) || c == ';' || c == '(' || c == ')' || c == '"')) {
        break;
      }
    }
    if (quoted) {
      throw InputException.at(file, line, "a quoted string is not closed on its line");
    }
    return text.substring(start, at);
  }

  /** The no-break space comes with text copied from a web page or a word processor. */
  private static boolean isBlank(char c) {
    return c == ' ' || c == '\t' || c == '\f' || c == '\u00a0';
  }
}
