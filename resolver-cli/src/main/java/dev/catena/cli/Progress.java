package dev.catena.cli;

import java.io.PrintStream;

/** A count that rewrites its own line on a terminal, and prints nothing anywhere else. */
final class Progress {
  /** Set by the launcher, since Java cannot tell whether standard error alone is a terminal. */
  static final String ON_TERMINAL = "dev.catena.terminal";

  private final PrintStream err;
  private final boolean enabled;
  private int shown;

  Progress(PrintStream err, boolean enabled) {
    this.err = err;
    this.enabled = enabled;
  }

  void show(int done, int total) {
    if (enabled) {
      String text = done + " of " + total + " looked up";
      err.print("\r" + text);
      err.flush();
      shown = text.length();
    }
  }

  void clear() {
    if (shown > 0) {
      err.print("\r" + " ".repeat(shown) + "\r");
      err.flush();
      shown = 0;
    }
  }
}
