package dev.catena.zone;

import dev.catena.config.InputException;
import dev.catena.config.Notices;
import dev.catena.name.Names;
import dev.catena.zone.Zone.Match;
import java.io.IOException;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.xbill.DNS.CNAMERecord;
import org.xbill.DNS.DClass;
import org.xbill.DNS.DNAMERecord;
import org.xbill.DNS.Flags;
import org.xbill.DNS.Message;
import org.xbill.DNS.Name;
import org.xbill.DNS.Rcode;
import org.xbill.DNS.Record;
import org.xbill.DNS.Section;
import org.xbill.DNS.Type;

/** A set of zones that answers as their authoritative servers would. Immutable. */
public final class LocalZones {
  private final Map<Name, Zone> zones = new HashMap<>();
  private final int deepestApex;

  private LocalZones(List<Zone> all) {
    int deepest = -1;
    for (Zone zone : all) {
      zones.put(zone.apex(), zone);
      deepest = Math.max(deepest, Names.depth(zone.apex()));
    }
    deepestApex = deepest;
  }

  /** Loads every {@code *.zone} file in the folders, or throws an {@link InputException}. */
  public static LocalZones load(List<Path> folders, boolean chainedAaaa) {
    List<ZoneFile> files = new ArrayList<>();
    for (Path file : filesIn(folders)) {
      files.add(ZoneFile.read(file, chainedAaaa));
    }
    return of(files);
  }

  /** Loads the zones that are named, then the others in the folders. */
  public static LocalZones load(
      List<Path> folders, List<ZonePath> paths, boolean chainedAaaa, Notices notices) {
    List<ZoneFile> files = new ArrayList<>();
    paths.forEach(path -> files.add(ZoneFile.read(path, chainedAaaa, notices)));
    filesIn(folders).forEach(file -> files.add(ZoneFile.read(file, chainedAaaa)));
    return of(files);
  }

  /** Returns the zones of these files, or throws an {@link InputException} if two are of one. */
  public static LocalZones of(List<ZoneFile> files) {
    Map<Name, ZoneFile> byApex = new HashMap<>();
    List<Zone> zones = new ArrayList<>();
    for (ZoneFile file : files) {
      ZoneFile earlier = byApex.put(file.origin(), file);
      if (earlier != null) {
        Path other = earlier.entries().getFirst().file();
        throw file.entries()
            .getFirst()
            .error("the zone " + Names.text(file.origin()) + " is also in " + other);
      }
      zones.add(new Zone(file));
    }
    return new LocalZones(zones);
  }

  /**
   * Lists the {@code *.zone} files, or throws an {@link InputException} if a folder has none. A
   * file in place of a folder stands for itself.
   */
  public static List<Path> filesIn(List<Path> folders) {
    List<Path> all = new ArrayList<>();
    for (Path folder : folders) {
      if (Files.isRegularFile(folder)) {
        all.add(folder);
        continue;
      }
      List<Path> files = new ArrayList<>();
      try (DirectoryStream<Path> listing = Files.newDirectoryStream(folder)) {
        for (Path file : listing) {
          String name = String.valueOf(file.getFileName()).toLowerCase(Locale.ROOT);
          // Editors and archivers leave hidden companions such as ._a.zone.
          if (name.endsWith(".zone") && !name.startsWith(".")) {
            files.add(file);
          }
        }
      } catch (IOException e) {
        String cause = Files.isDirectory(folder) ? "the folder cannot be read" : "no such folder";
        throw new InputException(folder + ": " + cause, e);
      }
      if (files.isEmpty()) {
        throw new InputException(folder + ": the folder has no *.zone file");
      }
      files.sort(null);
      all.addAll(files);
    }
    return all;
  }

  /** Returns localhost and invalid (RFC 6761) and, if asked, the reverse zones of RFC 6303. */
  public static LocalZones builtIn(boolean privateReverse) {
    List<Zone> zones = new ArrayList<>(BuiltInZones.special());
    if (privateReverse) {
      zones.addAll(BuiltInZones.privateReverse());
    }
    return new LocalZones(zones);
  }

