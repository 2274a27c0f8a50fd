package dev.catena.cli;

import dev.catena.cli.terminal.Exit;
import dev.catena.cli.terminal.Terminal;
import dev.catena.config.Setting;
import dev.catena.engine.EngineSettings;
import java.util.List;

/** One command of {@code catena}. */
interface Command {
  /** Returns what the command takes besides its settings. */
  Usage usage();

  /** Returns the settings that the command takes as options. */
  default List<Setting<?>> settings() {
    return EngineSettings.ALL;
  }

  /**
   * Runs the command.
   *
   * @throws dev.catena.config.InputException for bad input, which is reported as one line
   */
  Exit run(Arguments arguments, Terminal terminal);
}
