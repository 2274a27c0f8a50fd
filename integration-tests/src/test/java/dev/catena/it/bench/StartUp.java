package dev.catena.it.bench;

import dev.catena.it.kit.Project;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/** The whole process of a lookup, launcher included, beside an empty program on the same Java. */
final class StartUp {
  static final String JAVA = Path.of(System.getProperty("java.home"), "bin", "java").toString();

  /** The empty program. */
  public static final class Empty {
    private Empty() {}

    public static void main(String[] args) {}
  }

  private StartUp() {}

  static void measure(Lab lab, Scorecard card) throws IOException, InterruptedException {
    String classes = Project.ROOT.resolve("integration-tests/target/test-classes").toString();
    String zones = Project.ROOT.resolve("examples/multihomed").toString();
    List<String> empty = List.of(JAVA, "-cp", classes, Empty.class.getName());
    List<String> lookup =
        List.of(Project.LAUNCHER.toString(), "lookup", "n.x.example", "--zone-dir", zones);
    List<Double> emptyTimes = new ArrayList<>();
    List<Double> lookupTimes = new ArrayList<>();
    lab.run(lookup);
    for (int run = 0; run < Math.max(3, lab.scaled(40)); run++) {
      emptyTimes.add(millis(lab, empty));
      lookupTimes.add(millis(lab, lookup));
    }
    Scorecard.line("%n%-12s %8s %8s", "startup", "p50 ms", "p99 ms");
    print("empty", emptyTimes);
    print("lookup", lookupTimes);
    card.atMost(
        "Lookup on the bundled example / an empty Java program",
        Scorecard.median(lookupTimes) / Scorecard.median(emptyTimes),
        4);
  }

  private static void print(String label, List<Double> times) {
    Scorecard.line(
        "%-12s %8.0f %8.0f", label, Scorecard.median(times), Scorecard.percentile(times, 0.99));
  }

  private static double millis(Lab lab, List<String> command)
      throws IOException, InterruptedException {
    long start = System.nanoTime();
    lab.run(command);
    return (System.nanoTime() - start) / 1e6;
  }
}
