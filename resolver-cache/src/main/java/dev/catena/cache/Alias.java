package dev.catena.cache;

import org.xbill.DNS.CNAMERecord;
import org.xbill.DNS.DClass;
import org.xbill.DNS.Name;
import org.xbill.DNS.Type;

/**
 * One step from a name to another.
 *
 * @param source the CNAME set at {@code from}, or the DNAME set above it
 */
public record Alias(Name from, Name to, RecordSet source) {
  public boolean isDname() {
    return source.type() == Type.DNAME;
  }

  /** Returns the step as a CNAME record. For a DNAME this is our own derivation. */
  public CNAMERecord asCname(long ttl) {
    return new CNAMERecord(from, DClass.IN, ttl, to);
  }
}
