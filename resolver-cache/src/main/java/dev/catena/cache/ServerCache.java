package dev.catena.cache;

import com.github.benmanes.caffeine.cache.Ticker;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.util.List;
import org.xbill.DNS.Name;

/** The health of each server address, and the zones for which it is lame. */
public final class ServerCache {
  /** After this a server is a stranger again, so that a slow or dead one gets another chance. */
  private static final long HEALTH_SPAN = Duration.ofMinutes(15).toNanos();

  private static final long LAME_SPAN = Duration.ofMinutes(5).toNanos();

  private record Known(ServerHealth health, long until) {}

  private record Service(InetSocketAddress server, Name zone) {}

  private final Ticker ticker;
  private final Store<InetSocketAddress, Known> servers;
  private final Store<Service, Long> lame;

  ServerCache(Ticker ticker, long maxBytes) {
    this.ticker = ticker;
    servers = new Store<>("servers", maxBytes * 3 / 4, ticker, (key, known) -> 256, Known::until);
    lame =
        new Store<>(
            "lame-servers",
            maxBytes / 4,
            ticker,
            (key, until) -> 200 + Weights.of(key.zone()),
            until -> until);
  }

  public ServerHealth health(InetSocketAddress server) {
    Known known = servers.get(server);
    if (known == null) {
      known = new Known(new ServerHealth(ticker), ticker.read() + HEALTH_SPAN);
      servers.put(server, known);
    }
    return known.health();
  }

  /** Returns whether the server lately gave a useless reply for the zone. It is then tried last. */
  public boolean isLame(InetSocketAddress server, Name zone) {
    return lame.size() > 0 && lame.get(new Service(server, zone)) != null;
  }

  public void markLame(InetSocketAddress server, Name zone) {
    lame.put(new Service(server, zone), ticker.read() + LAME_SPAN);
  }

  public void clearLame(InetSocketAddress server, Name zone) {
    lame.remove(new Service(server, zone));
  }

  List<Store<?, ?>> stores() {
    return List.of(servers, lame);
  }
}
