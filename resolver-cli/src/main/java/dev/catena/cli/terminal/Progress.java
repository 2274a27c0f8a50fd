package dev.catena.cli.terminal;

import dev.catena.config.Notices;

/** Warnings, and below them a line that rewrites itself, which only a terminal is shown. */
public final class Progress implements Notices {
  /** Set by the launcher, since Java cannot tell whether standard error alone is a terminal. */
  private static final String ON_TERMINAL = "dev.catena.terminal";

  private final Terminal terminal;
  private final boolean enabled;
  private int shown;

  public Progress(Terminal terminal) {
    this(terminal, Boolean.getBoolean(ON_TERMINAL));
  }

  public Progress(Terminal terminal, boolean enabled) {
    this.terminal = terminal;
    this.enabled = enabled;
  }

  @Override
  public synchronized void warn(String message) {
    progress("");
    terminal.warn(message);
  }

  @Override
  public synchronized void progress(String text) {
    if (enabled && (shown > 0 || !text.isEmpty())) {
      String line = Terminal.printable(text);
      String blanks = " ".repeat(Math.max(0, shown - line.length()));
      terminal.err().print("\r" + line + blanks + (line.isEmpty() ? "\r" : ""));
      terminal.err().flush();
      shown = line.length();
    }
  }
}
