package dev.catena.lookup;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowableOfType;

import dev.catena.lookup.LookupFailure.Reason;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

class CoalescerTest {
  private final Coalescer<String, String> coalescer = new Coalescer<>();
  private final ExecutorService threads = Executors.newVirtualThreadPerTaskExecutor();

  @AfterEach
  void stop() {
    threads.shutdownNow();
  }

  @Test
  void lookupsThatNeedEachOtherFailAsCircularAndDoNotDeadlock() throws Exception {
    CountDownLatch bothLeading = new CountDownLatch(2);
    Future<Completion<String>> one = start("a", own -> needs("b", "a", bothLeading, own));
    Future<Completion<String>> other = start("b", own -> needs("a", "b", bothLeading, own));

    for (Future<Completion<String>> each : List.of(one, other)) {
      assertThat(catchThrowableOfType(LookupFailure.class, each.get()::get).reason())
          .isEqualTo(Reason.CIRCULAR);
    }
  }

  @Test
  void aWaiterTakesOverFromACancelledLeader() throws Exception {
    CountDownLatch leading = new CountDownLatch(1);
    Future<Completion<String>> leader =
        start(
            "a",
            own -> {
              leading.countDown();
              await(new CountDownLatch(1));
              return "never";
            });
    leading.await();
    Future<Completion<String>> waiter = start("a", own -> "taken over");

    leader.cancel(true);

    assertThat(waiter.get().get()).isEqualTo("taken over");
  }

  @Test
  void aCrashedLeaderLeavesNothingBehind() throws Exception {
    Task<String> crash =
        own -> {
          throw new IllegalStateException();
        };
    assertThatThrownBy(() -> coalescer.run("a", context(), crash))
        .isInstanceOf(IllegalStateException.class);

    assertThat(coalescer.run("a", context(), own -> "again")).isEqualTo("again");
  }

  private String needs(String other, String self, CountDownLatch latch, LookupContext context)
      throws LookupFailure {
    latch.countDown();
    await(latch);
    return coalescer.run(other, context, inner -> needs(self, other, latch, inner));
  }

  private Future<Completion<String>> start(String key, Task<String> task) {
    return threads.submit(() -> Completion.of(own -> coalescer.run(key, own, task), context()));
  }

  private static void await(CountDownLatch latch) throws LookupFailure {
    try {
      latch.await();
    } catch (InterruptedException e) {
      throw LookupFailure.interrupted();
    }
  }

  private static LookupContext context() {
    Limits limits = new Limits(Duration.ofMinutes(1), 200, 16, 16, 1024, 5, 256);
    return LookupContext.begin(limits, new Statistics(), null);
  }
}
