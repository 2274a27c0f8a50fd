package dev.catena.cli;

import dev.catena.cli.terminal.Exit;
import dev.catena.cli.terminal.Terminal;
import dev.catena.config.Setting;
import dev.catena.config.Settings;
import dev.catena.engine.EngineSettings;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.ParseResult;

/**
 * One command of {@code catena}. Arguments are declared through picocli's builders, since reading
 * annotations would slow every start.
 */
interface Command {
  /** Adds the command's own arguments and usage text. */
  void declare(CommandSpec spec);

  /** Returns the settings that the command takes as options. */
  default List<Setting<?>> settings() {
    return EngineSettings.ALL;
  }

  /**
   * Runs the command.
   *
   * @param settings those given on the command line
   * @throws dev.catena.config.InputException for bad input, which is reported as one line
   */
  Exit run(ParseResult arguments, Settings settings, Terminal terminal);

  /** Runs the command without picocli, if it can read these words itself; else returns null. */
  default @Nullable Exit runPlain(List<String> words, Terminal terminal) {
    return null;
  }
}
