package dev.catena.transport;

import dev.catena.cache.ServerHealth;
import dev.catena.lookup.Protocol;

/** The way to one server: how its queries are numbered and carried, and what it has been like. */
public interface Route {
  ServerHealth health();

  int nextId();

  /** Returns an exchange that has yet to be sent. Only a route over UDP is asked for TCP too. */
  Exchange exchange(Query query, Protocol protocol);

  /** Returns the server as a trace shows it. */
  String server();
}
