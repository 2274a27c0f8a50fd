package dev.catena.cache;

/** What DNSSEC says of data (RFC 4035, section 4.3), weakest first. */
public enum Security {
  BOGUS,
  /** Validation is off, the client disabled it, or there is nothing that it could check. */
  UNCHECKED,
  INSECURE,
  SECURE;

  /** Returns the weaker: what is formed from two pieces of data is no better than either. */
  public Security and(Security other) {
    return compareTo(other) <= 0 ? this : other;
  }
}
