package dev.catena.it.dnssec;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.security.NoSuchAlgorithmException;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Objects;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.concurrent.ConcurrentSkipListMap;
import java.util.stream.Stream;
import org.xbill.DNS.DClass;
import org.xbill.DNS.Flags;
import org.xbill.DNS.Message;
import org.xbill.DNS.NSEC3PARAMRecord;
import org.xbill.DNS.NSEC3Record;
import org.xbill.DNS.NSECRecord;
import org.xbill.DNS.Name;
import org.xbill.DNS.Rcode;
import org.xbill.DNS.Record;
import org.xbill.DNS.Section;
import org.xbill.DNS.Type;
import org.xbill.DNS.utils.base32;

/**
 * A zone in memory that signs itself, and answers as RFC 4035 and RFC 5155 have an authority do.
 */
final class TestZone {
  enum Signing {
    NONE,
    NSEC,
    NSEC3,
    OPT_OUT
  }

  private static final base32 BASE32 = new base32(base32.Alphabet.BASE32HEX, false, true);

  final Name apex;
  final String address;
  final Signing signing;
  final SigningKey key;

  /** Each RRset is followed by its signature. */
  private final NavigableMap<Name, Map<Integer, List<Record>>> names =
      new ConcurrentSkipListMap<>();

  private final NavigableMap<Name, List<Record>> chain = new TreeMap<>();
  private final NSEC3PARAMRecord hashing;

  TestZone(String origin, String address, Signing signing, String... lines) {
    this.apex = Name.fromConstantString(origin);
    this.address = address;
    this.signing = signing;
    this.key = SigningKey.create(apex, signing != Signing.OPT_OUT);
    this.hashing = new NSEC3PARAMRecord(apex, DClass.IN, 0, 1, 0, 1, new byte[] {7});
    add("@ SOA ns admin 1 1 1 1 300", "@ NS ns", "ns A " + address);
    add(lines);
  }

  /** Adds records written as {@code owner TYPE data}, with names relative to the apex. */
  void add(String... lines) {
    for (String line : lines) {
      String[] words = line.split(" ", 3);
      try {
        add(
            Record.fromString(
                Name.fromString(words[0], apex),
                Type.value(words[1]),
                DClass.IN,
                300,
                words[2],
                apex));
      } catch (IOException e) {
        throw new UncheckedIOException(e);
      }
    }
  }

  void add(Record record) {
    names
        .computeIfAbsent(record.getName(), unused -> new ConcurrentSkipListMap<>())
        .computeIfAbsent(record.getType(), unused -> new ArrayList<>())
        .add(record);
  }

  void delegate(TestZone child) {
    add(child.apex + " NS ns." + child.apex, "ns." + child.apex + " A " + child.address);
    if (child.signing != Signing.NONE) {
      add(child.key.ds());
    }
  }

  void sign(Instant until) {
    List<Name> own =
        names.keySet().stream().filter(name -> cutAbove(name, Type.DS) == null).toList();
    for (Name name : own) {
      for (Name above = name; !above.equals(apex); above = new Name(above, 1)) {
        names.putIfAbsent(above, new ConcurrentSkipListMap<>());
      }
    }
    if (signing == Signing.NONE) {
      return;
    }
    add(key.record());
    NavigableMap<Name, Set<Integer>> links = new TreeMap<>();
    names.forEach(
        (name, sets) -> {
          if (cutAbove(name, Type.DS) != null) {
            return;
          }
          Set<Integer> types = new TreeSet<>(sets.keySet());
          sets.forEach(
              (type, set) -> {
                if (cutAbove(name, type) == null) {
                  set.add(key.sign(set, until));
                  types.add(Type.RRSIG);
                }
              });
          if (signing == Signing.NSEC && !sets.isEmpty()) {
            types.addAll(List.of(Type.NSEC, Type.RRSIG));
            links.put(name, types);
          } else if (signing == Signing.NSEC3
              || (signing == Signing.OPT_OUT && !types.equals(Set.of(Type.NS)))) {
            links.put(ownerOfLink(name), types);
          }
        });
    links.forEach(
        (owner, types) -> {
          Record link =
              link(
                  owner,
                  Objects.requireNonNullElse(links.higherKey(owner), links.firstKey()),
                  types);
          chain.put(owner, List.of(link, key.sign(List.of(link), until)));
        });
  }

