package dev.catena.cli;

import com.github.benmanes.caffeine.cache.Ticker;
import dev.catena.cli.terminal.Exit;
import dev.catena.cli.terminal.Terminal;
import dev.catena.config.Setting;
import dev.catena.config.Settings;
import dev.catena.config.Values;
import dev.catena.server.ConfigFile;
import dev.catena.server.Server;
import dev.catena.server.ServerSettings;
import java.util.List;
import java.util.Properties;
import java.util.concurrent.BlockingDeque;
import java.util.concurrent.LinkedBlockingDeque;
import java.util.function.Supplier;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;
import picocli.CommandLine.ParseResult;

/** {@code catena serve}: runs the server until it is told to stop. */
final class ServeCommand implements Command {
  private enum Order {
    RELOAD,
    STOP
  }

  @Override
  public void declare(CommandSpec spec) {
    spec.addOption(
        OptionSpec.builder("--config")
            .type(String.class)
            .paramLabel("FILE")
            .description("Read settings from this TOML file. Flags win over it.")
            .build());
    spec.addOption(
        OptionSpec.builder("--check-config")
            .type(boolean.class)
            .description("Check the settings and the files that they name, and exit.")
            .build());
    spec.usageMessage().footer("", "SIGHUP reloads. SIGTERM answers what is in flight, and stops.");
  }

  @Override
  public List<Setting<?>> settings() {
    return ServerSettings.ALL;
  }

  @Override
  public Exit run(ParseResult arguments, Settings flags, Terminal terminal) {
    Supplier<Settings> configuration =
        arguments.hasMatchedOption("--config")
            ? () ->
                flags.over(
                    ConfigFile.read(Values.path(arguments.matchedOptionValue("--config", ""))))
            : () -> flags;
    if (arguments.hasMatchedOption("--check-config")) {
      Server.check(configuration.get());
      terminal.println("the configuration is valid");
      return Exit.OK;
    }
    configureNetty();
    // Before the start, so that a signal meanwhile is neither lost nor fatal.
    BlockingDeque<Order> orders = new LinkedBlockingDeque<>();
    Signals.handle("HUP", () -> orders.addLast(Order.RELOAD));
    Signals.handle("TERM", () -> orders.addFirst(Order.STOP));
    Signals.handle("INT", () -> orders.addFirst(Order.STOP));
    try (Server server = Server.start(configuration, Ticker.systemTicker(), terminal::warn)) {
      while (orders.take() == Order.RELOAD) {
        server.reload();
      }
      terminal.warn("stopping");
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
    return Exit.OK;
  }

  /** Netty reads these once. The process is ours, but a value that the operator set stays. */
  private static void configureNetty() {
    Properties properties = System.getProperties();
    // Only channel ids use this, and the search for one warns on a host without Ethernet.
    properties.putIfAbsent("io.netty.machineId", "02:00:00:00:00:01");
    properties.putIfAbsent("io.netty.leakDetection.level", "disabled");
  }
}
