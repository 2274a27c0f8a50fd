package dev.catena.it.library.programs;

import java.io.IOException;
import java.net.InetAddress;
import java.net.UnknownHostException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.concurrent.ConcurrentSkipListMap;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.stream.Stream;

/** Makes 10,000 lookups at once, and prints their results and the sockets that they left open. */
public final class Crowd {
  private Crowd() {}

  public static void main(String[] args) throws Exception {
    int names = Integer.parseInt(args[0]);
    System.out.println(resolve("first.crowd.test"));
    long before = sockets();
    Map<String, Integer> results = new ConcurrentSkipListMap<>();
    CountDownLatch go = new CountDownLatch(1);
    try (ExecutorService threads = Executors.newVirtualThreadPerTaskExecutor()) {
      for (int i = 0; i < 10_000; i++) {
        String name = "h" + i % names + ".crowd.test";
        var unused =
            threads.submit(
                () -> {
                  go.await();
                  return results.merge(resolve(name), 1, Integer::sum);
                });
      }
      go.countDown();
    }
    for (int waits = 0; sockets() > before && waits < 300; waits++) {
      Thread.sleep(100);
    }
    System.out.println(results + " sockets=" + Math.max(0, sockets() - before));
  }

  private static String resolve(String name) {
    try {
      return InetAddress.getAllByName(name)[0].getHostAddress();
    } catch (UnknownHostException e) {
      return e.getMessage().replaceAll("h[0-9]+", "h");
    }
  }

  private static long sockets() throws IOException {
    try (Stream<Path> descriptors = Files.list(Path.of("/proc/self/fd"))) {
      return descriptors.filter(Crowd::isSocket).count();
    }
  }

  private static boolean isSocket(Path descriptor) {
    try {
      return Files.readSymbolicLink(descriptor).toString().startsWith("socket:");
    } catch (IOException closedMeanwhile) {
      return false;
    }
  }
}
