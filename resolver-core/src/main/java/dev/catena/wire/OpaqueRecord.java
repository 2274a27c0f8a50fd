package dev.catena.wire;

import java.util.HexFormat;
import org.jspecify.annotations.Nullable;
import org.xbill.DNS.Compression;
import org.xbill.DNS.DNSInput;
import org.xbill.DNS.DNSOutput;
import org.xbill.DNS.Name;
import org.xbill.DNS.Record;
import org.xbill.DNS.Tokenizer;

/** Data that dnsjava would refuse or rewrite, carried octet for octet (RFC 3597, 3). */
final class OpaqueRecord extends Record {
  private static final long serialVersionUID = 1L;

  private final byte[] data;

  OpaqueRecord(Name owner, int type, int dclass, long ttl, byte[] data) {
    super(owner, type, dclass, ttl);
    this.data = data;
  }

  /** Returns any data in the generic syntax of RFC 3597, 5. */
  static String text(byte[] data) {
    return ("\\# " + data.length + " " + HexFormat.of().withUpperCase().formatHex(data)).strip();
  }

  @Override
  protected void rrToWire(DNSOutput out, @Nullable Compression compression, boolean canonical) {
    out.writeByteArray(data);
  }

  @Override
  protected String rrToString() {
    return text(data);
  }

  @Override
  protected void rrFromWire(DNSInput in) {
    throw new UnsupportedOperationException("dnsjava does not create this record");
  }

  @Override
  protected void rdataFromString(Tokenizer text, Name origin) {
    throw new UnsupportedOperationException("dnsjava does not create this record");
  }
}
