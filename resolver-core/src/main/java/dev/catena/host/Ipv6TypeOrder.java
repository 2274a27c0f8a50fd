package dev.catena.host;

/** Which records give a host's IPv6 addresses. */
public enum Ipv6TypeOrder {
  AAAA_THEN_A6,
  A6_THEN_AAAA,
  A6_ONLY,
  AAAA_ONLY,
  /** In parallel, for the union. */
  BOTH
}
