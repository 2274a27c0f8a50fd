package dev.catena.library;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.List;
import java.util.SplittableRandom;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.xbill.DNS.DClass;
import org.xbill.DNS.Name;
import org.xbill.DNS.SRVRecord;

class SrvOrderTest {
  private static final int DRAWS = 4000;

  @ParameterizedTest
  @CsvSource({"1,3,0.25", "1,1,0.5", "0,0,0.5", "0,9,0.1", "65535,65535,0.5"})
  void priorityDecidesAndThenWeight(int weight, int other, double share) {
    SRVRecord one = record(5, weight, "one.");
    SRVRecord backup = record(6, 60_000, "backup.");
    List<SRVRecord> records = List.of(backup, one, record(5, other, "other."), record(0, 0, "."));
    SplittableRandom random = new SplittableRandom(1);
    int first = 0;
    for (int i = 0; i < DRAWS; i++) {
      List<SRVRecord> ordered = SrvOrder.of(records, random);
      assertThat(ordered).hasSize(3).endsWith(backup);
      first += ordered.getFirst().equals(one) ? 1 : 0;
    }
    assertThat((double) first / DRAWS).isCloseTo(share, within(0.03));
  }

  private static SRVRecord record(int priority, int weight, String target) {
    return new SRVRecord(
        Name.root, DClass.IN, 1, priority, weight, 1, Name.fromConstantString(target));
  }
}
