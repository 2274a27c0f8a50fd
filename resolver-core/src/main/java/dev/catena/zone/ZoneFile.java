package dev.catena.zone;

import dev.catena.config.InputException;
import dev.catena.config.Notices;
import dev.catena.config.TextFile;
import dev.catena.name.Names;
import java.nio.file.Path;
import java.util.List;
import org.xbill.DNS.Name;
import org.xbill.DNS.Record;
import org.xbill.DNS.Type;

/**
 * The records of one master file and of those that it includes, in the order written.
 *
 * @param origin the apex of the zone: the owner of its SOA record
 */
public record ZoneFile(Name origin, List<Entry> entries) {
  /**
   * A record, and where it was written.
   *
   * @param prefixBitsSet whether a chained address had bits set within its prefix, now cleared
   */
  public record Entry(Record record, Path file, int line, boolean prefixBitsSet) {
    /** Returns the entry for a record that is derived from this one. */
    public Entry with(Record derived) {
      return new Entry(derived, file, line, false);
    }

    /** Returns the error for a fault in this record. */
    public InputException error(String cause) {
      return InputException.at(file, line, cause);
    }
  }

  /** Reads a zone, or throws an {@link InputException} that names the file, line and cause. */
  public static ZoneFile read(Path file, boolean chainedAaaa) {
    return parse(file, TextFile.read(file), chainedAaaa);
  }

  /** Reads a zone whose name may be given. */
  public static ZoneFile read(ZonePath path, boolean chainedAaaa, Notices notices) {
    String origin = path.origin() == null ? "" : "$ORIGIN " + Names.text(path.origin()) + "\n";
    return parse(path.file(), origin + TextFile.read(path.file()), chainedAaaa);
  }

  /** Reads a zone from text. The file gives the default origin and the folder for includes. */
  public static ZoneFile parse(Path file, String text, boolean chainedAaaa) {
    List<Entry> entries = ZoneParser.zone(file, text, chainedAaaa);
    for (Entry entry : entries) {
      if (entry.record().getType() == Type.SOA) {
        requireOneZone(entry.record(), entries);
        return new ZoneFile(entry.record().getName(), entries);
      }
    }
    throw new InputException(file + ": the zone has no SOA record");
  }

  private static void requireOneZone(Record soa, List<Entry> entries) {
    for (Entry entry : entries) {
      Record record = entry.record();
      // A saved zone transfer repeats its SOA record at the end.
      if (record.getType() == Type.SOA && !record.equals(soa)) {
        throw entry.error("a zone has only one SOA record");
      }
      if (!Names.isAtOrBelow(record.getName(), soa.getName())) {
        throw entry.error(
            Names.text(record.getName()) + " is outside the zone " + Names.text(soa.getName()));
      }
    }
  }

  /** Reads a file that is no zone and needs no SOA or TTLs: root hints, or trust anchors. */
  public static List<Entry> readRecords(Path file) {
    return parseRecords(file, TextFile.read(file));
  }

  /** Reads such records from text. The file is named in errors. */
  public static List<Entry> parseRecords(Path file, String text) {
    return ZoneParser.records(file, text);
  }
}
