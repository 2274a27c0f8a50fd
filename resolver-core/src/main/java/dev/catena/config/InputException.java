package dev.catena.config;

import java.nio.file.Path;

/** Bad input or configuration. The message is one line for the user, and names the cause. */
public final class InputException extends IllegalArgumentException {
  private static final long serialVersionUID = 1L;

  private boolean hasLine;

  public InputException(String message) {
    super(message);
  }

  public InputException(String message, Throwable cause) {
    super(message, cause);
  }

  /** Creates the error for one line of a file. */
  public static InputException at(Path file, int line, String cause) {
    return at(file.toString(), line, cause);
  }

  static InputException at(String file, int line, String cause) {
    InputException error = new InputException(file + ":" + line + ": " + cause);
    error.hasLine = true;
    return error;
  }

  /** Returns this error if it names a line already, and else the same for this line. */
  public InputException orAt(Path file, int line) {
    return hasLine ? this : at(file, line, String.valueOf(getMessage()));
  }
}
