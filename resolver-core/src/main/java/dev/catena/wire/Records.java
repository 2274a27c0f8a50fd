package dev.catena.wire;

import dev.catena.name.Escapes;
import dev.catena.name.Names;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.Arrays;
import java.util.List;
import java.util.StringJoiner;
import org.xbill.DNS.A6Record;
import org.xbill.DNS.AAAARecord;
import org.xbill.DNS.ARecord;
import org.xbill.DNS.CNAMERecord;
import org.xbill.DNS.DClass;
import org.xbill.DNS.NSRecord;
import org.xbill.DNS.Name;
import org.xbill.DNS.PTRRecord;
import org.xbill.DNS.Record;
import org.xbill.DNS.Section;
import org.xbill.DNS.TXTRecord;
import org.xbill.DNS.Type;

/** Operations on records that must work for the historic forms too. */
public final class Records {
  /** The octets of type, class, TTL and length between a record's owner and its data. */
  private static final int FIXED_FIELDS = 10;

  private Records() {}

  /** Returns the record with another TTL and exactly the same data. */
  public static Record withTtl(Record record, long ttl) {
    if (record.getTTL() == ttl) {
      return record;
    }
    Name owner = record.getName();
    int dclass = record.getDClass();
    return switch (record) {
      case ARecord a -> new ARecord(owner, dclass, ttl, a.rdataToWireCanonical());
      case AAAARecord aaaa -> new AAAARecord(owner, dclass, ttl, aaaa.rdataToWireCanonical());
      case A6Record a6 ->
          new A6Record(owner, dclass, ttl, a6.getPrefixBits(), a6.getSuffix(), a6.getPrefix());
      case CNAMERecord cname -> new CNAMERecord(owner, dclass, ttl, cname.getTarget());
      case NSRecord ns -> new NSRecord(owner, dclass, ttl, ns.getTarget());
      case PTRRecord ptr -> new PTRRecord(owner, dclass, ttl, ptr.getTarget());
      case OpaqueRecord opaque ->
          new OpaqueRecord(owner, record.getType(), dclass, ttl, data(opaque));
      default -> reread(record, ttl);
    };
  }

  private static Record reread(Record record, long ttl) {
    try {
      return new RecordReader(record.getName(), record.getType(), record.getDClass(), ttl)
          .read(new WireInput(data(record), false));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** Returns the data as it stands on the wire, uncompressed and with the case of its names. */
  static byte[] data(Record record) {
    byte[] wire = record.toWire(Section.ANSWER);
    return Arrays.copyOfRange(wire, record.getName().length() + FIXED_FIELDS, wire.length);
  }

  /**
   * Returns the data in zone file syntax, in printable ASCII. Data that its type's own syntax would
   * not give back exactly is in the generic syntax.
   */
  public static String dataText(Record record) {
    if (record instanceof AAAARecord) {
      return Addresses.text(Addresses.of(record));
    }
    if (record instanceof A6Record) {
      A6 link = A6.of(record);
      String suffix = " " + Addresses.text(Addresses.of(link.high(), link.low()));
      return link.prefixLength()
          + (link.prefixLength() == 128 ? "" : suffix)
          + (link.prefixName() == null ? "" : " " + link.prefixName());
    }
    try {
      String text = record instanceof TXTRecord txt ? quoted(txt) : record.rdataToString().strip();
      if (record instanceof ARecord || readsBack(record, text)) {
        return text;
      }
    } catch (RuntimeException e) {
      // dnsjava takes some odd data from the wire that it cannot print, or cannot read as text.
    }
    return OpaqueRecord.text(data(record));
  }

  private static boolean readsBack(Record record, String text) {
    if (text.isEmpty() || !Escapes.isPrintable(text)) {
      return false;
    }
    RecordText.Parsed again =
        new RecordText(Name.root, true)
            .parse(Name.root, record.getType(), 0, List.of(text.split(" ", -1)));
    return Arrays.equals(data(again.record()), data(record));
  }

  /** dnsjava leaves out the quotes where it can, but scripts written for dig expect them. */
  private static String quoted(TXTRecord txt) {
    StringJoiner text = new StringJoiner(" ");
    for (byte[] string : txt.getStringsAsByteArrays()) {
      text.add(Escapes.characterString(string));
    }
    return text.toString();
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
