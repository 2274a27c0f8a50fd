package dev.catena.server.listen;

import java.net.InetAddress;
import org.xbill.DNS.EDNSOption;

/** A client whose reply to one query is padded. */
record PaddingClient(Client plain) implements Client {
  /**
   * Returns the way back for a query. A padded query gets a padded reply (RFC 7830, section 4), and
   * over QUIC every query does (RFC 9250, section 5.4). Without encryption it would hide nothing.
   */
  static Client ifDue(byte[] query, Client client) {
    boolean due =
        switch (client.protocol()) {
          case UDP, TCP -> false;
          case TLS, HTTPS -> new EncodedMessage(query).hasOption(EDNSOption.Code.PADDING);
          case QUIC -> true;
        };
    return due ? new PaddingClient(client) : client;
  }

  @Override
  public InetAddress address() {
    return plain.address();
  }

  @Override
  public ClientProtocol protocol() {
    return plain.protocol();
  }

  @Override
  public void reply(byte[] wire) {
    plain.reply(new EncodedMessage(wire).padded());
  }

  @Override
  public void replyLater(byte[] wire) {
    plain.replyLater(new EncodedMessage(wire).padded());
  }
}
