package dev.catena.it.fault;

import dev.catena.it.kit.Request;
import java.io.IOException;
import java.net.DatagramPacket;
import java.net.DatagramSocket;
import java.net.InetSocketAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.util.Arrays;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import org.xbill.DNS.Message;

/** A server that sends clients to TCP, and there keeps an endless reply coming octet by octet. */
final class Trickler implements AutoCloseable {
  private final DatagramSocket udp;
  private final ServerSocket tcp;
  private final ExecutorService threads = Executors.newVirtualThreadPerTaskExecutor();

  Trickler(InetSocketAddress address) throws IOException {
    udp = new DatagramSocket(address);
    tcp = new ServerSocket(address.getPort(), 512, address.getAddress());
    var unusedUdp = threads.submit(this::truncate);
    var unusedTcp = threads.submit(this::accept);
  }

  @Override
  public void close() throws IOException {
    udp.close();
    tcp.close();
    threads.shutdownNow();
    threads.close();
  }

  private Void truncate() throws IOException {
    while (true) {
      DatagramPacket packet = new DatagramPacket(new byte[512], 512);
      udp.receive(packet);
      Message query = new Message(Arrays.copyOf(packet.getData(), packet.getLength()));
      packet.setData(Fault.truncated(new Request(null, null, false, query, null)).toWire());
      udp.send(packet);
    }
  }

  private Void accept() throws IOException {
    while (true) {
      Socket socket = tcp.accept();
      var unused = threads.submit(() -> trickle(socket));
    }
  }

  private static Void trickle(Socket socket) throws IOException, InterruptedException {
    try (socket) {
      while (true) {
        socket.getOutputStream().write(0xff);
        Thread.sleep(100);
      }
    }
  }
}
