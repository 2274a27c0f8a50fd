package dev.catena.it.soak;

import static org.assertj.core.api.Assertions.assertThat;

import dev.catena.it.kit.Command;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** What a JVM on Linux holds. The heap is what is left after a full collection. */
record Footprint(long heapBytes, long threads, long descriptors) {
  private static final Pattern TOTAL = Pattern.compile("(?m)^Total +\\d+ +(\\d+)");

  static Footprint of(Process jvm) throws IOException {
    String pid = Long.toString(jvm.pid());
    // First, since the collection's pause makes a queue of queries and so a burst of sockets.
    long threads = count(Path.of("/proc", pid, "task"));
    long descriptors = count(Path.of("/proc", pid, "fd"));
    Path jcmd = Path.of(System.getProperty("java.home"), "bin", "jcmd");
    Command.Output histogram = Command.run(jcmd.toString(), pid, "GC.class_histogram");
    Matcher total = TOTAL.matcher(histogram.out());
    assertThat(total.find()).as("a heap histogram in %s", histogram).isTrue();
    return new Footprint(Long.parseLong(total.group(1)), threads, descriptors);
  }

  /**
   * Returns the lesser of each figure. A leak raises the floor; a burst does not, nor the dead
   * space that the serial collector leaves in three full collections out of four.
   */
  Footprint least(Footprint other) {
    return new Footprint(
        Math.min(heapBytes, other.heapBytes),
        Math.min(threads, other.threads),
        Math.min(descriptors, other.descriptors));
  }

  @Override
  public String toString() {
    return "%.1f MB of heap, %d threads, %d descriptors"
        .formatted(heapBytes / 1048576.0, threads, descriptors);
  }

  private static long count(Path folder) throws IOException {
    try (Stream<Path> entries = Files.list(folder)) {
      return entries.count();
    }
  }
}
