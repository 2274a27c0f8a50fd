package dev.catena.server.listen;

/** What carries a client's queries. */
public enum ClientProtocol {
  UDP,
  TCP,
  TLS,
  HTTPS,
  QUIC
}
