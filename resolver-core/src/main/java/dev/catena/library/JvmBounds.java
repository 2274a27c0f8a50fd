package dev.catena.library;

import dev.catena.cache.TtlPolicy;
import dev.catena.config.Settings;
import dev.catena.engine.Engine;
import dev.catena.engine.EngineSettings;
import dev.catena.jvm.JdkCache;
import java.time.Duration;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Makes an engine keep to the JVM's networkaddress.cache properties where it has no setting. */
public final class JvmBounds {
  private JvmBounds() {}

  /** Applies what {@link JdkCache#read} gave. */
  public static void apply(Map<String, Integer> seconds, Engine engine) {
    Settings settings = engine.settings();
    TtlPolicy policy = engine.caches().policy();
    TtlPolicy.Bounds old = policy.bounds();
    Duration ttl =
        settings.isSet(EngineSettings.MAX_TTL)
            ? old.ttl()
            : atMost(old.ttl(), seconds.get(JdkCache.TTL));
    Duration negative =
        settings.isSet(EngineSettings.MAX_NEGATIVE_TTL)
            ? old.negativeTtl()
            : atMost(old.negativeTtl(), seconds.get(JdkCache.NEGATIVE_TTL));
    // Where the user has set a TTL, the JDK's cache is on and serves stale addresses itself.
    Duration stale =
        settings.isSet(EngineSettings.SERVE_STALE) || seconds.containsKey(JdkCache.TTL)
            ? old.stale()
            : Duration.ofSeconds(Math.max(0, seconds.getOrDefault(JdkCache.STALE_TTL, 0)));
    Duration failure = negative.compareTo(old.failureTtl()) < 0 ? negative : old.failureTtl();
    TtlPolicy.Bounds next = new TtlPolicy.Bounds(ttl, negative, failure, stale);
    if (!next.equals(old)) {
      policy.bound(next);
      engine.caches().flush(name -> true);
    }
  }

  /** To the JDK, a negative number means for ever. */
  private static Duration atMost(Duration own, @Nullable Integer seconds) {
    return seconds == null || seconds < 0 || seconds > own.toSeconds()
        ? own
        : Duration.ofSeconds(seconds);
  }
}
