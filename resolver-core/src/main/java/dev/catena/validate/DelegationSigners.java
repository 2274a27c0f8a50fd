package dev.catena.validate;

import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.xbill.DNS.DClass;
import org.xbill.DNS.DNSKEYRecord;
import org.xbill.DNS.DNSSEC;
import org.xbill.DNS.DSRecord;
import org.xbill.DNS.Record;

/**
 * The DS records by which a zone's keys are known: those of a trust anchor, or of a parent.
 *
 * @param records only those that we can use, which may be none
 */
record DelegationSigners(List<DSRecord> records) {
  /** Keeps what we support. RFC 4509, section 3: SHA-1 digests are ignored beside stronger ones. */
  static DelegationSigners of(List<? extends Record> records) {
    List<DSRecord> usable =
        records.stream().map(DSRecord.class::cast).filter(DelegationSigners::isSupported).toList();
    List<DSRecord> strong =
        usable.stream().filter(ds -> ds.getDigestID() != DNSSEC.Digest.SHA1).toList();
    return new DelegationSigners(strong.isEmpty() ? usable : strong);
  }

  static DSRecord digestOf(DNSKEYRecord key) {
    return new DSRecord(key.getName(), DClass.IN, 0, DNSSEC.Digest.SHA256, key);
  }

  static boolean isSupported(DSRecord ds) {
    return SignatureAlgorithm.of(ds.getAlgorithm()) != null
        && switch (ds.getDigestID()) {
          case DNSSEC.Digest.SHA1, DNSSEC.Digest.SHA256, DNSSEC.Digest.SHA384 -> true;
          default -> false;
        };
  }

  /** Returns whether one of the records is this key's. The key is hashed once for each digest. */
  boolean names(DNSKEYRecord key) {
    Map<Integer, DSRecord> digests = new HashMap<>();
    for (DSRecord ds : records) {
      if (ds.getFootprint() == key.getFootprint() && ds.getAlgorithm() == key.getAlgorithm()) {
        DSRecord own =
            digests.computeIfAbsent(
                ds.getDigestID(), id -> new DSRecord(key.getName(), DClass.IN, 0, id, key));
        if (Arrays.equals(own.getDigest(), ds.getDigest())) {
          return true;
        }
      }
    }
    return false;
  }
}
