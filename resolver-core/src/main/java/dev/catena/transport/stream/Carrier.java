package dev.catena.transport.stream;

import dev.catena.transport.Query;
import java.io.IOException;
import org.xbill.DNS.Message;

/** Carries queries to one server over connections that they share. */
public interface Carrier {
  /** Sends a query and waits this many nanoseconds for its response. */
  Message carry(Query query, long timeout) throws IOException;
}
