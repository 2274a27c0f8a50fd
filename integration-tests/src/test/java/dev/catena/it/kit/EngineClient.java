package dev.catena.it.kit;

import dev.catena.cache.Question;
import dev.catena.config.Settings;
import dev.catena.engine.Engine;
import dev.catena.engine.EngineSettings;
import dev.catena.host.Family;
import dev.catena.lookup.LookupFailure;
import dev.catena.lookup.Statistics;
import dev.catena.resolve.Answer;
import dev.catena.wire.Addresses;
import dev.catena.wire.Names;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.function.IntFunction;
import org.xbill.DNS.Type;

/** An engine on a fake clock, asked and answering in text. */
public final class EngineClient implements AutoCloseable {
  public final FakeTicker ticker = new FakeTicker();
  public final Engine engine;

  public EngineClient(Settings settings) {
    engine = new Engine(settings, ticker, new Statistics());
  }

  /** Returns settings with these values of {@code forward}. */
  public static Settings forwarding(String... rules) {
    return Settings.DEFAULTS.withText(EngineSettings.FORWARD, List.of(rules));
  }

  public Answer resolve(String name, int type) throws LookupFailure {
    return engine.resolver().resolve(new Question(Names.parse(name), type), engine.begin());
  }

  public List<String> ipv4(String name) throws LookupFailure {
    return resolve(name, Type.A).records().stream()
        .map(record -> Addresses.text(Addresses.of(record)))
        .toList();
  }

  public List<String> ipv6(String name) throws LookupFailure {
    return engine.hosts().resolve(Names.parse(name), Family.IPV6, engine.begin()).addresses().stream()
        .map(host -> Addresses.text(host.address()))
        .toList();
  }

  /** Runs jobs numbered from 0 all at once, and returns their results in order. */
  public static <T> List<T> together(int count, IntFunction<Callable<T>> job)
      throws InterruptedException, ExecutionException {
    try (ExecutorService threads = Executors.newVirtualThreadPerTaskExecutor()) {
      List<Future<T>> running = new ArrayList<>();
      for (int i = 0; i < count; i++) {
        running.add(threads.submit(job.apply(i)));
      }
      List<T> results = new ArrayList<>();
      for (Future<T> future : running) {
        results.add(future.get());
      }
      return results;
    }
  }

  @Override
  public void close() {
    engine.close();
  }
}
