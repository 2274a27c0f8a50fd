package dev.catena.lookup;

/** Where a lookup got a piece of data. */
public enum Origin {
  LOCAL_ZONE,
  CACHE,
  NETWORK;

  /** Returns the more remote of the two. */
  public Origin and(Origin other) {
    return compareTo(other) >= 0 ? this : other;
  }
}
