package dev.catena.server;

import dev.catena.block.Blocking;
import dev.catena.config.InputException;
import dev.catena.config.Notices;
import dev.catena.config.Settings;
import dev.catena.engine.Engine;
import dev.catena.engine.EngineSettings;
import dev.catena.policy.HostsNames;
import dev.catena.policy.OwnFacts;
import dev.catena.stage.Stage;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/**
 * The stages of one configuration of a server, and the threads that keep their lists fresh. They
 * are made apart from the engine, so that a reload which changes only them keeps the cache.
 */
final class ServerStages implements AutoCloseable {
  private static final long CHECK_MILLIS = 1000;

  private final Engine engine;
  private final @Nullable HostsNames hostsFile;
  private final @Nullable Blocking blocking;
  private final List<Stage> stages;
  private final List<Thread> threads = new ArrayList<>();

  /** Reads all that the stages need, or throws an {@link InputException}. It changes nothing. */
  ServerStages(Settings settings, Engine engine, Notices notices, @Nullable ServerStages previous) {
    OwnFacts facts = engine.stageOrder().facts();
    Path hosts = settings.find(EngineSettings.HOSTS_FILE).orElse(null);
    this.engine = engine;
    hostsFile = hosts == null ? null : new HostsNames(hosts, facts, notices);
    blocking =
        Blocking.isOn(settings)
            ? new Blocking(settings, facts, notices, previous == null ? null : previous.blocking)
            : null;
    stages =
        engine.stageOrder().of(settings, hostsFile == null ? null : hostsFile.stage(), blocking);
  }

  /** Puts the stages to work in the engine. */
  void start() {
    engine.use(stages);
    if (hostsFile != null) {
      follow("catena-hosts-file", hostsFile::refresh);
    }
    if (blocking != null) {
      follow("catena-block-lists", blocking::refresh);
    }
  }

  @Override
  public void close() {
    threads.forEach(Thread::interrupt);
  }

  /** No query can be left to notice a change, because the fast path shows the stages none. */
  private void follow(String name, BooleanSupplier changed) {
    Runnable loop =
        () -> {
          try {
            while (true) {
              Thread.sleep(CHECK_MILLIS);
              if (changed.getAsBoolean()) {
                engine.dropDerived();
              }
            }
          } catch (InterruptedException closed) {
            // The thread ends with its configuration.
          }
        };
    threads.add(Thread.ofPlatform().name(name).daemon().start(loop));
  }
}
