package dev.catena.wire;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import org.xbill.DNS.DNSOutput;
import org.xbill.DNS.DNSSEC;
import org.xbill.DNS.Tokenizer;
import org.xbill.DNS.Type;

/** The text of DNSSEC records, where it allows more than dnsjava reads. */
final class DnssecText {
  private DnssecText() {}

  /** Returns the fields with an algorithm's mnemonic (RFC 4034, A.1) replaced by its number. */
  static List<String> withAlgorithmNumber(int type, List<String> fields) throws IOException {
    int at =
        switch (type) {
          case Type.DS, Type.CDS, Type.DLV, Type.RRSIG, Type.SIG -> 1;
          case Type.DNSKEY, Type.CDNSKEY, Type.KEY -> 2;
          default -> fields.size();
        };
    if (at >= fields.size()) {
      return fields;
    }
    int number =
        switch (fields.get(at).toUpperCase(Locale.ROOT)) {
          case "NSEC3DSA", "DSA-NSEC3-SHA1" -> DNSSEC.Algorithm.DSA_NSEC3_SHA1;
          case "NSEC3RSASHA1", "RSASHA1-NSEC3-SHA1" -> DNSSEC.Algorithm.RSA_NSEC3_SHA1;
          case "ECCGOST", "ECC-GOST" -> DNSSEC.Algorithm.ECC_GOST;
          default -> DNSSEC.Algorithm.value(fields.get(at));
        };
    if (number < 0) {
      throw new IOException("unknown algorithm");
    }
    List<String> numbered = new ArrayList<>(fields);
    numbered.set(at, Integer.toString(number));
    return numbered;
  }

  /**
   * Reads the data of a DS record. A digest of the wrong length is kept, as it is on the wire: it
   * matches no key, which is for the validator to find.
   */
  static byte[] delegationSigner(Tokenizer text) throws IOException {
    DNSOutput data = new DNSOutput();
    data.writeU16(text.getUInt16());
    data.writeU8(text.getUInt8());
    data.writeU8(text.getUInt8());
    data.writeByteArray(text.getHex(true));
    return data.toByteArray();
  }
}
