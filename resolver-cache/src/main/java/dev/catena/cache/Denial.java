package dev.catena.cache;

import java.util.List;
import org.jspecify.annotations.Nullable;
import org.xbill.DNS.Name;
import org.xbill.DNS.Record;
import org.xbill.DNS.Type;

/**
 * A negative answer (RFC 2308).
 *
 * @param nameError true for NXDOMAIN, false if the name exists without this type
 */
public record Denial(
    Question question,
    boolean nameError,
    List<Record> authority,
    Trust trust,
    Lifetime lifetime,
    Verdict verdict)
    implements Fact {

  /** Returns the zone that gave the answer, if it sent its SOA. */
  public @Nullable Name zone() {
    for (Record record : authority) {
      if (record.getType() == Type.SOA) {
        return record.getName();
      }
    }
    return null;
  }

  /** Returns a copy that says what a checked proof shows. */
  public Denial withProof(boolean nameError, List<Record> authority) {
    return new Denial(question, nameError, authority, trust, lifetime, verdict);
  }

  @Override
  public Denial with(Lifetime lifetime, Verdict verdict) {
    return new Denial(question, nameError, authority, trust, lifetime, verdict);
  }
}
