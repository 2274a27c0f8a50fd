package dev.catena.cli;

import dev.catena.config.Setting;
import dev.catena.engine.EngineSettings;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import picocli.AutoComplete;
import picocli.CommandLine;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;

/** Writes the man page and the shell completion from the commands' declarations, for the build. */
public final class Manual {
  private Manual() {}

  /** Takes the man page's template and the folder to write to. */
  public static void main(String[] args) throws IOException {
    Path folder = Files.createDirectories(Path.of(args[1]));
    Files.writeString(folder.resolve("catena.1"), page(Files.readString(Path.of(args[0]))));
    Files.writeString(folder.resolve("catena.bash"), completion());
  }

  private static String page(String template) {
    Set<String> shared =
        EngineSettings.ALL.stream().map(each -> "--" + each.name()).collect(Collectors.toSet());
    StringBuilder commands = new StringBuilder();
    for (Main.Entry entry : Main.commands()) {
      commands.append(".SS ").append(entry.name()).append('\n').append(roff(entry.summary()));
      for (OptionSpec option : entry.parser().spec().options()) {
        if (!option.usageHelp() && !shared.contains(option.longestName())) {
          commands.append(paragraph(option));
        }
      }
    }
    StringBuilder settings = new StringBuilder();
    for (Setting<?> setting : EngineSettings.ALL) {
      settings.append(paragraph(SettingOptions.option(setting)));
    }
    return template
        .replace("@VERSION@", Main.version())
        .replace("@COMMANDS@\n", commands)
        .replace("@SETTINGS@\n", settings);
  }

  private static String paragraph(OptionSpec option) {
    String names = String.join(", ", option.names());
    String head = option.negatable() ? names.replace("--", "--[no-]") : names;
    String value = option.arity().max() == 0 || option.negatable() ? "" : " " + option.paramLabel();
    return ".TP\n.B " + roff(head + value) + roff(String.join(" ", option.description()));
  }

  private static String roff(String line) {
    return "\\&" + line.replace("\\", "\\e").replace("-", "\\-").replace("'", "\\(aq") + "\n";
  }

  private static String completion() {
    CommandLine root = new CommandLine(CommandSpec.create().name("catena"));
    root.getCommandSpec().mixinStandardHelpOptions(true);
    for (Main.Entry entry : Main.commands()) {
      List<String> words = entry.words();
      CommandLine parent = root;
      if (words.size() > 1) {
        if (!root.getSubcommands().containsKey(words.getFirst())) {
          root.addSubcommand(words.getFirst(), CommandSpec.create());
        }
        parent = root.getCommandSpec().subcommands().getOrDefault(words.getFirst(), root);
      }
      parent.addSubcommand(words.getLast(), entry.parser().spec().name(words.getLast()));
    }
    return AutoComplete.bash("catena", root).replace("\r\n", "\n");
  }
}
