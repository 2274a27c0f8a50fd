package dev.catena.server.encrypted;

import dev.catena.server.listen.Connection;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufUtil;
import java.io.ByteArrayOutputStream;

/** The octets of a query as they arrive on a stream, counted against their connection. */
final class PartialQuery {
  private final Connection connection;
  private ByteArrayOutputStream octets = new ByteArrayOutputStream(0);

  PartialQuery(Connection connection) {
    this.connection = connection;
  }

  int size() {
    return octets.size();
  }

  void add(ByteBuf more) {
    connection.hold(more.readableBytes());
    octets.writeBytes(ByteBufUtil.getBytes(more));
  }

  /** Returns what has arrived, and holds it no longer. */
  byte[] take() {
    byte[] all = octets.toByteArray();
    octets = new ByteArrayOutputStream(0);
    connection.hold(-all.length);
    return all;
  }
}
