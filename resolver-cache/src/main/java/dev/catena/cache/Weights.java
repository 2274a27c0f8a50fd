package dev.catena.cache;

import java.util.List;
import org.xbill.DNS.ARecord;
import org.xbill.DNS.NSEC3Record;
import org.xbill.DNS.NSECRecord;
import org.xbill.DNS.Name;
import org.xbill.DNS.Record;
import org.xbill.DNS.SOARecord;
import org.xbill.DNS.TXTRecord;

/** Estimates of heap use in bytes. */
public final class Weights {
  /** References take twice the room under ZGC, and in a heap of over 32 GB. */
  private static final boolean WIDE = System.getProperty("java.vm.compressedOopsMode") == null;

  /** Caffeine's node, the hash table's node, and slots in that table and the frequency sketch. */
  public static final int ENTRY = WIDE ? 160 : 104;

  /** An object with one reference and one number. */
  public static final int SMALL_OBJECT = WIDE ? 24 : 20;

  static final int OBJECT = WIDE ? 56 : 40;

  private Weights() {}

  public static int of(byte[] array) {
    return (14 + array.length + 7) & ~7;
  }

  static int of(Name name) {
    return 56 + name.length();
  }

  public static int of(Fact fact) {
    int bytes = 3 * OBJECT + of(fact.question().name()) + of(fact.authority());
    return fact instanceof RecordSet set ? bytes + of(set.records()) + of(set.signatures()) : bytes;
  }

  private static int of(List<? extends Record> records) {
    int bytes = 0;
    for (Record record : records) {
      bytes += OBJECT + of(record.getName()) + ofData(record);
    }
    return bytes;
  }

  private static int ofData(Record record) {
    return switch (record) {
      case ARecord unused -> 0;
      case SOARecord soa -> OBJECT + of(soa.getHost()) + of(soa.getAdmin());
      // Each string is an array of its own, however short.
      case TXTRecord text ->
          2 * OBJECT + 24 * text.getStringsAsByteArrays().size() + wireLength(record);
      // A bitmap's every type, and every list item of other types, becomes an object.
      case NSECRecord nsec -> 3 * OBJECT + 56 * nsec.getTypes().length + of(nsec.getNext());
      case NSEC3Record nsec3 -> 4 * OBJECT + 56 * nsec3.getTypes().length + wireLength(record);
      default -> 3 * OBJECT + 2 * wireLength(record);
    };
  }

  private static int wireLength(Record record) {
    return record.rdataToWireCanonical().length;
  }
}
