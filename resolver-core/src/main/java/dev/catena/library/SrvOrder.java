package dev.catena.library;

import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.random.RandomGenerator;
import org.xbill.DNS.Name;
import org.xbill.DNS.SRVRecord;

/** The order in which to try a service's targets (RFC 2782, "Usage rules"). */
public final class SrvOrder {
  private SrvOrder() {}

  /**
   * Orders by priority, and within one by lots drawn in proportion to weight. The target "." says
   * that there is no service, and is left out.
   */
  public static List<SRVRecord> of(List<SRVRecord> records, RandomGenerator random) {
    List<SRVRecord> left = new ArrayList<>(records);
    left.removeIf(record -> record.getTarget().equals(Name.root));
    Collections.shuffle(left, random);
    left.sort(
        Comparator.comparingInt(SRVRecord::getPriority).thenComparing(srv -> srv.getWeight() > 0));
    List<SRVRecord> ordered = new ArrayList<>();
    while (!left.isEmpty()) {
      ordered.add(left.remove(draw(left, random)));
    }
    return ordered;
  }

  private static int draw(List<SRVRecord> left, RandomGenerator random) {
    SRVRecord first = left.getFirst();
    long total =
        left.stream()
            .takeWhile(record -> record.getPriority() == first.getPriority())
            .mapToLong(SRVRecord::getWeight)
            .sum();
    // The lot 0 is the small chance of a record without weight. With none, it would skew the rest.
    long lot = random.nextLong(first.getWeight() == 0 ? 0 : 1, total + 1);
    int index = 0;
    for (long sum = first.getWeight(); sum < lot; sum += left.get(index).getWeight()) {
      index++;
    }
    return index;
  }
}
