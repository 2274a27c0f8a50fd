package dev.catena.wire;

import org.jspecify.annotations.Nullable;
import org.xbill.DNS.Compression;
import org.xbill.DNS.DClass;
import org.xbill.DNS.DNSInput;
import org.xbill.DNS.DNSOutput;
import org.xbill.DNS.Name;
import org.xbill.DNS.Record;
import org.xbill.DNS.Tokenizer;
import org.xbill.DNS.Type;

/** The AAAA record of the August 1998 draft: an address, a prefix length above 0, and a name. */
final class ChainedAaaaRecord extends Record {
  private static final long serialVersionUID = 1L;

  private final byte[] address;
  private final int prefixLength;
  private final Name prefixName;

  ChainedAaaaRecord(Name owner, long ttl, byte[] address, int prefixLength, Name prefixName) {
    super(owner, Type.AAAA, DClass.IN, ttl);
    this.address = address;
    this.prefixLength = prefixLength;
    this.prefixName = prefixName;
  }

  A6 link() {
    return A6.of(prefixLength, address, prefixName);
  }

  @Override
  protected void rrToWire(DNSOutput out, @Nullable Compression compression, boolean canonical) {
    out.writeByteArray(address);
    out.writeU8(prefixLength);
    // The draft allows a pointer here, but software that does not know the form would corrupt it.
    prefixName.toWire(out, null, canonical);
  }

  @Override
  protected String rrToString() {
    return Addresses.text(Addresses.of(address)) + " " + prefixLength + " " + prefixName;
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
