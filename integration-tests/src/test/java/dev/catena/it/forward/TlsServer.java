package dev.catena.it.forward;

import dev.catena.it.kit.Numbered;
import dev.catena.it.kit.Request;
import io.netty.pkitesting.X509Bundle;
import java.io.DataInputStream;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.atomic.AtomicInteger;
import javax.net.ssl.SSLContext;
import org.xbill.DNS.Message;

/** Answers for the numbered hosts over TLS, and counts its connections. */
final class TlsServer implements AutoCloseable {
  final AtomicInteger accepted = new AtomicInteger();
  final AtomicInteger ended = new AtomicInteger();
  final List<Integer> queryLengths = new CopyOnWriteArrayList<>();

  private final ServerSocket listener;
  private final int repliesPerConnection;
  private final ExecutorService threads = Executors.newVirtualThreadPerTaskExecutor();

  TlsServer(X509Bundle certificate, int repliesPerConnection) throws Exception {
    SSLContext context = SSLContext.getInstance("TLS");
    context.init(certificate.toKeyManagerFactory().getKeyManagers(), null, null);
    this.listener =
        context
            .getServerSocketFactory()
            .createServerSocket(0, 50, InetAddress.getLoopbackAddress());
    this.repliesPerConnection = repliesPerConnection;
    threads.execute(this::accept);
  }

  int port() {
    return listener.getLocalPort();
  }

  @Override
  public void close() throws IOException {
    listener.close();
    threads.shutdownNow();
  }

  private void accept() {
    try {
      while (true) {
        Socket socket = listener.accept();
        accepted.incrementAndGet();
        threads.execute(() -> converse(socket));
      }
    } catch (IOException closed) {
      // The test is over.
    }
  }

  private void converse(Socket socket) {
    try (socket) {
      socket.setTcpNoDelay(true);
      DataInputStream in = new DataInputStream(socket.getInputStream());
      for (int i = 0; i < repliesPerConnection; i++) {
        byte[] query = in.readNBytes(in.readUnsignedShort());
        queryLengths.add(query.length);
        byte[] reply =
            Numbered.reply(new Request(null, null, true, new Message(query), null)).toWire();
        ByteBuffer frame = ByteBuffer.allocate(2 + reply.length).putChar((char) reply.length);
        socket.getOutputStream().write(frame.put(reply).array());
      }
    } catch (IOException gone) {
      // The client has hung up, or refused the certificate.
    } finally {
      ended.incrementAndGet();
    }
  }
}
