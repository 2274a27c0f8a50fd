package dev.catena.zone;

import dev.catena.config.InputException;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.xbill.DNS.Name;
import org.xbill.DNS.Record;

/** The records of one master file. */
public record ZoneFile(Name origin, List<Entry> entries) {
  /** A record, and where it was written. */
  public record Entry(Record record, Path file, int line) {}

  /** Reads a file that is no zone and needs no SOA or TTLs: root hints, or trust anchors. */
  public static List<Entry> readRecords(Path file) {
    List<Entry> entries = new ArrayList<>();
    try (var master = new org.xbill.DNS.Master(file.toString(), Name.root, 3600)) {
      for (Record record = master.nextRecord(); record != null; record = master.nextRecord()) {
        entries.add(new Entry(record, file, 0));
      }
    } catch (IOException e) {
      throw new InputException(String.valueOf(e.getMessage()), e);
    }
    return entries;
  }
}
