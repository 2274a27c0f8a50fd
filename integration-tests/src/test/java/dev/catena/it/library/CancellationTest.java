package dev.catena.it.library;

import static dev.catena.it.library.Site.failureOf;
import static dev.catena.it.library.Site.texts;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.catena.Catena;
import dev.catena.Host;
import dev.catena.LookupException;
import dev.catena.LookupException.Reason;
import dev.catena.it.kit.Eventually;
import dev.catena.it.kit.FakeServer;
import dev.catena.wire.Addresses;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import java.net.SocketTimeoutException;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.FutureTask;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.xbill.DNS.DClass;
import org.xbill.DNS.Message;
import org.xbill.DNS.Name;
import org.xbill.DNS.Record;
import org.xbill.DNS.Resolver;
import org.xbill.DNS.Type;

/** Ending a wait. The server holds its replies, so whatever returns first did not wait for one. */
class CancellationTest {
  private static final String NAME = "slow.test.";

  private final CountDownLatch asked = new CountDownLatch(1);
  private final CountDownLatch release = new CountDownLatch(1);
  private final SiteDns dns = new SiteDns("slow.test 300 A 127.1.0.1");
  private final MeterRegistry registry = new SimpleMeterRegistry();
  private final FakeServer server =
      FakeServer.start(
          request -> {
            asked.countDown();
            release.await();
            dns.handle(request);
          });
  private Catena catena = over("");

  @AfterEach
  void stop() {
    catena.close();
    server.close();
  }

  @ParameterizedTest
  @CsvSource({"true,''", "false,''", "false,tcp://"})
  void anInterruptEndsOnlyThatThreadsWait(boolean virtual, String scheme) throws Exception {
    catena.close();
    catena = over(scheme);
    FutureTask<Boolean> first =
        new FutureTask<>(
            () ->
                failureOf(() -> catena.addresses(NAME)).reason() == Reason.CANCELLED
                    && Thread.currentThread().isInterrupted());
    Thread thread = (virtual ? Thread.ofVirtual() : Thread.ofPlatform()).start(first);
    asked.await();
    CompletableFuture<Host> other = catena.addressesAsync(NAME);

    thread.interrupt();
    assertThat(first.get()).isTrue();
    release.countDown();
    assertThat(texts(other.get())).containsExactly("127.1.0.1");
  }

  @Test
  void cancellingStopsTheWorkAndSparesOtherWaiters() throws Exception {
    CompletableFuture<?> first = catena.recordsAsync(NAME, Type.A);
    asked.await();
    CompletableFuture<Host> other = catena.addressesAsync(NAME);

    first.cancel(false);
    Eventually.holds(
        "the lookup has ended",
        () ->
            registry
                    .get("catena.lookups")
                    .tags("kind", "records", "outcome", "cancelled")
                    .functionTimer()
                    .count()
                == 1);
    release.countDown();
    assertThat(texts(other.get())).containsExactly("127.1.0.1");
  }

  @Test
  void aCallersStagesRunUninterrupted() throws Exception {
    CompletableFuture<Boolean> interrupted =
        catena.addressesAsync(NAME).thenApply(host -> Thread.currentThread().isInterrupted());
    release.countDown();
    assertThat(interrupted.get()).isFalse();
  }

  @Test
  void closingEndsEveryWait() throws Exception {
    FutureTask<LookupException> blocking =
        new FutureTask<>(() -> failureOf(() -> catena.addresses(NAME)));
    Thread.ofPlatform().start(blocking);
    asked.await();
    CompletableFuture<Host> async = catena.addressesAsync(NAME);

    catena.close();
    assertThat(blocking.get().reason()).isEqualTo(Reason.CANCELLED);
    assertThatThrownBy(async::get)
        .cause()
        .isInstanceOfSatisfying(
            LookupException.class, e -> assertThat(e.reason()).isEqualTo(Reason.CANCELLED));
  }

  @Test
  void theDnsjavaViewKeepsItsOwnTimeout() throws Exception {
    Resolver resolver = catena.asDnsjavaResolver();
    resolver.setTimeout(Duration.ofMillis(50));
    Message query = Message.newQuery(Record.newRecord(Name.fromString(NAME), Type.A, DClass.IN));
    assertThatThrownBy(() -> resolver.send(query)).isInstanceOf(SocketTimeoutException.class);
  }

  private Catena over(String scheme) {
    return Catena.builder()
        .system(false)
        .forward(scheme + Addresses.text(server.address()))
        .timeout(Duration.ofMinutes(10))
        .meterRegistry(registry)
        .build();
  }
}
