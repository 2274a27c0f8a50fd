package dev.catena.transport.stream;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.net.ConnectException;
import java.net.http.HttpClient;
import java.net.http.HttpHeaders;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.Executor;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import org.xbill.DNS.WireParseException;

/**
 * One HTTP client, which over HTTP/2 is one connection. The JDK fails a request beyond the server's
 * limit on streams, and cannot drop one dead connection, so {@link Https} keeps a few of these.
 */
final class HttpsLane {
  /** A whole response. */
  @SuppressWarnings("ArrayRecordComponent") // It is handed over, and never compared.
  record Posted(int status, HttpHeaders headers, byte[] body) {}

  /** Safely below the 100 streams that RFC 9113, section 6.5.2, asks servers to allow. */
  private static final int MOST_IN_FLIGHT = 80;

  /** Until one connection stands the JDK opens another for each request, so a burst is held. */
  private static final int MOST_PIONEERS = 3;

  private static final Duration LONGEST_HOLD = Duration.ofSeconds(5);
  private static final Duration SET_UP = Duration.ofSeconds(10);
  private static final int LARGEST_BODY = 65_535;

  private final HttpClient client;
  private final Stall stall = new Stall();
  private final AtomicInteger inFlight = new AtomicInteger();
  private final CountDownLatch tried = new CountDownLatch(1);
  private final CountDownLatch retired = new CountDownLatch(1);

  /** Creates a lane, which closes when the executor's threads are interrupted. */
  HttpsLane(Endpoint server, Certificates certificates, Executor threads) throws IOException {
    client =
        HttpClient.newBuilder()
            .sslContext(certificates.context(server))
            .sslParameters(certificates.parameters(server))
            .followRedirects(HttpClient.Redirect.NEVER)
            .proxy(HttpClient.Builder.NO_PROXY)
            .connectTimeout(SET_UP)
            .build();
    try {
      threads.execute(this::closeInTime);
    } catch (RejectedExecutionException e) {
      client.shutdownNow();
      throw new IOException("the resolver is closed", e);
    }
  }

  /** Takes a place for one {@link #post}, if there is one. Callers must take turns. */
  boolean reserve() {
    if (inFlight.get() >= MOST_IN_FLIGHT) {
      return false;
    }
    inFlight.incrementAndGet();
    return true;
  }

  /** Returns whether the lane has stalled. If so it closes once its requests have ended. */
  boolean retireIfStalled() {
    if (stall.isStalled()) {
      retired.countDown();
    }
    return retired.getCount() == 0;
  }

  boolean hasEverReplied() {
    return stall.hasEverHeard();
  }

  Posted post(HttpRequest request, long deadline) throws IOException {
    try {
      if (inFlight.get() > MOST_PIONEERS) {
        long hold = Math.min(LONGEST_HOLD.toNanos(), deadline - System.nanoTime());
        var unused = tried.await(hold, TimeUnit.NANOSECONDS);
      }
      stall.asked();
      Posted response = exchange(request, deadline);
      stall.heard();
      return response;
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new InterruptedIOException("abandoned");
    } catch (ConnectException e) {
      throw new IOException("cannot connect", e);
    } catch (IOException e) {
      throw Certificates.explain(e);
    } finally {
      inFlight.decrementAndGet();
    }
  }

  /** A request's own timeout ends with the headers, and would let the body trickle for ever. */
  private Posted exchange(HttpRequest request, long deadline) throws IOException {
    ByteArrayOutputStream body = new ByteArrayOutputStream();
    CompletableFuture<Posted> outcome = new CompletableFuture<>();
    CompletableFuture<HttpResponse<Void>> sending =
        client.sendAsync(
            request,
            HttpResponse.BodyHandlers.ofByteArrayConsumer(
                part -> part.ifPresent(octets -> append(octets, body, outcome))));
    var unused =
        sending.whenComplete(
            (response, failure) -> {
              tried.countDown();
              if (failure != null) {
                outcome.completeExceptionally(failure);
              } else {
                outcome.complete(
                    new Posted(response.statusCode(), response.headers(), body.toByteArray()));
              }
            });
    try {
      return Connection.await(outcome, deadline);
    } finally {
      sending.cancel(true);
    }
  }

  private static void append(
      byte[] part, ByteArrayOutputStream body, CompletableFuture<?> outcome) {
    if (body.size() + part.length > LARGEST_BODY) {
      outcome.completeExceptionally(new WireParseException("too long for a DNS message"));
    } else {
      body.writeBytes(part);
    }
  }

  private void closeInTime() {
    try {
      retired.await();
      client.shutdown();
      client.awaitTermination(SET_UP);
    } catch (InterruptedException closing) {
      Thread.currentThread().interrupt();
    } finally {
      client.shutdownNow();
    }
  }
}
