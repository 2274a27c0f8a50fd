package dev.catena.host;

/** Which addresses of a host are wanted. */
public enum Family {
  IPV4,
  IPV6,
  BOTH
}
