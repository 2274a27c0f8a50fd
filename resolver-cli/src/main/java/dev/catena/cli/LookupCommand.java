package dev.catena.cli;

import dev.catena.cli.lookup.BatchLookup;
import dev.catena.cli.lookup.Inquiry;
import dev.catena.cli.lookup.InquiryFile;
import dev.catena.cli.lookup.LookupReport;
import dev.catena.cli.lookup.ReportPrinter;
import dev.catena.cli.lookup.ReportPrinter.Format;
import dev.catena.cli.terminal.Exit;
import dev.catena.cli.terminal.Progress;
import dev.catena.cli.terminal.Terminal;
import dev.catena.config.InputException;
import dev.catena.config.Settings;
import dev.catena.engine.Engine;
import dev.catena.engine.EngineSettings;
import dev.catena.host.Family;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;
import picocli.CommandLine.Model.PositionalParamSpec;
import picocli.CommandLine.ParseResult;

/** {@code catena lookup}. */
final class LookupCommand implements Command {
  @Override
  public void declare(CommandSpec spec) {
    spec.usageMessage()
        .customSynopsis(
            "catena lookup NAME [TYPE] [@SERVER] [OPTION]...",
            "       catena lookup -x ADDRESS [@SERVER] [OPTION]...",
            "       catena lookup -f FILE [TYPE] [@SERVER] [OPTION]...")
        .footer(
            "",
            "With no TYPE, the host's IPv4 and IPv6 addresses. @SERVER is short for --forward SERVER.",
            "Exit status: 0 found, 1 no such name or no data, 2 bad input, 3 resolution failed.");
    spec.addPositional(
        PositionalParamSpec.builder().index("0..*").type(String[].class).hidden(true).build());
    flag(spec, "-x", "Find the names of an address.");
    flag(spec, "-4", "Find only IPv4 addresses.");
    flag(spec, "-6", "Find only IPv6 addresses.");
    spec.addOption(
        OptionSpec.builder("-f")
            .type(String.class)
            .paramLabel("FILE")
            .description("Look up each line of a file, or of standard input for -.")
            .build());
    flag(spec, "--short", "Print one value a line.");
    flag(spec, "--json", "Print one JSON object a lookup.");
    flag(spec, "--graph", "Draw the referrals, aliases and chains for Graphviz.");
    flag(spec, "--trace", "Show each step, then the chains as a tree.");
  }

  @Override
  public Exit run(ParseResult arguments, Settings settings, Terminal terminal) {
    return lookUp(LookupArguments.of(arguments, settings), terminal);
  }

  @Override
  public @Nullable Exit runPlain(List<String> words, Terminal terminal) {
    LookupArguments arguments = LookupArguments.ofPlain(words);
    return arguments == null ? null : lookUp(arguments, terminal);
  }

  private static Exit lookUp(LookupArguments arguments, Terminal terminal) {
    List<String> words = new ArrayList<>();
    List<String> servers = new ArrayList<>(arguments.servers());
    for (String word : arguments.words()) {
      if (word.startsWith("@")) {
        servers.add(word.substring(1));
      } else {
        words.add(word);
      }
    }
    Settings settings =
        servers.isEmpty()
            ? arguments.settings()
            : arguments.settings().withText(EngineSettings.FORWARD, servers);
    var printer = new ReportPrinter(format(arguments), arguments.has("--trace"), terminal);
    if (!arguments.files().isEmpty()) {
      return lookUpFiles(arguments, words, settings, printer);
    }
    if (words.isEmpty()) {
      throw new InputException("give a name, -x ADDRESS or -f FILE; see 'catena lookup --help'");
    }
    Inquiry inquiry = new Inquiry.Reader(family(arguments), null, arguments.has("-x")).read(words);
    try (Engine engine = new Engine(settings)) {
      return printer.print(LookupReport.of(inquiry, engine, printer.needsEvents()));
    }
  }

  private static Exit lookUpFiles(
      LookupArguments arguments, List<String> words, Settings settings, ReportPrinter printer) {
    if (words.size() > 1) {
      throw new InputException("unexpected '" + words.get(1) + "'; with -f, give at most a type");
    }
    Integer type = words.isEmpty() ? null : Inquiry.Reader.typeOf(words.getFirst());
    var reader = new Inquiry.Reader(family(arguments), type, arguments.has("-x"));
    Terminal terminal = printer.terminal();
    List<InquiryFile.Line> lines = new ArrayList<>();
    for (String file : arguments.files()) {
      lines.addAll(InquiryFile.read(file, terminal.in()));
    }
    Progress progress = new Progress(terminal.err(), Boolean.getBoolean(Progress.ON_TERMINAL));
    try (Engine engine = new Engine(settings)) {
      return new BatchLookup(engine, reader, printer, progress).run(lines);
    }
  }

  private static Family family(LookupArguments arguments) {
    boolean ipv4 = arguments.has("-4");
    if (ipv4 == arguments.has("-6")) {
      return Family.BOTH;
    }
    return ipv4 ? Family.IPV4 : Family.IPV6;
  }

  private static Format format(LookupArguments arguments) {
    List<Format> chosen = new ArrayList<>();
    if (arguments.has("--short")) {
      chosen.add(Format.SHORT);
    }
    if (arguments.has("--json")) {
      chosen.add(Format.JSON);
    }
    if (arguments.has("--graph")) {
      chosen.add(Format.GRAPH);
    }
    if (chosen.size() > 1) {
      throw new InputException("choose one of --short, --json and --graph");
    }
    return chosen.isEmpty() ? Format.TEXT : chosen.getFirst();
  }

  private static void flag(CommandSpec spec, String name, String description) {
    spec.addOption(OptionSpec.builder(name).type(boolean.class).description(description).build());
  }
}
