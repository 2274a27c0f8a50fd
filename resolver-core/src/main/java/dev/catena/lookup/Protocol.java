package dev.catena.lookup;

/** How a query travels. */
public enum Protocol {
  UDP,
  TCP,
  TLS,
  HTTPS
}
