package dev.catena.transport;

/** What our queries ask of DNSSEC. */
public enum DnssecUse {
  NONE,
  /** Signatures and proofs are fetched where they can be, for clients that validate. */
  FOR_CLIENTS,
  /** We validate, so a response without them is of no use. */
  VALIDATING;

  /** Returns the flags of a query. A resolver is asked even for data that it would reject. */
  public QueryFlags flags(boolean recursionDesired, boolean toResolver) {
    boolean validating = this == VALIDATING;
    return new QueryFlags(recursionDesired, this != NONE, validating && toResolver, validating);
  }
}
