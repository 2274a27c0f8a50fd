package dev.catena.server.encrypted;

import dev.catena.server.listen.Client;
import dev.catena.server.listen.ClientProtocol;
import dev.catena.server.listen.Connection;
import java.net.InetAddress;
import java.util.function.Consumer;

/**
 * The way back for one query of HTTPS or QUIC.
 *
 * @param send sends the reply, on the connection's event loop
 */
record StreamClient(Connection connection, ClientProtocol protocol, Consumer<byte[]> send)
    implements Client {

  @Override
  public InetAddress address() {
    return connection.address();
  }

  @Override
  public void reply(byte[] wire) {
    send.accept(wire);
  }

  @Override
  public void replyLater(byte[] wire) {
    connection.resume(() -> reply(wire));
  }
}
