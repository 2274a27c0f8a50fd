package dev.catena.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonParser;
import dev.catena.cli.terminal.Terminal;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.PrintStream;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** One run of the command, in this JVM. */
record Run(int status, String out, String err) {
  static final String EXAMPLE = "../examples/multihomed";
  static final String HARD_CASES = "../integration-tests/src/test/resources/lab/zones";

  static Run of(List<String> arguments, byte[] input) {
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    ByteArrayOutputStream err = new ByteArrayOutputStream();
    Terminal terminal =
        new Terminal(
            new ByteArrayInputStream(input),
            new PrintStream(out, true, UTF_8),
            new PrintStream(err, true, UTF_8));
    int status = Main.run(arguments, terminal).status();
    return new Run(status, out.toString(UTF_8), err.toString(UTF_8));
  }

  static Run of(String... arguments) {
    return of(List.of(arguments), new byte[0]);
  }

  /** Runs a lookup in a folder of zones, with arguments that are separated by spaces. */
  static Run lookup(String zones, String arguments) {
    return lookup(zones, arguments, new byte[0]);
  }

  static Run lookup(String zones, String arguments, byte[] input) {
    List<String> all = new ArrayList<>(List.of("lookup", "--zone-dir", zones));
    all.addAll(List.of(arguments.split(" ", -1)));
    return of(all, input);
  }

  List<String> lines() {
    return out.lines().toList();
  }

  /** Returns the text of each value in the output, by its JSON pointer. */
  Map<String, String> json() throws IOException {
    Map<String, String> values = new LinkedHashMap<>();
    try (JsonParser parser = new JsonFactory().createParser(out)) {
      while (parser.nextToken() != null) {
        if (parser.currentToken().isScalarValue()) {
          values.put(parser.getParsingContext().pathAsPointer().toString(), parser.getText());
        }
      }
    }
    return values;
  }
}
