package dev.catena.cache;

import java.util.List;
import org.xbill.DNS.Record;

/**
 * What is known of one name and type: its records, or that there are none. The TTLs inside the
 * records are as received; the one to show is {@code lifetime().ttl(now)}.
 */
public sealed interface Fact permits RecordSet, Denial {
  Question question();

  /** Returns what belongs in a reply's authority section: SOA, NSEC, NSEC3 and their RRSIGs. */
  List<Record> authority();

  Trust trust();

  Lifetime lifetime();

  Verdict verdict();

  /** Returns a copy with another lifetime and verdict. */
  Fact with(Lifetime lifetime, Verdict verdict);

  default Security security() {
    return verdict().security();
  }

  default boolean awaitsValidation() {
    return verdict().equals(Verdict.UNCHECKED);
  }
}
