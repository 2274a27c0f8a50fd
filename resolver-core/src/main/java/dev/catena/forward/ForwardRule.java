package dev.catena.forward;

import dev.catena.config.Values;
import dev.catena.name.Names;
import dev.catena.transport.stream.Endpoint;
import org.xbill.DNS.Name;

/** One value of the {@code forward} setting: a server for the names at and below a zone. */
public record ForwardRule(Name zone, Endpoint server) {
  /** Reads {@code [ZONE=]SERVER}. Without a zone, the server is for the root. */
  public static ForwardRule parse(String text) {
    int equals = text.indexOf('=');
    int scheme = text.indexOf("://");
    if (equals < 0 || (scheme >= 0 && scheme < equals)) { // A URL may hold an equals sign too.
      return new ForwardRule(Name.root, Endpoint.parse(text));
    }
    String zone = text.substring(0, equals).strip();
    if (zone.isEmpty() || zone.startsWith("*")) {
      throw Values.expected("a zone such as corp.example before the =", text);
    }
    return new ForwardRule(Names.parse(zone), Endpoint.parse(text.substring(equals + 1).strip()));
  }

  @Override
  public String toString() {
    return zone.equals(Name.root) ? server.toString() : Names.text(zone) + "=" + server;
  }
}
