package dev.catena.transport;

import dev.catena.cache.ServerCache;
import dev.catena.cache.ServerHealth;
import dev.catena.lookup.Protocol;
import dev.catena.wire.Addresses;
import dev.catena.wire.Codec;
import java.net.InetSocketAddress;

/** Makes the routes to servers that are asked in clear text: over UDP, or else TCP. */
public final class Messenger {
  /** RFC 9520, section 3.1. */
  public static final int UDP_ATTEMPTS = 3;

  /** The last one is over TCP, in case it is UDP that is being lost. */
  public static final int ATTEMPTS = UDP_ATTEMPTS + 1;

  private final Codec codec;
  private final ServerCache servers;
  private final Entropy random = new Entropy();
  private final SourcePorts ports = new SourcePorts(random);
  private final Udp udp;

  public Messenger(Codec codec, ServerCache servers, Udp udp) {
    this.udp = udp;
    this.codec = codec;
    this.servers = servers;
  }

  /** Returns how a server's attempt of this number, counted from 0, begins. */
  public static Protocol protocolOf(int attempt) {
    return attempt < UDP_ATTEMPTS ? Protocol.UDP : Protocol.TCP;
  }

  public Codec codec() {
    return codec;
  }

  public Route routeTo(InetSocketAddress server) {
    ServerHealth health = servers.health(server);
    return new Route() {
      @Override
      public ServerHealth health() {
        return health;
      }

      @Override
      public int nextId() {
        return random.next();
      }

      @Override
      public Exchange exchange(Query query, Protocol protocol) {
        return protocol == Protocol.UDP
            ? udp.exchange(query, server, ports)
            : timeout -> Tcp.exchange(query, server, timeout);
      }

      @Override
      public String server() {
        return Addresses.text(server);
      }
    };
  }
}
