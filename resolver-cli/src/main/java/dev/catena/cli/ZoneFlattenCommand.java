package dev.catena.cli;

import dev.catena.cli.terminal.Exit;
import dev.catena.cli.terminal.Terminal;
import dev.catena.config.Settings;
import dev.catena.zonetools.Finding;
import dev.catena.zonetools.Flattener;
import dev.catena.zonetools.OutputFile;
import dev.catena.zonetools.Workspace;
import java.nio.file.Path;
import java.util.List;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;
import picocli.CommandLine.Model.PositionalParamSpec;
import picocli.CommandLine.ParseResult;

/** {@code catena zone flatten}. */
final class ZoneFlattenCommand implements Command {
  @Override
  public void declare(CommandSpec spec) {
    spec.addPositional(
        PositionalParamSpec.builder()
            .paramLabel("FILE")
            .type(Path.class)
            .index("0")
            .required(true)
            .description("The zone to flatten. Other names come from --zone-dir or the network.")
            .build());
    spec.addOption(
        OptionSpec.builder("-o", "--output")
            .paramLabel("FILE")
            .type(Path.class)
            .description("Replace this file atomically, in place of printing the zone.")
            .build());
    spec.addOption(
        OptionSpec.builder("--prefixes")
            .description("Give AAAA records to names that only hold prefixes, too.")
            .build());
    spec.addOption(
        OptionSpec.builder("--reverse")
            .description("Convert bit-string labels to nibbles.")
            .build());
  }

  @Override
  public Exit run(ParseResult arguments, Settings settings, Terminal terminal) {
    Path file = arguments.matchedPositional(0).getValue();
    try (Workspace workspace = Workspace.open(List.of(file), settings)) {
      Flattener.Flat flat =
          Flattener.flatten(
              workspace,
              arguments.hasMatchedOption("--prefixes"),
              arguments.hasMatchedOption("--reverse"));
      Exit exit = Exit.OK;
      for (Finding finding : flat.findings()) {
        terminal.warn(finding.text());
        if (finding.isError()) {
          exit = exit.orWorse(finding.kind().isFailure() ? Exit.FAILED : Exit.NEGATIVE);
        }
      }
      if (exit != Exit.OK) {
        terminal.warn("nothing was written");
      } else if (arguments.hasMatchedOption("--output")) {
        Path output = arguments.matchedOption("--output").getValue();
        OutputFile.replace(output, flat.text(), workspace.sourceFiles());
      } else {
        terminal.out().print(flat.text());
      }
      return exit;
    }
  }
}
