package dev.catena.cli;

import dev.catena.cli.lookup.BatchLookup;
import dev.catena.cli.lookup.Inquiry;
import dev.catena.cli.lookup.InquiryFile;
import dev.catena.cli.lookup.LookupReport;
import dev.catena.cli.lookup.ReportPrinter;
import dev.catena.cli.lookup.ReportPrinter.Format;
import dev.catena.cli.terminal.Exit;
import dev.catena.cli.terminal.Terminal;
import dev.catena.config.InputException;
import dev.catena.config.Settings;
import dev.catena.engine.Engine;
import dev.catena.engine.EngineSettings;
import dev.catena.host.Family;
import java.util.ArrayList;
import java.util.List;

/** {@code catena lookup}. */
final class LookupCommand implements Command {
  @Override
  public Usage usage() {
    return new Usage(
        List.of("NAME [TYPE] [@SERVER]", "-x ADDRESS [@SERVER]", "-f FILE [TYPE] [@SERVER]"),
        0,
        Integer.MAX_VALUE,
        List.of(
            Option.flag("-x", "Find the names of an address."),
            Option.flag("-4", "Find only IPv4 addresses."),
            Option.flag("-6", "Find only IPv6 addresses."),
            Option.value("-f", "FILE", "Look up each line of a file, or of standard input for -."),
            Option.flag("--short", "Print one value a line."),
            Option.flag("--json", "Print one JSON object a lookup."),
            Option.flag("--graph", "Draw the referrals, aliases and chains for Graphviz."),
            Option.flag("--trace", "Show each step, then the chains as a tree.")),
        """
        With no TYPE, the host's IPv4 and IPv6 addresses. @SERVER is short for --forward SERVER.
        Exit status: 0 found, 1 no such name or no data, 2 bad input, 3 resolution failed.""");
  }

  @Override
  public Exit run(Arguments arguments, Terminal terminal) {
    List<String> words = new ArrayList<>();
    List<String> servers = new ArrayList<>(arguments.values("--forward"));
    for (String word : arguments.operands()) {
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
    if (!arguments.values("-f").isEmpty()) {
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
      Arguments arguments, List<String> words, Settings settings, ReportPrinter printer) {
    if (words.size() > 1) {
      throw new InputException("unexpected '" + words.get(1) + "'; with -f, give at most a type");
    }
    Integer type = words.isEmpty() ? null : Inquiry.Reader.typeOf(words.getFirst());
    var reader = new Inquiry.Reader(family(arguments), type, arguments.has("-x"));
    Terminal terminal = printer.terminal();
    List<InquiryFile.Line> lines = new ArrayList<>();
    for (String file : arguments.values("-f")) {
      lines.addAll(InquiryFile.read(file, terminal.in()));
    }
    try (Engine engine = new Engine(settings)) {
      return new BatchLookup(engine, reader, printer, settings.notices()).run(lines);
    }
  }

  private static Family family(Arguments arguments) {
    boolean ipv4 = arguments.has("-4");
    if (ipv4 == arguments.has("-6")) {
      return Family.BOTH;
    }
    return ipv4 ? Family.IPV4 : Family.IPV6;
  }

  private static Format format(Arguments arguments) {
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
}
