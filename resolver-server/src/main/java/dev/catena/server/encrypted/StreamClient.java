package dev.catena.server.encrypted;

import dev.catena.server.listen.Client;
import dev.catena.server.listen.ClientProtocol;
import dev.catena.server.listen.Connection;
import java.net.InetAddress;
import java.util.function.Consumer;

/**
 * The way back for one query of HTTPS or QUIC.
 *
 * @param write queues the reply, on the connection's event loop
 * @param flush sends what is queued, when no read is under way whose end would do that
 */
record StreamClient(
    Connection connection, ClientProtocol protocol, Consumer<byte[]> write, Runnable flush)
    implements Client {

  @Override
  public InetAddress address() {
    return connection.address();
  }

  @Override
  public void reply(byte[] wire) {
    write.accept(wire);
  }

  @Override
  public void replyLater(byte[] wire) {
    connection.resume(
        () -> {
          write.accept(wire);
          flush.run();
        });
  }
}
