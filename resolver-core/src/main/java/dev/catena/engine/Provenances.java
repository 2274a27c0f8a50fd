package dev.catena.engine;

import dev.catena.config.Setting;
import dev.catena.config.Settings;
import dev.catena.config.TextFile;
import dev.catena.config.Values;
import dev.catena.forward.ForwardRule;
import dev.catena.persist.Provenance;
import dev.catena.system.SystemFiles;
import dev.catena.validate.Validator;
import dev.catena.wire.Addresses;
import dev.catena.wire.Records;
import dev.catena.zone.LocalZones;
import dev.catena.zone.ZoneFile;
import java.util.List;
import java.util.Set;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.xbill.DNS.Name;
import org.xbill.DNS.Type;

/** Works out the {@link Provenance} of what an engine caches. */
final class Provenances implements Supplier<Provenance> {
  /**
   * The settings that bear on every name. Those that act after the cache, as stages do, are not.
   */
  private static final List<Setting<?>> GLOBAL =
      List.of(
          EngineSettings.UPSTREAM_PORT,
          EngineSettings.CHAINED_AAAA,
          EngineSettings.QUERY_LOOPBACK,
          EngineSettings.VALIDATION_TIME,
          EngineSettings.MIN_TTL,
          EngineSettings.MAX_TTL,
          EngineSettings.MAX_NEGATIVE_TTL);

  /**
   * A local zone's own answers are not cached. It decides only what lies beyond its delegations.
   */
  private static final Set<Integer> DELEGATING =
      Set.of(Type.NS, Type.DS, Type.A, Type.AAAA, Type.A6);

  private final Engine engine;
  private final LocalZones zones;
  private final Validator.@Nullable Options dnssec;
  private volatile @Nullable Provenance fixed;

  Provenances(Engine engine, LocalZones zones, Validator.@Nullable Options dnssec) {
    this.engine = engine;
    this.zones = zones;
    this.dnssec = dnssec;
  }

  /** The files that the settings name are read by the first call, so make that at the start. */
  @Override
  public Provenance get() {
    Provenance known = fixed;
    if (known == null) {
      known = ofSettings(engine.settings());
      fixed = known;
    }
    SystemFiles.Snapshot system = engine.system(engine.now());
    if (system == null || !EngineSettings.usesSystemServers(engine.settings())) {
      return known;
    }
    Provenance.Builder all = new Provenance.Builder();
    all.addAll(known);
    system
        .resolvConf()
        .servers()
        .forEach(server -> all.add(Name.root, "system", Addresses.text(server)));
    return all.build();
  }

  private Provenance ofSettings(Settings settings) {
    Provenance.Builder all = new Provenance.Builder();
    for (Setting<?> setting : GLOBAL) {
      all.add(Name.root, setting.name(), settings.all(setting));
    }
    all.add(Name.root, "dnssec", Values.text(Validation.use(settings)));
    settings
        .find(EngineSettings.ROOT_HINTS)
        .ifPresent(file -> all.add(Name.root, "root-hints", TextFile.read(file)));
    for (Setting<ForwardRule> setting : List.of(EngineSettings.FORWARD, StubZones.STUB_ZONE)) {
      ForwardRule.perZone(settings.all(setting))
          .forEach(rule -> all.add(rule.zone(), setting.name(), rule.server()));
    }
    if (dnssec != null) {
      dnssec
          .anchors()
          .configured()
          .forEach(ds -> all.add(ds.getName(), "anchor", Records.dataText(ds)));
      settings
          .all(EngineSettings.INSECURE_ZONE)
          .forEach(zone -> all.add(zone, "insecure-zone", ""));
    }
    for (ZoneFile zone : zones.files()) {
      all.add(zone.origin(), "local", "");
      if (zone.entries().stream()
          .anyMatch(
              entry ->
                  entry.type() == Type.NS && !entry.record().getName().equals(zone.origin()))) {
        zone.entries().stream()
            .filter(entry -> DELEGATING.contains(entry.type()))
            .forEach(entry -> all.add(zone.origin(), "record", Records.text(entry.record(), 0)));
      }
    }
    return all.build();
  }
}
