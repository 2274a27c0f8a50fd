package dev.catena.transport;

import dev.catena.wire.Names;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.UnknownHostException;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.atomic.AtomicInteger;
import org.jspecify.annotations.Nullable;
import org.xbill.DNS.Name;

/**
 * Finds an endpoint's address. One that has only a name is looked up by the JVM, whose question may
 * come back to us if we are this host's resolver; {@link #isSeeking} tells such a question.
 */
public final class Locator {
  private final Endpoint server;
  private final AtomicInteger seekers = new AtomicInteger();
  private volatile @Nullable InetAddress failed;

  public Locator(Endpoint server) {
    this.server = server;
  }

  /** Returns whether the server's name is being looked up, and this is it, searched or not. */
  public boolean isSeeking(Name name) {
    return seekers.get() > 0
        && (Names.text(name).toLowerCase(Locale.ROOT) + ".").startsWith(server.identity() + ".");
  }

  InetSocketAddress find() throws UnknownHostException {
    InetSocketAddress given = server.socket();
    if (given != null) {
      return given;
    }
    seekers.incrementAndGet();
    try {
      List<InetAddress> all = List.of(InetAddress.getAllByName(server.identity()));
      InetAddress last = failed;
      int next = last == null ? 0 : (all.indexOf(last) + 1) % all.size();
      return new InetSocketAddress(all.get(next), server.port());
    } catch (UnknownHostException e) {
      throw new UnknownHostException(advice());
    } finally {
      seekers.decrementAndGet();
    }
  }

  /** Makes {@link #find} give the name's next address. */
  void passOver(InetSocketAddress unreachable) {
    failed = unreachable.getAddress();
  }

  /** Returns what to tell the user when the name cannot be looked up. */
  public String advice() {
    return "its address is not known; write the server as ADDRESS#" + server.identity();
  }
}
