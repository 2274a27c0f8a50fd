package dev.catena.source;

/** Who sent a reply, which decides how it is read. */
public enum Sender {
  /** A server asked, without recursion, as an authority for the zone. */
  AUTHORITY,
  /** A resolver asked to recurse. */
  RESOLVER,
  /** One of our own zones. */
  LOCAL_ZONE
}
