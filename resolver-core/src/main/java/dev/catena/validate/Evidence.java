package dev.catena.validate;

import dev.catena.cache.Denial;
import dev.catena.cache.Fact;
import dev.catena.cache.RecordSet;
import dev.catena.name.Names;
import java.util.Comparator;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.xbill.DNS.Name;
import org.xbill.DNS.RRSIGRecord;
import org.xbill.DNS.Record;
import org.xbill.DNS.Type;

/**
 * The part of a fact that one zone vouches for. Anything else is left out of the check, and then of
 * what is served, so that the AD flag never covers an unchecked record.
 */
final class Evidence {
  private Evidence() {}

  /** Returns the signatures over a fact's records or, for a denial, over its proof. */
  static List<RRSIGRecord> signatures(Fact fact) {
    if (fact instanceof RecordSet set) {
      return set.type() == Type.ANY ? signaturesIn(set.records()) : set.signatures();
    }
    return signaturesIn(fact.authority());
  }

  static List<RRSIGRecord> signaturesIn(List<Record> records) {
    return records.stream()
        .filter(RRSIGRecord.class::isInstance)
        .map(RRSIGRecord.class::cast)
        .toList();
  }

  /**
   * Returns the deepest signer between the anchor and the name, or null if there is none. dnsjava
   * takes any signer at its word, and calls the data insecure if that zone is.
   */
  static @Nullable Name signer(Fact fact, Name anchor, Name name) {
    Name deepest = null;
    for (RRSIGRecord signature : signatures(fact)) {
      Name signer = signature.getSigner();
      if (Names.isAtOrBelow(name, signer)
          && Names.isAtOrBelow(signer, deepest == null ? anchor : deepest)) {
        deepest = signer;
      }
    }
    return deepest;
  }

  /** Returns the fact without the signatures and proofs of other zones. */
  static Fact from(Name zone, Fact fact) {
    List<Record> authority = proofFrom(zone, fact.authority());
    return switch (fact) {
      case Denial denial -> denial.withProof(denial.nameError(), authority);
      case RecordSet set ->
          new RecordSet(
              set.question(),
              set.records().stream()
                  .filter(r -> !(r instanceof RRSIGRecord s) || s.getSigner().equals(zone))
                  .toList(),
              set.signatures().stream().filter(s -> s.getSigner().equals(zone)).toList(),
              authority,
              set.trust(),
              set.lifetime(),
              set.verdict());
    };
  }

  private static List<Record> proofFrom(Name zone, List<Record> authority) {
    List<RRSIGRecord> own =
        signaturesIn(authority).stream().filter(s -> s.getSigner().equals(zone)).toList();
    return authority.stream()
        .filter(
            record ->
                record instanceof RRSIGRecord signature
                    ? own.contains(signature)
                    : record.getType() == Type.SOA || own.stream().anyMatch(record::sameRRset))
        // dnsjava checks a wildcard against the closest encloser only if it meets the wildcard
        // last.
        .sorted(Comparator.comparing(record -> record.getName().isWild()))
        .toList();
  }
}
