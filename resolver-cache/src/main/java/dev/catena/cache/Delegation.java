package dev.catena.cache;

import java.util.List;
import java.util.stream.Stream;
import org.xbill.DNS.Name;

/**
 * Where a zone is served. Glue lives here and nowhere else, so it cannot become an answer.
 *
 * @param servers those that the parent names (for the root, the hints)
 * @param ownServers those that the zone itself names, once it has. They are preferred, but never
 *     extend the lifetime: only the parent can renew a delegation.
 * @param a6Glue the A6 sets that came with the referral
 */
public record Delegation(
    Name zone,
    List<NameServer> servers,
    List<NameServer> ownServers,
    List<RecordSet> a6Glue,
    Lifetime lifetime) {

  public Delegation withOwnServers(List<NameServer> ownServers) {
    return new Delegation(zone, servers, ownServers, a6Glue, lifetime);
  }

  public Delegation withLifetime(Lifetime lifetime) {
    return new Delegation(zone, servers, ownServers, a6Glue, lifetime);
  }

  /** Returns the zone's own servers and then the parent's. A name may be among both. */
  public List<NameServer> allServers() {
    return Stream.concat(ownServers.stream(), servers.stream()).toList();
  }

  int weight() {
    int bytes = 3 * Weights.OBJECT + Weights.of(zone) + weight(servers) + weight(ownServers);
    for (RecordSet set : a6Glue) {
      bytes += Weights.of(set);
    }
    return bytes;
  }

  private static int weight(List<NameServer> servers) {
    int bytes = 0;
    for (NameServer server : servers) {
      bytes += Weights.OBJECT * (1 + 3 * server.glue().size()) + Weights.of(server.name());
    }
    return bytes;
  }
}
