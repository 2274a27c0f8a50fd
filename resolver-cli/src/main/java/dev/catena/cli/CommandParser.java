package dev.catena.cli;

import dev.catena.cli.terminal.Exit;
import dev.catena.cli.terminal.Terminal;
import dev.catena.config.InputException;
import dev.catena.config.Settings;
import java.util.List;
import picocli.CommandLine;
import picocli.CommandLine.Help.Ansi;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.ParseResult;
import picocli.CommandLine.UnmatchedArgumentException;

/** A command with its options: its own, its settings and {@code --help}. */
final class CommandParser {
  private final Command command;
  private final CommandSpec spec = CommandSpec.create();
  private final SettingOptions settings;

  CommandParser(String name, String summary, Command command) {
    this.command = command;
    spec.name(name);
    // An argument that starts with @ names a server, not a file of arguments.
    spec.parser().expandAtFiles(false).overwrittenOptionsAllowed(true);
    spec.usageMessage()
        .description(summary, "")
        .abbreviateSynopsis(true)
        .sortOptions(false)
        .longOptionsMaxWidth(28)
        .width(100);
    command.declare(spec);
    settings = new SettingOptions(command.settings(), spec);
    spec.addOption(
        OptionSpec.builder("-h", "--help").usageHelp(true).description("Show this help.").build());
  }

  CommandSpec spec() {
    return spec;
  }

  Exit run(List<String> words, Terminal terminal) {
    ParseResult arguments = parse(words);
    if (arguments.isUsageHelpRequested()) {
      terminal.out().print(spec.commandLine().setSeparator(" ").getUsageMessage(Ansi.OFF));
      return Exit.OK;
    }
    return command.run(arguments, settingsIn(arguments), terminal);
  }

  ParseResult parse(List<String> words) {
    try {
      return new CommandLine(spec).parseArgs(words.toArray(new String[0]));
    } catch (ParameterException e) {
      throw new InputException(e.getMessage() + advice(e), e);
    }
  }

  Settings settingsIn(ParseResult arguments) {
    return settings.read(arguments);
  }

  private String advice(ParameterException problem) {
    if (problem instanceof UnmatchedArgumentException unmatched
        && unmatched.isUnknownOption()
        && !unmatched.getSuggestions().isEmpty()) {
      return "; did you mean " + String.join(" or ", unmatched.getSuggestions()) + "?";
    }
    return "; see '" + spec.name() + " --help'";
  }
}