  /** Puts other records, with their signatures, in the place of an RRset. */
  void replace(List<Record> set) {
    names.get(set.getFirst().getName()).put(set.getFirst().getType(), set);
  }

  List<Record> set(Name name, int type) {
    if (type == Type.NSEC) {
      return signing == Signing.NSEC ? chain.getOrDefault(name, List.of()) : List.of();
    }
    return names.getOrDefault(name, Map.of()).getOrDefault(type, List.of());
  }

  /** Returns every RRset but the chain's. */
  List<List<Record>> sets() {
    return names.values().stream().flatMap(sets -> sets.values().stream()).toList();
  }

  List<List<Record>> links() {
    return List.copyOf(chain.values());
  }

  /** Returns the NSEC or NSEC3 set that matches or covers a name. */
  List<Record> linkFor(Name name) {
    return chain.isEmpty()
        ? List.of()
        : Objects.requireNonNullElse(chain.floorEntry(ownerOfLink(name)), chain.lastEntry())
            .getValue();
  }

  /** Returns the delegation that takes a question out of this zone, or null. */
  Name cutAbove(Name name, int type) {
    for (int labels = apex.labels() + 1;
        labels <= name.labels() - (type == Type.DS ? 1 : 0);
        labels++) {
      Name at = new Name(name, name.labels() - labels);
      if (!set(at, Type.NS).isEmpty()) {
        return at;
      }
    }
    return null;
  }

  /** Fills an empty authoritative response. It follows no alias. */
  void answer(Name name, int type, Message response) {
    Name cut = cutAbove(name, type);
    if (cut != null) {
      response.getHeader().unsetFlag(Flags.AA);
      put(response, Section.AUTHORITY, set(cut, Type.NS));
      put(
          response,
          Section.AUTHORITY,
          set(cut, Type.DS).isEmpty() ? linksAround(cut) : set(cut, Type.DS));
      put(response, Section.ADDITIONAL, set(Name.fromConstantString("ns." + cut), Type.A));
      return;
    }
    Name encloser = name;
    while (!names.containsKey(encloser)) {
      encloser = new Name(encloser, 1);
    }
    Name source = encloser.equals(name) ? name : name.wild(name.labels() - encloser.labels());
    List<Record> data = set(source, type).isEmpty() ? set(source, Type.CNAME) : set(source, type);
    put(response, Section.ANSWER, data.stream().map(record -> record.withName(name)).toList());
    if (data.isEmpty()) {
      response.getHeader().setRcode(names.containsKey(source) ? Rcode.NOERROR : Rcode.NXDOMAIN);
      put(response, Section.AUTHORITY, set(apex, Type.SOA));
      put(response, Section.AUTHORITY, linksAround(source));
    }
    if (!source.equals(name)) {
      put(response, Section.AUTHORITY, linksAround(name));
    }
  }

  static void put(Message message, int section, List<Record> records) {
    records.stream()
        .filter(record -> !message.findRecord(record, section))
        .forEach(record -> message.addRecord(record, section));
  }

  /** With NSEC3, a name that has no record takes its closest encloser's and the next closer's. */
  private List<Record> linksAround(Name name) {
    if (signing == Signing.NSEC
        || signing == Signing.NONE
        || chain.containsKey(ownerOfLink(name))) {
      return linkFor(name);
    }
    Name parent = new Name(name, 1);
    return chain.containsKey(ownerOfLink(parent))
        ? Stream.concat(linkFor(parent).stream(), linkFor(name).stream()).toList()
        : linksAround(parent);
  }

  private Record link(Name owner, Name next, Set<Integer> types) {
    int[] bitmap = types.stream().mapToInt(Integer::intValue).toArray();
    return signing == Signing.NSEC
        ? new NSECRecord(owner, DClass.IN, 300, next, bitmap)
        : new NSEC3Record(
            owner,
            DClass.IN,
            300,
            1,
            signing == Signing.OPT_OUT ? 1 : 0,
            hashing.getIterations(),
            hashing.getSalt(),
            BASE32.fromString(next.getLabelString(0)),
            bitmap);
  }

  private Name ownerOfLink(Name name) {
    try {
      return signing == Signing.NSEC
          ? name
          : Name.fromString(BASE32.toString(hashing.hashName(name)), apex);
    } catch (NoSuchAlgorithmException | IOException e) {
      throw new AssertionError(e);
    }
  }
}
