package dev.catena.wire;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import org.xbill.DNS.DClass;
import org.xbill.DNS.Record;
import org.xbill.DNS.Section;
import org.xbill.DNS.Type;

/** Operations on records that must work for the historic forms too. */
public final class Records {
  private Records() {}

  /** Returns a copy with another TTL and exactly the same data. */
  public static Record withTtl(Record record, long ttl) {
    byte[] wire = record.toWire(Section.ANSWER);
    ByteBuffer.wrap(wire).putInt(record.getName().length() + 4, (int) ttl);
    try {
      return Record.fromWire(wire, Section.ANSWER);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** Returns the data in zone file syntax, in printable ASCII. */
  public static String dataText(Record record) {
    return record.rdataToString();
  }

  /** Returns the record as one line of a zone file, with this TTL. */
  public static String text(Record record, long ttl) {
    return String.join(
        " ",
        Names.text(record.getName()),
        Long.toString(ttl),
        DClass.string(record.getDClass()),
        Type.string(record.getType()),
        dataText(record));
  }
}
