package dev.catena.spring;

import dev.catena.Catena;
import io.micrometer.core.instrument.FunctionTimer;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import java.time.Duration;
import java.util.Map;
import java.util.Set;

/**
 * Judges the DNS by the application's own lookups, and sends none: there is no name that every
 * network knows. It is down if lookups have failed since the last check and no query has had a
 * reply.
 *
 * <p>That verdict lapses, because an application that is reported down may get no more work, and so
 * make no lookup that could clear it.
 */
final class DnsHealth {
  private static final long DOWN_FOR = Duration.ofSeconds(30).toNanos();

  record Report(String status, Map<String, Object> details) {}

  private final MeterRegistry meters = new SimpleMeterRegistry();
  private final Installation installation;
  private long lastReplies;
  private long lastUnanswered;
  private long lastFailures;
  private long downUntil = System.nanoTime();

  DnsHealth(Catena catena, Installation installation) {
    this.installation = installation;
    catena.bindTo(meters);
  }

  synchronized Report check() {
    long now = System.nanoTime();
    long replies = count("catena.upstream.queries", Set.of("reply"));
    long unanswered = count("catena.upstream.queries", Set.of("timeout", "unreachable"));
    long failures = count("catena.lookups", Set.of("timeout", "server-failure"));
    if (replies > lastReplies) {
      downUntil = now;
    } else if (failures > lastFailures && unanswered > lastUnanswered) {
      downUntil = now + DOWN_FOR;
    }
    lastReplies = replies;
    lastUnanswered = unanswered;
    lastFailures = failures;
    return new Report(
        now - downUntil >= 0 ? "UP" : "DOWN",
        Map.of(
            "behindInetAddress", installation.behindInetAddress(),
            "replies", replies,
            "failedLookups", failures));
  }

  private long count(String meter, Set<String> outcomes) {
    return (long)
        meters.find(meter).tag("outcome", outcomes::contains).functionTimers().stream()
            .mapToDouble(FunctionTimer::count)
            .sum();
  }
}
