package dev.catena;

/** Which records give a host's IPv6 addresses. */
public enum Ipv6Order {
  /** AAAA records, or A6 chains if there are none. This is the default. */
  AAAA_THEN_A6,
  /** A6 chains, or AAAA records if no chain gives an address. */
  A6_THEN_AAAA,
  /** A6 chains alone. */
  A6_ONLY,
  /** AAAA records alone: no A6 question is ever asked about a host. */
  AAAA_ONLY,
  /** The union of the two, asked for in parallel. */
  BOTH
}
