package dev.catena;

import dev.catena.LookupException.Reason;
import dev.catena.cache.Lifetime;
import dev.catena.library.Countdown;
import dev.catena.library.SrvOrder;
import dev.catena.name.Names;
import java.net.InetAddress;
import java.time.Duration;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.TimeUnit;
import org.xbill.DNS.Name;
import org.xbill.DNS.SRVRecord;
import org.xbill.DNS.Type;

/** Finds a service's SRV records, and then all its targets' addresses side by side. */
record ServiceLookup(Lookups lookups) {
  /** Once one target can be tried, a silent one must not hold it back for the whole deadline. */
  private static final Duration GRACE = Duration.ofMillis(2500);

  Services find(String name) throws LookupException {
    long deadline = System.nanoTime() + lookups.timeout();
    DnsRecords records = lookups.records(name, Type.SRV);
    List<SRVRecord> ordered = ordered(records);
    if (ordered.isEmpty()) {
      throw new LookupException(
          Reason.NO_DATA, Lookups.subject(name) + ": the service is not offered");
    }
    Map<Name, CompletableFuture<Host>> hosts = new LinkedHashMap<>();
    try {
      for (SRVRecord record : ordered) {
        hosts.computeIfAbsent(
            record.getTarget(), to -> lookups.addressesAsync(Names.text(to), AddressFamily.ANY));
      }
      settle(List.copyOf(hosts.values()), name, deadline);
      return assemble(records, ordered, hosts);
    } finally {
      hosts.values().forEach(host -> host.cancel(true));
    }
  }

  /** Returns each target as {@code host.:port}, or none, for a client that looks them up itself. */
  List<String> servers(String name) {
    try {
      return ordered(lookups.records(name, Type.SRV)).stream()
          .map(record -> Names.text(record.getTarget()) + ":" + record.getPort())
          .toList();
    } catch (LookupException | IllegalArgumentException none) {
      return List.of();
    }
  }

  private static List<SRVRecord> ordered(DnsRecords records) {
    return SrvOrder.of(records.records(SRVRecord.class), ThreadLocalRandom.current());
  }

  /** Waits until all have ended, the grace after the first success is over, or the deadline. */
  private static void settle(List<CompletableFuture<Host>> hosts, String name, long deadline)
      throws LookupException {
    CompletableFuture<Boolean> enough = new CompletableFuture<>();
    for (CompletableFuture<Host> host : hosts) {
      var unused =
          host.thenRun(
              () -> {
                var unusedAlarm =
                    enough.completeOnTimeout(true, GRACE.toNanos(), TimeUnit.NANOSECONDS);
              });
    }
    var unused =
        CompletableFuture.allOf(hosts.toArray(CompletableFuture<?>[]::new))
            .whenComplete((done, problem) -> enough.complete(true));
    try {
      Lookups.await(enough, name, deadline - System.nanoTime());
    } catch (LookupException e) {
      if (e.reason() == Reason.CANCELLED) {
        throw e;
      }
    }
  }

  private static Services assemble(
      DnsRecords records, List<SRVRecord> ordered, Map<Name, CompletableFuture<Host>> hosts) {
    List<Services.Target> targets = new ArrayList<>();
    Set<String> failures = new LinkedHashSet<>();
    Lifetime lifetime = records.countdown().lifetime();
    for (SRVRecord record : ordered) {
      String name = Names.text(record.getTarget());
      String bare = HostNames.withoutFinalDot(name);
      List<InetAddress> addresses = List.of();
      try {
        Host host = Lookups.await(Objects.requireNonNull(hosts.get(record.getTarget())), name, 0);
        addresses = host.inetAddresses().stream().map(each -> Host.named(bare, each)).toList();
        lifetime = lifetime.and(host.lifetime());
      } catch (LookupException | IllegalArgumentException e) {
        failures.add(String.valueOf(e.getMessage()));
      }
      targets.add(
          new Services.Target(
              bare, record.getPort(), record.getPriority(), record.getWeight(), addresses));
    }
    Countdown countdown = new Countdown(lifetime, records.countdown().ticker());
    return new Services(targets, List.copyOf(failures), records.dnssec(), countdown);
  }
}
