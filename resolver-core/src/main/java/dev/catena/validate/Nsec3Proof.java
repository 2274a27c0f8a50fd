package dev.catena.validate;

import dev.catena.name.Names;
import java.security.NoSuchAlgorithmException;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.xbill.DNS.NSEC3Record;
import org.xbill.DNS.Name;
import org.xbill.DNS.Record;
import org.xbill.DNS.utils.base32;

/** The NSEC3 records of one proof, for the questions about them that dnsjava does not answer. */
final class Nsec3Proof {
  /** RFC 9276, appendix A: above this a proof is treated as insecure, and nothing is hashed. */
  static final int MOST_ITERATIONS = 100;

  private final List<NSEC3Record> records;

  Nsec3Proof(List<Record> authority) {
    this.records =
        authority.stream()
            .filter(NSEC3Record.class::isInstance)
            .map(NSEC3Record.class::cast)
            .filter(record -> record.getHashAlgorithm() == NSEC3Record.Digest.SHA1)
            .toList();
  }

  boolean isEmpty() {
    return records.isEmpty();
  }

  /** Returns a record whose hash is too costly to compute, if there is one. */
  Optional<NSEC3Record> tooCostly() {
    return records.stream().filter(record -> record.getIterations() > MOST_ITERATIONS).findFirst();
  }

  /** RFC 5155, section 8.2: a proof may be refused unless its records share their parameters. */
  boolean isUniform() {
    NSEC3Record first = records.getFirst();
    return records.stream()
        .allMatch(
            record ->
                record.getIterations() == first.getIterations()
                    && Arrays.equals(record.getSalt(), first.getSalt()));
  }

  /** Returns the record that stands for the name itself, if there is one. */
  @Nullable NSEC3Record matching(Name name) {
    if (records.isEmpty() || tooCostly().isPresent()) {
      return null;
    }
    String label = new base32(base32.Alphabet.BASE32HEX, false, false).toString(hash(name));
    for (NSEC3Record record : records) {
      if (record.getName().getLabelString(0).equalsIgnoreCase(label)) {
        return record;
      }
    }
    return null;
  }

  /**
   * Returns the name if a record matches it, else its next closer name (RFC 5155, section 1.3), or
   * null if no ancestor matches either. What is proved of that name holds for the full one. dnsjava
   * stops after eight hashes, too few for a name deep in a reverse zone.
   */
  @Nullable Name shortestToProve(Name name, Name zone) {
    Name below = name;
    for (Name at = name; at != null && Names.isAtOrBelow(at, zone); at = Names.parent(at)) {
      if (matching(at) != null) {
        return below;
      }
      below = at;
    }
    return null;
  }

  private byte[] hash(Name name) {
    try {
      return records.getFirst().hashName(name);
    } catch (NoSuchAlgorithmException e) {
      throw new IllegalStateException("every JDK has SHA-1", e);
    }
  }
}
