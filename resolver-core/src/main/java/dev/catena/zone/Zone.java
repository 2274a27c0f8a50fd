package dev.catena.zone;

import dev.catena.name.Names;
import dev.catena.wire.Records;
import dev.catena.zone.ZoneFile.Entry;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.xbill.DNS.DNAMERecord;
import org.xbill.DNS.Name;
import org.xbill.DNS.Record;
import org.xbill.DNS.SOARecord;
import org.xbill.DNS.Type;

/** The tree of one zone, and the search of it in RFC 1034, 4.3.2 and RFC 6672, 3.2. Immutable. */
public final class Zone {
  /** Where the search for a name ends. */
  public sealed interface Match {
    /** The name exists or a wildcard covers it. These are its records; there may be none. */
    record Node(Map<Integer, List<Record>> byType) implements Match {}

    /** The name is at or below a zone cut. */
    record Cut(List<Record> nameServers) implements Match {}

    /** The name is below a DNAME. */
    record Redirect(DNAMERecord dname) implements Match {}

    /** There is no such name. */
    record Absent() implements Match {}
  }

  private final Name apex;

  /** Every name that exists, with the empty non-terminals: in a bit string, one for each bit. */
  private final Map<Name, Map<Integer, List<Record>>> nodes = new HashMap<>();

  /** Builds the tree, or throws an input error for records that cannot stand together. */
  public Zone(ZoneFile file) {
    apex = file.origin();
    Map<Name, Map<Integer, Set<Record>>> owners = new HashMap<>();
    for (Entry entry : file.entries()) {
      Record record = entry.record();
      var node = owners.computeIfAbsent(record.getName(), name -> new LinkedHashMap<>());
      node.computeIfAbsent(record.getType(), type -> new LinkedHashSet<>()).add(record);
      requireConsistent(entry, node);
    }
    nodes.put(apex, Map.of());
    owners.forEach(
        (owner, sets) -> {
          Map<Integer, List<Record>> node = new LinkedHashMap<>();
          sets.forEach((type, set) -> node.put(type, withOneTtl(type, set)));
          nodes.put(owner, node);
          Name above = owner.equals(apex) ? null : Names.parent(owner);
          while (above != null && nodes.putIfAbsent(above, Map.of()) == null) {
            above = Names.parent(above);
          }
        });
  }

  private static void requireConsistent(Entry entry, Map<Integer, Set<Record>> node) {
    int type = entry.record().getType();
    Name owner = entry.record().getName();
    if ((type == Type.CNAME || type == Type.DNAME)
        && node.getOrDefault(type, Set.of()).size() > 1) {
      throw entry.error(Names.text(owner) + " has more than one " + Type.string(type) + " record");
    }
    if (node.containsKey(Type.CNAME)) {
      for (int other : node.keySet()) {
        // RFC 4035, 2.5.
        if (other != Type.CNAME && other != Type.RRSIG && other != Type.NSEC && other != Type.KEY) {
          throw entry.error(Names.text(owner) + " has a CNAME record and other data");
        }
      }
    }
  }

  /** RFC 2181, 5.2. Signatures are exempt: each has the TTL of the set that it covers. */
  private static List<Record> withOneTtl(int type, Set<Record> set) {
    long least = Long.MAX_VALUE;
    for (Record record : set) {
      least = Math.min(least, record.getTTL());
    }
    List<Record> records = new ArrayList<>();
    for (Record record : set) {
      records.add(type == Type.RRSIG ? record : Records.withTtl(record, least));
    }
    return List.copyOf(records);
  }

  public Name apex() {
    return apex;
  }

  /** Returns the SOA record as a negative answer carries it (RFC 2308, 3). */
  Record negativeSoa() {
    SOARecord soa = (SOARecord) written(apex, Type.SOA).getFirst();
    return Records.withTtl(soa, Math.min(soa.getTTL(), soa.getMinimum()));
  }

  /** Returns the records written at exactly this name, even if it is below a cut or a DNAME. */
  public List<Record> written(Name name, int type) {
    return nodes.getOrDefault(name, Map.of()).getOrDefault(type, List.of());
  }

  /** Returns the records that the zone answers with, following no alias and no delegation. */
  List<Record> authoritative(Name name, int type) {
    return Names.isAtOrBelow(name, apex) && find(name, type) instanceof Match.Node node
        ? node.byType().getOrDefault(type, List.of())
        : List.of();
  }

  /** Searches for a name at or below the apex. The type matters because DS is the parent's. */
  public Match find(Name name, int type) {
    int top = Names.depth(apex);
    int bottom = Names.depth(name);
    Name encloser = apex;
    for (int depth = top; ; depth++) {
      Name here = Names.ancestor(name, depth);
      Map<Integer, List<Record>> node = nodes.get(here);
      if (node == null) {
        return expand(Names.wildcard(encloser), name);
      }
      List<Record> nameServers = node.get(Type.NS);
      if (nameServers != null && depth > top && (depth < bottom || type != Type.DS)) {
        return new Match.Cut(nameServers);
      }
      if (depth == bottom) {
        return new Match.Node(node);
      }
      List<Record> dname = node.get(Type.DNAME);
      if (dname != null) {
        return new Match.Redirect((DNAMERecord) dname.getFirst());
      }
      encloser = here;
    }
  }

  /** RFC 4592, 3.3.1: only the wildcard directly below the closest encloser counts. */
  private Match expand(@Nullable Name wildcard, Name name) {
    Map<Integer, List<Record>> source = wildcard == null ? null : nodes.get(wildcard);
    if (source == null) {
      return new Match.Absent();
    }
    Map<Integer, List<Record>> node = new LinkedHashMap<>();
    source.forEach(
        (type, set) -> node.put(type, set.stream().map(record -> record.withName(name)).toList()));
    return new Match.Node(node);
  }
}