  /** Returns the apex of the deepest zone that encloses the name, or null if none does. */
  public @Nullable Name zoneOf(Name name) {
    for (int depth = Math.min(deepestApex, Names.depth(name)); depth >= 0; depth--) {
      Zone zone = zones.get(Names.ancestor(name, depth));
      if (zone != null) {
        return zone.apex();
      }
    }
    return null;
  }

  /** Returns the zone with this apex, which must be one of these. */
  public Zone zone(Name apex) {
    Zone zone = zones.get(apex);
    if (zone == null) {
      throw new IllegalArgumentException(Names.text(apex) + " is not a local zone");
    }
    return zone;
  }

  /** Returns the records that these zones hold with authority, following no alias. */
  public List<Record> records(Name name, int type) {
    Name apex = zoneOf(name);
    return apex == null ? List.of() : zone(apex).authoritative(name, type);
  }

  /**
   * Returns the reply of a server for {@code zone}, one of these zones: an answer, one alias (not
   * followed), a negative answer with the SOA, or a referral with its glue. Additional records come
   * from that zone alone. A name outside it is refused.
   */
  public Message answer(Name zone, Name name, int type) {
    Zone data = zone(zone);
    Message reply = new Message(0);
    reply.getHeader().setFlag(Flags.QR);
    reply.addRecord(Record.newRecord(name, type, DClass.IN), Section.QUESTION);
    if (!Names.isAtOrBelow(name, zone)) {
      reply.getHeader().setRcode(Rcode.REFUSED);
      return reply;
    }
    reply.getHeader().setFlag(Flags.AA);
    switch (data.find(name, type)) {
      case Match.Cut cut -> {
        reply.getHeader().unsetFlag(Flags.AA);
        add(reply, Section.AUTHORITY, cut.nameServers());
        add(reply, Section.ADDITIONAL, AdditionalSection.of(cut.nameServers(), data::written));
      }
      case Match.Redirect redirect -> redirect(reply, name, redirect.dname());
      case Match.Node node -> answerFrom(reply, data, select(node.byType(), type), type);
      case Match.Absent absent -> {
        reply.getHeader().setRcode(Rcode.NXDOMAIN);
        reply.addRecord(data.negativeSoa(), Section.AUTHORITY);
      }
    }
    return reply;
  }

  private static List<Record> select(Map<Integer, List<Record>> node, int type) {
    if (type == Type.ANY) {
      return node.values().stream().flatMap(List::stream).toList();
    }
    return node.getOrDefault(type, node.getOrDefault(Type.CNAME, List.of()));
  }

  private static void answerFrom(Message reply, Zone zone, List<Record> records, int type) {
    if (records.isEmpty()) {
      reply.addRecord(zone.negativeSoa(), Section.AUTHORITY);
      return;
    }
    add(reply, Section.ANSWER, records);
    // Glue is no answer, but the zone's own servers may need it, as those of the root do.
    add(
        reply,
        Section.ADDITIONAL,
        AdditionalSection.of(
            records,
            (name, wanted) ->
                type == Type.NS || wanted == Type.NS
                    ? zone.written(name, wanted)
                    : zone.authoritative(name, wanted)));
  }

  private static void redirect(Message reply, Name name, DNAMERecord dname) {
    reply.addRecord(dname, Section.ANSWER);
    Name target = Names.substitute(name, dname.getName(), dname.getTarget());
    if (target == null) {
      reply.getHeader().setRcode(Rcode.YXDOMAIN);
    } else {
      reply.addRecord(new CNAMERecord(name, DClass.IN, dname.getTTL(), target), Section.ANSWER);
    }
  }

  private static void add(Message reply, int section, List<Record> records) {
    for (Record record : records) {
      reply.addRecord(record, section);
    }
  }
}
