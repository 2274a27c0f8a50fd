package dev.catena.it.kit;

import dev.catena.server.Dispatcher;
import dev.catena.server.listen.Client;
import dev.catena.server.listen.ClientProtocol;
import dev.catena.wire.Addresses;
import java.net.InetAddress;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;

/** A client that hands octets straight to a dispatcher, and so can have any address. */
public record Caller(InetAddress address, ClientProtocol protocol, CompletableFuture<byte[]> reply)
    implements Client {

  /** Returns the reply, or nothing if the server stays silent. */
  public static Optional<byte[]> call(
      Dispatcher dispatcher, byte[] query, String from, boolean overTcp) {
    Caller caller =
        new Caller(
            Addresses.parse(from),
            overTcp ? ClientProtocol.TCP : ClientProtocol.UDP,
            new CompletableFuture<>());
    boolean later = dispatcher.dispatch(query, caller);
    return Optional.ofNullable(later ? caller.reply.join() : caller.reply.getNow(null));
  }

  @Override
  public void reply(byte[] wire) {
    if (!reply.complete(wire)) {
      throw new AssertionError("a second reply to one query");
    }
  }

  @Override
  public void replyLater(byte[] wire) {
    reply(wire);
  }
}
