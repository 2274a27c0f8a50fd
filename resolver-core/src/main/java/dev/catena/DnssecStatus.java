package dev.catena;

import dev.catena.cache.Security;

/**
 * What DNSSEC says of a result: the weakest status of all the records that formed it, aliases
 * included. Bogus data is never a result; it fails with {@link LookupException.Reason#BOGUS}.
 */
public enum DnssecStatus {
  /** Validation is off, or the data did not come from the network. */
  UNCHECKED,
  /** Some of the data lies in a zone that is proved to be unsigned. */
  INSECURE,
  /** All of the data is validated from a trust anchor. */
  SECURE;

  static DnssecStatus of(Security security) {
    return switch (security) {
      case SECURE -> SECURE;
      case INSECURE -> INSECURE;
      case UNCHECKED, BOGUS -> UNCHECKED;
    };
  }
}
