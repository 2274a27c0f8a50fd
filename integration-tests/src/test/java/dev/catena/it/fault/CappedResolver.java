package dev.catena.it.fault;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.catena.config.Setting;
import dev.catena.config.Settings;
import dev.catena.engine.EngineSettings;
import dev.catena.host.Family;
import dev.catena.it.kit.Client;
import dev.catena.it.kit.Spawned;
import dev.catena.it.kit.Together;
import dev.catena.lookup.LookupFailure;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.io.PrintStream;
import java.util.List;
import java.util.TreeSet;
import java.util.stream.IntStream;
import org.xbill.DNS.Type;

/**
 * A resolver with the server's defaults in a JVM of its own, which dies if 128 MB of heap is too
 * little. It takes one order a line and gives one line back.
 */
final class CappedResolver implements AutoCloseable {
  private static final String DONE = "done: ";

  private final Process process;
  private final PrintStream orders;
  private final BufferedReader results;

  CappedResolver() throws IOException {
    process =
        new ProcessBuilder(Spawned.cappedJvm(Child.class.getName(), List.of()))
            .redirectErrorStream(true)
            .start();
    orders = new PrintStream(process.getOutputStream(), true, UTF_8);
    results = process.inputReader(UTF_8);
  }

  boolean isAlive() {
    return process.isAlive();
  }

  /** Starts afresh with these command-line flags, each followed by its value. */
  void reset(List<String> flags) throws IOException {
    order("reset", String.join("\t", flags));
  }

  /** Returns the addresses as a list, or the failure's message. */
  String ipv4(String name) throws IOException {
    return order("ipv4", name, "1");
  }

  String ipv6(String name) throws IOException {
    return ipv6(name, 1);
  }

  /**
   * Makes lookups side by side, each with its number for any {@code #}, and joins their results.
   */
  String ipv6(String name, int count) throws IOException {
    return order("ipv6", name, Integer.toString(count));
  }

  void advanceSeconds(int seconds) throws IOException {
    order("advance", Integer.toString(seconds));
  }

  @Override
  public void close() {
    process.destroyForcibly().onExit().join();
  }

  private String order(String... words) throws IOException {
    orders.println(String.join("\t", words));
    StringBuilder noise = new StringBuilder();
    for (String line = results.readLine(); line != null; line = results.readLine()) {
      if (line.startsWith(DONE)) {
        return line.substring(DONE.length());
      }
      noise.append('\n').append(line);
    }
    process.onExit().join();
    throw new AssertionError("the resolver died:" + noise);
  }

  /** The other end. */
  static final class Child {
    private Client client;

    public static void main(String[] arguments) throws Exception {
      Child child = new Child();
      BufferedReader in = new BufferedReader(new InputStreamReader(System.in, UTF_8));
      for (String line = in.readLine(); line != null; line = in.readLine()) {
        System.out.println(DONE + child.obey(List.of(line.split("\t", -1))));
      }
    }

    private String obey(List<String> words) throws Exception {
      switch (words.getFirst()) {
        case "reset" -> reset(words.subList(1, words.size()));
        case "advance" -> client.ticker.advanceSeconds(Integer.parseInt(words.get(1)));
        default -> {
          List<String> outcomes =
              Together.run(
                  Integer.parseInt(words.get(2)),
                  i -> () -> lookUp(words.getFirst(), words.get(1).replace("#", "" + i)));
          return String.join(" | ", new TreeSet<>(outcomes));
        }
      }
      return "";
    }

    private void reset(List<String> flags) {
      Settings settings = Settings.DEFAULTS;
      for (Setting<?> setting : EngineSettings.ALL) {
        List<String> values =
            IntStream.range(1, flags.size())
                .filter(i -> flags.get(i - 1).equals("--" + setting.name()))
                .mapToObj(flags::get)
                .toList();
        settings = values.isEmpty() ? settings : settings.withText(setting, values);
      }
      if (client != null) {
        client.close();
      }
      client = new Client(settings.over(EngineSettings.serverDefaults()));
    }

    private String lookUp(String family, String name) {
      try {
        return (family.equals("ipv4")
                ? client.data(name, Type.A)
                : client.addresses(name, Family.IPV6))
            .toString();
      } catch (LookupFailure failure) {
        return failure.getMessage();
      }
    }
  }
}
