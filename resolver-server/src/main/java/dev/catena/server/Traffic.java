package dev.catena.server;

import io.micrometer.core.instrument.FunctionCounter;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.Tags;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.LongAdder;
import org.xbill.DNS.Rcode;

/** The server's running counts, which last through reloads. Meters read them when asked. */
final class Traffic {
  private static final List<Integer> RCODES =
      List.of(
          Rcode.NOERROR,
          Rcode.FORMERR,
          Rcode.SERVFAIL,
          Rcode.NXDOMAIN,
          Rcode.NOTIMP,
          Rcode.REFUSED,
          Rcode.YXDOMAIN,
          Rcode.BADVERS);

  final AtomicInteger lookups = new AtomicInteger();
  final AtomicInteger connections = new AtomicInteger();
  final LongAdder notQuery = new LongAdder();
  final LongAdder notAllowed = new LongAdder();
  final LongAdder overRate = new LongAdder();
  final LongAdder overLookups = new LongAdder();
  final LongAdder overConnections = new LongAdder();
  final LongAdder reloads = new LongAdder();
  final LongAdder failedReloads = new LongAdder();
  final LongAdder unlogged = new LongAdder();

  private final LongAdder[] udpReplies = new LongAdder[Rcode.BADVERS + 1];
  private final LongAdder[] tcpReplies = new LongAdder[Rcode.BADVERS + 1];

  Traffic() {
    Arrays.setAll(udpReplies, i -> new LongAdder());
    Arrays.setAll(tcpReplies, i -> new LongAdder());
  }

  LongAdder replies(boolean overTcp, int rcode) {
    return (overTcp ? tcpReplies : udpReplies)[rcode];
  }

  void bindTo(MeterRegistry registry, Dispatcher dispatcher) {
    bindFastPath(dispatcher, registry);
    for (int rcode : RCODES) {
      String text = rcode == Rcode.BADVERS ? "BADVERS" : Rcode.string(rcode);
      for (String protocol : List.of("udp", "tcp")) {
        counter("catena.server.replies", "Replies sent", replies(protocol.equals("tcp"), rcode))
            .tags("protocol", protocol, "rcode", text)
            .register(registry);
      }
    }
    rejected(registry, "not-a-query", notQuery);
    rejected(registry, "allow", notAllowed);
    rejected(registry, "rate-limit", overRate);
    rejected(registry, "max-lookups", overLookups);
    rejected(registry, "max-connections", overConnections);
    counter("catena.server.reloads", "Reloads", reloads).tag("result", "ok").register(registry);
    counter("catena.server.reloads", "Reloads", failedReloads)
        .tag("result", "failed")
        .register(registry);
    counter("catena.server.log.dropped", "Replies missing from the query log", unlogged)
        .register(registry);
    Gauge.builder("catena.server.lookups", lookups, AtomicInteger::get)
        .description("Queries waiting for the network")
        .register(registry);
    Gauge.builder("catena.server.connections", connections, AtomicInteger::get)
        .description("Open TCP connections")
        .register(registry);
  }

  /** Shows the fast path as one more of the engine's caches. */
  private static void bindFastPath(Dispatcher dispatcher, MeterRegistry registry) {
    Tags tags = Tags.of("cache", "replies");
    FunctionCounter.builder(
            "catena.cache.gets", dispatcher, d -> d.service().fastPath.hits.doubleValue())
        .tags(tags.and("result", "hit"))
        .register(registry);
    FunctionCounter.builder(
            "catena.cache.gets", dispatcher, d -> d.service().fastPath.misses.doubleValue())
        .tags(tags.and("result", "miss"))
        .register(registry);
    Gauge.builder("catena.cache.entries", () -> dispatcher.service().fastPath.size())
        .tags(tags)
        .register(registry);
    Gauge.builder("catena.cache.size", () -> dispatcher.service().fastPath.bytes())
        .baseUnit("bytes")
        .tags(tags)
        .register(registry);
  }

  private static void rejected(MeterRegistry registry, String reason, LongAdder count) {
    counter("catena.server.rejected", "Messages and connections turned away", count)
        .tag("reason", reason)
        .register(registry);
  }

  private static FunctionCounter.Builder<LongAdder> counter(
      String name, String description, LongAdder count) {
    return FunctionCounter.builder(name, count, LongAdder::doubleValue).description(description);
  }
}
