package dev.catena.zonetools;

import dev.catena.name.Names;
import dev.catena.name.ReverseSpelling;
import dev.catena.zone.ZoneFile;
import dev.catena.zone.ZoneFile.Entry;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.xbill.DNS.DNAMERecord;
import org.xbill.DNS.Name;
import org.xbill.DNS.Type;

/**
 * Works out how far into a nibble of the address each run of bits starts.
 *
 * <p>A name does not show that: it depends on how many bits the DNAMEs above have taken. But the
 * reverse trees start on a boundary, a PTR owner ends on one, and a DNAME's target goes on where
 * its owner ends. Those facts are spread through all the known zones.
 */
final class Alignment {
  /** For the name just above a run, the bits of the first nibble that were taken before it. */
  private final Map<Name, Integer> taken = new HashMap<>();

  /** Each end of a DNAME, with the other, under the name above the former's leading run. */
  private final Map<Name, List<Join>> joins = new HashMap<>();

  private record Join(Name near, Name far) {}

  Alignment(List<ZoneFile> zones) {
    List<Name> ends = new ArrayList<>();
    for (ZoneFile zone : zones) {
      for (Entry entry : zone.entries()) {
        Name owner = entry.record().getName();
        if (entry.record() instanceof DNAMERecord dname) {
          join(owner, dname.getTarget());
          join(dname.getTarget(), owner);
        } else if (entry.record().getType() == Type.PTR && !Names.leadingBits(owner).isEmpty()) {
          ends.add(owner);
        }
      }
    }
    for (ReverseSpelling spelling : ReverseSpelling.values()) {
      settle(spelling.tree(), 0);
    }
    // A PTR record may also name a network, but the longest runs end whole addresses.
    ends.sort(Comparator.comparingInt(name -> -Names.leadingBits(name).length()));
    ends.forEach(end -> settle(end, 0));
  }

  /** Returns the name above the run of bits that a name starts with, or else the name. */
  static Name base(Name name) {
    return Names.ancestor(name, Names.depth(name) - Names.leadingBits(name).length());
  }

  boolean isKnown(Name name) {
    return taken.containsKey(base(name));
  }

  /** Takes the run that a name starts with to start on a boundary, unless more is known. */
  void assumeAligned(Name name) {
    settle(base(name), 0);
  }

  /** Returns how many bits of a nibble are taken at the end of a name: 0 to 3. */
  int after(Name name) {
    return (taken.getOrDefault(base(name), 0) + Names.leadingBits(name).length()) % 4;
  }

  private void join(Name near, Name far) {
    joins.computeIfAbsent(base(near), name -> new ArrayList<>()).add(new Join(near, far));
  }

  private void settle(Name start, int afterStart) {
    List<Name> reached = new ArrayList<>();
    if (put(start, afterStart)) {
      reached.add(start);
    }
    while (!reached.isEmpty()) {
      for (Join join : joins.getOrDefault(base(reached.removeLast()), List.of())) {
        if (put(join.far(), after(join.near()))) {
          reached.add(join.far());
        }
      }
    }
  }

  private boolean put(Name name, int after) {
    int before = Math.floorMod(after - Names.leadingBits(name).length(), 4);
    return taken.putIfAbsent(base(name), before) == null;
  }
}
