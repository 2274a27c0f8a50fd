package dev.catena.config;

import java.nio.file.Path;

/** Bad input or configuration. The message is one line for the user, and names the cause. */
public final class InputException extends IllegalArgumentException {
  private static final long serialVersionUID = 1L;

  public InputException(String message) {
    super(message);
  }

  public InputException(String message, Throwable cause) {
    super(message, cause);
  }

  /** Creates the error for one line of a file. */
  public static InputException at(Path file, int line, String cause) {
    return new InputException(file + ":" + line + ": " + cause);
  }
}
