package dev.catena.cli.terminal;

import java.io.PrintStream;

/** A count that rewrites its own line on a terminal, and prints nothing anywhere else. */
public final class Progress {
  /** Set by the launcher, since Java cannot tell whether standard error alone is a terminal. */
  public static final String ON_TERMINAL = "dev.catena.terminal";

  private final PrintStream err;
  private final boolean enabled;
  private int shown;

  public Progress(PrintStream err, boolean enabled) {
    this.err = err;
    this.enabled = enabled;
  }

  public void show(int done, int total) {
    if (enabled) {
      String text = done + " of " + total + " looked up";
      err.print("\r" + text);
      err.flush();
      shown = text.length();
    }
  }

  public void clear() {
    if (shown > 0) {
      err.print("\r" + " ".repeat(shown) + "\r");
      err.flush();
      shown = 0;
    }
  }
}
