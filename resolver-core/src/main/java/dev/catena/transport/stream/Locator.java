package dev.catena.transport.stream;

import dev.catena.name.Names;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.UnknownHostException;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import org.xbill.DNS.Name;

/**
 * Finds the addresses of a resolver's upstreams. One that has only a name is looked up by the JVM,
 * whose question comes back to us if we are this host's resolver. No such upstream may be given
 * that question, or it would wait for itself, or two for each other.
 */
public final class Locator {
  private final List<String> sought = new CopyOnWriteArrayList<>();
  private final Map<Endpoint, InetAddress> failed = new ConcurrentHashMap<>();

  /** Returns whether this is an upstream's name, searched or not, that is now being looked up. */
  public boolean isSeeking(Name name) {
    for (String host : sought) {
      if (Names.text(name).toLowerCase(Locale.ROOT).startsWith(host + ".")) {
        return true;
      }
    }
    return false;
  }

  InetSocketAddress find(Endpoint server) throws UnknownHostException {
    InetSocketAddress given = server.socket();
    if (given != null) {
      return given;
    }
    sought.add(server.identity());
    try {
      List<InetAddress> all = List.of(InetAddress.getAllByName(server.identity()));
      InetAddress last = failed.get(server);
      int next = last == null ? 0 : (all.indexOf(last) + 1) % all.size();
      return new InetSocketAddress(all.get(next), server.port());
    } catch (UnknownHostException e) {
      throw new UnknownHostException(advice(server));
    } finally {
      sought.remove(server.identity());
    }
  }

  /** Makes {@link #find} give the name's next address. */
  void passOver(Endpoint server, InetSocketAddress unreachable) {
    failed.put(server, unreachable.getAddress());
  }

  /** Returns what to tell the user when the server's name cannot be looked up. */
  public static String advice(Endpoint server) {
    return "its address is not known; write the server as ADDRESS#" + server.identity();
  }
}
