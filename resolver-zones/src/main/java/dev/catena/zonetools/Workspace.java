package dev.catena.zonetools;

import dev.catena.config.InputException;
import dev.catena.config.Settings;
import dev.catena.engine.Engine;
import dev.catena.engine.EngineSettings;
import dev.catena.zone.LocalZones;
import dev.catena.zone.Zone;
import dev.catena.zone.ZoneFile;
import dev.catena.zone.ZoneFile.Entry;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.xbill.DNS.Name;
import org.xbill.DNS.Record;

/**
 * The zones that a command was given, and a resolver that sees them in place of their published
 * versions: those in the zone folders, or on the network.
 */
public final class Workspace implements AutoCloseable {
  private static final int LOOKUPS_AT_ONCE = 16;

  private final List<ZoneFile> given;
  private final List<ZoneFile> known;
  private final LocalZones zones;
  private final Map<Record, Entry> givenEntries = new HashMap<>();
  private final Engine engine;

  private Workspace(List<ZoneFile> given, List<ZoneFile> known, Settings settings) {
    this.given = given;
    this.known = known;
    zones = LocalZones.of(known);
    for (ZoneFile file : given) {
      file.entries().forEach(entry -> givenEntries.putIfAbsent(entry.record(), entry));
    }
    engine = new Engine(settings);
  }

  /** Reads the zones, or throws an {@link InputException}. */
  public static Workspace open(List<Path> files, Settings settings) {
    boolean chainedAaaa = settings.get(EngineSettings.CHAINED_AAAA);
    Map<Path, ZoneFile> read = new LinkedHashMap<>();
    Set<Name> origins = new HashSet<>();
    for (Path file : files) {
      if (Files.exists(file) && !Files.isRegularFile(file)) {
        throw new InputException(file + ": not a regular file; name the zone files themselves");
      }
      origins.add(read.computeIfAbsent(file, f -> ZoneFile.read(f, chainedAaaa)).origin());
    }
    List<ZoneFile> given = List.copyOf(read.values());
    for (Path file : LocalZones.filesIn(settings.all(EngineSettings.ZONE_DIR))) {
      ZoneFile other = ZoneFile.read(file, chainedAaaa);
      if (!origins.contains(other.origin())) {
        read.put(file, other);
      }
    }
    List<String> paths = read.keySet().stream().map(Path::toString).toList();
    return new Workspace(
        given, List.copyOf(read.values()), settings.withText(EngineSettings.ZONE_DIR, paths));
  }

  List<ZoneFile> given() {
    return given;
  }

  /** Returns the given zones, then the others in the zone folders. */
  List<ZoneFile> known() {
    return known;
  }

  LocalZones zones() {
    return zones;
  }

  Engine engine() {
    return engine;
  }

  /** Returns where a record stands in the given zones, or null if it is someone else's. */
  @Nullable Entry entryOf(Record record) {
    return givenEntries.get(record);
  }

  /** Returns the DNAME that hides a record of a zone, if one does. */
  @Nullable Record dnameAbove(ZoneFile file, Record record) {
    Zone.Match match = zones.zone(file.origin()).find(record.getName(), record.getType());
    return match instanceof Zone.Match.Redirect redirect ? redirect.dname() : null;
  }

  /** Returns the files that the given zones were read from. */
  public List<Path> sourceFiles() {
    return given.stream().flatMap(f -> f.entries().stream()).map(Entry::file).distinct().toList();
  }

  /** Applies a function that may wait for the network to several items at once, keeping order. */
  <T, R> List<R> map(List<T> items, Function<T, R> function) {
    try (ExecutorService threads =
        Executors.newFixedThreadPool(LOOKUPS_AT_ONCE, Thread.ofVirtual().factory())) {
      List<CompletableFuture<R>> results = new ArrayList<>();
      for (T item : items) {
        results.add(CompletableFuture.supplyAsync(() -> function.apply(item), threads));
      }
      return results.stream().map(CompletableFuture::join).toList();
    }
  }

  @Override
  public void close() {
    engine.close();
  }
}
