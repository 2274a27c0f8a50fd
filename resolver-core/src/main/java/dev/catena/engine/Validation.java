package dev.catena.engine;

import dev.catena.cache.TtlPolicy;
import dev.catena.config.InputException;
import dev.catena.config.Settings;
import dev.catena.validate.TrustAnchors;
import dev.catena.validate.Validator;
import dev.catena.zone.ZoneFile;
import java.nio.file.Path;
import java.time.Clock;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.xbill.DNS.Record;
import org.xbill.DNS.Type;

/** Builds the validator that the settings call for. */
final class Validation {
  private Validation() {}

  /** Returns the part of the cache size that goes to keys that are ready to use. */
  static long keyBytes(Settings settings) {
    return settings.get(EngineSettings.DNSSEC) ? settings.get(EngineSettings.CACHE_SIZE) / 8 : 0;
  }

  static @Nullable Validator validator(Settings settings, TtlPolicy ttls) {
    if (!settings.get(EngineSettings.DNSSEC)) {
      if (settings.isSet(EngineSettings.TRUST_ANCHORS) && !settings.isSet(EngineSettings.DNSSEC)) {
        throw new InputException("trust-anchors: nothing is validated unless dnssec is on");
      }
      return null;
    }
    List<Record> anchors =
        settings
            .find(EngineSettings.TRUST_ANCHORS)
            .map(Validation::anchorsIn)
            .orElseGet(TrustAnchors::builtIn);
    Clock clock =
        settings
            .find(EngineSettings.VALIDATION_TIME)
            .map(time -> Clock.fixed(time, ZoneOffset.UTC))
            .orElseGet(Clock::systemUTC);
    return new Validator(
        new TrustAnchors(anchors, settings.all(EngineSettings.INSECURE_ZONE)),
        clock,
        ttls,
        keyBytes(settings));
  }

  private static List<Record> anchorsIn(Path file) {
    List<Record> anchors = new ArrayList<>();
    for (ZoneFile.Entry entry : ZoneFile.readRecords(file)) {
      int type = entry.record().getType();
      if (type != Type.DS && type != Type.DNSKEY) {
        throw InputException.at(
            entry.file(), entry.line(), "a trust anchor is DS or DNSKEY, not " + Type.string(type));
      }
      anchors.add(entry.record());
    }
    if (anchors.isEmpty()) {
      throw new InputException(file + ": no DS or DNSKEY record");
    }
    return anchors;
  }
}
