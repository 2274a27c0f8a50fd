package dev.catena.cli;

import dev.catena.cli.terminal.Exit;
import dev.catena.cli.terminal.Terminal;
import dev.catena.config.Settings;
import dev.catena.zonetools.Finding;
import dev.catena.zonetools.Workspace;
import dev.catena.zonetools.ZoneChecker;
import java.nio.file.Path;
import java.util.List;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;
import picocli.CommandLine.Model.PositionalParamSpec;
import picocli.CommandLine.ParseResult;

/** {@code catena zone check}. */
final class ZoneCheckCommand implements Command {
  @Override
  public void declare(CommandSpec spec) {
    spec.addPositional(
        PositionalParamSpec.builder()
            .paramLabel("FILE")
            .type(Path[].class)
            .arity("1..*")
            .required(true)
            .description("The zones to check. Other names come from --zone-dir or the network.")
            .build());
    spec.addOption(OptionSpec.builder("--json").description("Print one JSON object.").build());
  }

  @Override
  public Exit run(ParseResult arguments, Settings settings, Terminal terminal) {
    List<Path> files = List.of(arguments.matchedPositionalValue(0, new Path[0]));
    List<Finding> findings;
    try (Workspace workspace = Workspace.open(files, settings)) {
      findings = ZoneChecker.check(workspace);
    }
    if (arguments.hasMatchedOption("--json")) {
      terminal.out().println(FindingFormat.json(findings));
    } else {
      FindingFormat.lines(findings).forEach(terminal::println);
    }
    return findings.stream().anyMatch(Finding::isError) ? Exit.NEGATIVE : Exit.OK;
  }
}
