package dev.catena.it.kit;

import static org.junit.jupiter.api.Assertions.assertThrows;

import dev.catena.cache.Lifetime;
import dev.catena.cache.Question;
import dev.catena.config.Setting;
import dev.catena.config.Settings;
import dev.catena.engine.Engine;
import dev.catena.engine.EngineSettings;
import dev.catena.host.Family;
import dev.catena.host.HostAnswer;
import dev.catena.lookup.LookupFailure;
import dev.catena.lookup.Statistics;
import dev.catena.name.Names;
import dev.catena.resolve.Answer;
import dev.catena.transport.JdkUdp;
import dev.catena.transport.Udp;
import dev.catena.wire.Addresses;
import dev.catena.wire.Records;
import java.util.List;
import java.util.concurrent.Callable;

/** An engine on a fake clock, with calls that take and return text. */
public final class Client implements AutoCloseable {
  public final FakeTicker ticker = new FakeTicker();
  public final Engine engine;

  /** Creates an engine, with further settings each written as {@code name=value}. */
  public Client(Settings base, String... more) {
    this(new JdkUdp(), base, more);
  }

  public Client(Udp udp, Settings base, String... more) {
    Settings settings = base;
    for (String each : more) {
      String[] parts = each.split("=", 2);
      Setting<?> setting =
          EngineSettings.ALL.stream()
              .filter(s -> s.name().equals(parts[0]))
              .findAny()
              .orElseThrow();
      settings = settings.withText(setting, parts[1]);
    }
    engine = new Engine(settings, ticker, new Statistics(), udp);
  }

  public Answer ask(String name, int type) throws LookupFailure {
    return engine.resolve(new Question(Names.parse(name), type), engine.begin());
  }

  /** Returns the data of the records that answer a question. */
  public List<String> data(String name, int type) throws LookupFailure {
    return ask(name, type).records().stream().map(Records::dataText).toList();
  }

  public HostAnswer host(String name, Family family) throws LookupFailure {
    return engine.resolve(Names.parse(name), family, engine.begin());
  }

  public List<String> addresses(String name, Family family) throws LookupFailure {
    return host(name, family).addresses().stream().map(a -> Addresses.text(a.address())).toList();
  }

  public List<String> names(String address) throws LookupFailure {
    byte[] octets = Addresses.parse(address).getAddress();
    return engine.resolve(octets, engine.begin()).names().stream().map(Names::text).toList();
  }

  public long ttl(Lifetime lifetime) {
    return lifetime.ttl(engine.now());
  }

  /** Returns the failure of a call that must fail. */
  public static LookupFailure failureOf(Callable<?> call) {
    return assertThrows(LookupFailure.class, call::call);
  }

  @Override
  public void close() {
    engine.close();
  }
}
