package dev.catena.server.encrypted;

import dev.catena.config.InputException;
import dev.catena.server.listen.ClientProtocol;
import dev.catena.server.listen.Connection;
import dev.catena.server.listen.ListenAddress;
import dev.catena.server.listen.Listeners;
import dev.catena.server.listen.Receiver;
import dev.catena.server.listen.Rejection;
import dev.catena.server.listen.TcpHandler;
import dev.catena.server.listen.Transport;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.socket.SocketChannel;
import io.netty.handler.codec.quic.QuicSslContext;
import io.netty.handler.ssl.ApplicationProtocolNames;
import io.netty.handler.ssl.ApplicationProtocolNegotiationHandler;
import io.netty.handler.ssl.SslHandler;
import java.net.InetSocketAddress;
import java.time.Instant;
import java.util.Objects;

/**
 * The sockets for TLS, HTTPS and QUIC. They have event loops of their own, so that handshakes never
 * hold up plain DNS.
 */
public final class EncryptedListeners implements AutoCloseable {
  private final Receiver receiver;
  private final Listeners sockets;
  private volatile Credentials credentials;

  public EncryptedListeners(Receiver receiver, Credentials credentials) {
    this.receiver = receiver;
    this.credentials = credentials;
    this.sockets = new Listeners(receiver, Transport.best(), "catena-tls");
  }

  /** Returns the address with the port that it got, or throws an {@link InputException}. */
  public ListenAddress listen(ListenAddress wanted) {
    ClientProtocol protocol = Objects.requireNonNull(wanted.encryption());
    InetSocketAddress bound;
    if (protocol == ClientProtocol.QUIC) {
      bound =
          sockets.listenForDatagrams(
              wanted.socket(),
              new QuicSocket(receiver, () -> (QuicSslContext) credentials.context(protocol)));
    } else {
      bound =
          sockets.listenForConnections(
              wanted.socket(), (socket, connection) -> serve(socket, connection, protocol));
    }
    return new ListenAddress(protocol, bound);
  }

  /** Shows these to new connections. Those that are open go on. */
  public void use(Credentials next) {
    credentials = next;
  }

  public Instant certificateExpiry() {
    return credentials.expiry();
  }

  public void stopAccepting() {
    sockets.stopAccepting();
  }

  @Override
  public void close() {
    sockets.close();
  }

  private void serve(SocketChannel socket, Connection connection, ClientProtocol protocol) {
    SslHandler tls = credentials.context(protocol).newHandler(socket.alloc());
    var unused =
        tls.handshakeFuture()
            .addListener(
                handshake -> {
                  if (!handshake.isSuccess()) {
                    connection.count(Rejection.HANDSHAKE);
                  }
                });
    socket.pipeline().addLast(tls);
    if (protocol == ClientProtocol.TLS) {
      TcpHandler.serve(socket, connection, protocol);
    } else {
      socket.pipeline().addLast(new HttpVersionChoice(connection));
    }
  }

  private static final class HttpVersionChoice extends ApplicationProtocolNegotiationHandler {
    private final Connection connection;

    HttpVersionChoice(Connection connection) {
      super(ApplicationProtocolNames.HTTP_1_1);
      this.connection = connection;
    }

    @Override
    protected void configurePipeline(ChannelHandlerContext context, String version) {
      if (version.equals(ApplicationProtocolNames.HTTP_2)) {
        Http2Handler.serve(context.pipeline(), connection);
      } else {
        Http1Handler.serve(context.pipeline(), connection);
      }
    }

    /** Netty would log a warning for each failure, and any client can cause those. */
    @Override
    protected void handshakeFailure(ChannelHandlerContext context, Throwable cause) {
      connection.fail(cause);
    }

    @Override
    public void exceptionCaught(ChannelHandlerContext context, Throwable cause) {
      connection.fail(cause);
    }
  }
}
