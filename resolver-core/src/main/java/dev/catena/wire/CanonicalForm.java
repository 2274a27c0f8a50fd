package dev.catena.wire;

import dev.catena.name.Levels;
import java.util.Arrays;
import java.util.List;
import java.util.SortedSet;
import java.util.TreeSet;
import org.xbill.DNS.A6Record;
import org.xbill.DNS.DClass;
import org.xbill.DNS.DNSOutput;
import org.xbill.DNS.Name;
import org.xbill.DNS.RRSIGRecord;
import org.xbill.DNS.Record;
import org.xbill.DNS.Type;

/** The octets of an RRset that a signature covers (RFC 4034, sections 3.1.8.1 and 6). */
public final class CanonicalForm {
  private CanonicalForm() {}

  /**
   * Returns what was signed.
   *
   * @param owner the set's name or, if it was expanded from a wildcard, that wildcard
   */
  public static byte[] signedData(RRSIGRecord signature, Name owner, List<Record> records) {
    DNSOutput out = new DNSOutput(256);
    out.writeU16(signature.getTypeCovered());
    out.writeU8(signature.getAlgorithm());
    out.writeU8(signature.getLabels());
    out.writeU32(signature.getOrigTTL());
    out.writeU32(signature.getExpire().getEpochSecond());
    out.writeU32(signature.getTimeSigned().getEpochSecond());
    out.writeU16(signature.getFootprint());
    signature.getSigner().toWireCanonical(out);
    SortedSet<byte[]> sorted = new TreeSet<>(Arrays::compareUnsigned);
    records.forEach(record -> sorted.add(data(record)));
    for (byte[] data : sorted) {
      owner.toWireCanonical(out);
      out.writeU16(signature.getTypeCovered());
      out.writeU16(DClass.IN);
      out.writeU32(signature.getOrigTTL());
      out.writeU16(data.length);
      out.writeByteArray(data);
    }
    return out.toByteArray();
  }

  /** dnsjava's own form will not do: it lowers the names in later types too, such as HTTPS. */
  private static byte[] data(Record record) {
    byte[] data = Records.data(record);
    if (record instanceof A6Record a6) {
      lowerName(data, 1 + 16 - a6.getPrefixBits() / 8);
    } else if (hasLoweredNames(record.getType())) {
      int at = 0;
      for (char field : RecordReader.layout(record.getType()).toCharArray()) {
        at =
            switch (field) {
              case 'n' -> lowerName(data, at);
              case 's' -> at < data.length ? at + 1 + (data[at] & 0xff) : at;
              default -> at + field - '0';
            };
      }
    }
    return data;
  }

  /** The list of RFC 4034, section 6.2, without NSEC (RFC 6840, section 5.1). */
  private static boolean hasLoweredNames(int type) {
    return switch (type) {
      case Type.NS, Type.MD, Type.MF, Type.CNAME, Type.SOA, Type.MB, Type.MG, Type.MR, Type.PTR ->
          true;
      case Type.MINFO, Type.MX, Type.RP, Type.AFSDB, Type.RT, Type.SIG, Type.PX, Type.NXT -> true;
      case Type.NAPTR, Type.KX, Type.SRV, Type.DNAME, Type.RRSIG -> true;
      default -> false;
    };
  }

  /** Lowers the name that starts here, and returns where it ends. */
  private static int lowerName(byte[] data, int start) {
    int at = start;
    while (at < data.length && data[at] != 0) {
      int end = at + Levels.labelSize(data, at);
      for (int i = at + 1; i < end && data[at] != Levels.BIT_LABEL; i++) {
        if (data[i] >= 'A' && data[i] <= 'Z') {
          data[i] |= 0x20;
        }
      }
      at = end;
    }
    return at + 1;
  }
}
