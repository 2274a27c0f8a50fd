package dev.catena.transport;

import dev.catena.wire.Escapes;
import dev.catena.wire.Records;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.net.ConnectException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.Executor;
import java.util.concurrent.Future;
import java.util.concurrent.RejectedExecutionException;
import org.jspecify.annotations.Nullable;
import org.xbill.DNS.Message;
import org.xbill.DNS.Record;
import org.xbill.DNS.Section;
import org.xbill.DNS.Type;
import org.xbill.DNS.WireParseException;

/** Queries to one server as POST requests (RFC 8484), over HTTP/2 if it offers that. */
public final class Https implements Messenger.Carrier {
  private static final String MEDIA_TYPE = "application/dns-message";
  private static final int LARGEST_REPLY = 65_535;
  private static final Duration SET_UP = Duration.ofSeconds(10);

  /** A client with its connections. They cannot be closed singly, so a stall replaces them all. */
  private record Session(HttpClient client, Stall stall, CountDownLatch retired) {}

  private final Endpoint server;
  private final URI uri;
  private final Locator locator;
  private final Certificates certificates;
  private final Executor threads;
  private @Nullable Session current;

  /** Creates a carrier, which connects when first used. Interrupting the threads closes it. */
  public Https(Endpoint server, Locator locator, Certificates certificates, Executor threads) {
    this.server = server;
    this.uri = URI.create(server.location());
    this.locator = locator;
    this.certificates = certificates;
    this.threads = threads;
  }

  @Override
  public Message carry(Query query, long timeout) throws IOException {
    long deadline = System.nanoTime() + timeout;
    ByteArrayOutputStream body = new ByteArrayOutputStream();
    HttpResponse<Void> response = post(Padding.of(query), body, deadline);
    if (response.statusCode() / 100 != 2) {
      throw new IOException("HTTP status " + response.statusCode());
    }
    String type = response.headers().firstValue("Content-Type").orElse("");
    if (!type.replaceFirst(";.*", "").strip().equalsIgnoreCase(MEDIA_TYPE)) {
      throw new IOException("content of type " + Escapes.quote(type) + ", not " + MEDIA_TYPE);
    }
    Message reply = query.match(body.toByteArray());
    if (reply == null) {
      throw new WireParseException("not a reply to the question");
    }
    response
        .headers()
        .firstValue("Age")
        .filter(age -> age.matches("\\d{1,18}"))
        .ifPresent(age -> age(reply, Long.parseLong(age)));
    return reply;
  }

  private HttpResponse<Void> post(byte[] message, ByteArrayOutputStream body, long deadline)
      throws IOException {
    HttpRequest request =
        HttpRequest.newBuilder(uri)
            .header("Content-Type", MEDIA_TYPE)
            .header("Accept", MEDIA_TYPE)
            .header("User-Agent", "catena")
            .POST(HttpRequest.BodyPublishers.ofByteArray(message))
            .build();
    // The client would look the name up where the locator cannot see it. Now the JVM has it cached.
    locator.find();
    Session session = session();
    session.stall().asked();
    CompletableFuture<HttpResponse<Void>> outcome = new CompletableFuture<>();
    CompletableFuture<HttpResponse<Void>> sending =
        session
            .client()
            .sendAsync(
                request,
                HttpResponse.BodyHandlers.ofByteArrayConsumer(
                    part -> part.ifPresent(octets -> append(octets, body, outcome))));
    Future<?> unused =
        sending.whenComplete(
            (response, failure) -> {
              if (failure == null) {
                outcome.complete(response);
              } else {
                outcome.completeExceptionally(failure);
              }
            });
    try {
      HttpResponse<Void> response = Connection.await(outcome, deadline);
      session.stall().heard();
      return response;
    } catch (ConnectException e) {
      throw new IOException("cannot connect", e);
    } catch (IOException e) {
      throw Certificates.explain(e);
    } finally {
      sending.cancel(true);
    }
  }

  private static void append(byte[] part, ByteArrayOutputStream body, CompletableFuture<?> outcome) {
    if (body.size() + part.length > LARGEST_REPLY) {
      outcome.completeExceptionally(new WireParseException("too long for a DNS message"));
    } else {
      body.writeBytes(part);
    }
  }

  /** RFC 8484, section 5.1: time spent in an HTTP cache counts against the TTLs. */
  private static void age(Message reply, long seconds) {
    for (int section = Section.ANSWER; section <= Section.ADDITIONAL; section++) {
      List<Record> records = List.copyOf(reply.getSection(section));
      reply.removeAllRecords(section);
      for (Record record : records) {
        long left = Math.max(0, record.getTTL() - seconds);
        reply.addRecord(
            record.getType() == Type.OPT ? record : Records.withTtl(record, left), section);
      }
    }
  }

  private synchronized Session session() throws IOException {
    if (current == null || current.stall().isStalled()) {
      if (current != null) {
        current.retired().countDown();
      }
      current = open();
    }
    return current;
  }

  private Session open() throws IOException {
    HttpClient client =
        HttpClient.newBuilder()
            .sslContext(certificates.context())
            .sslParameters(certificates.parameters(server))
            .followRedirects(HttpClient.Redirect.NEVER)
            .proxy(HttpClient.Builder.NO_PROXY)
            .connectTimeout(SET_UP)
            .build();
    Session session = new Session(client, new Stall(), new CountDownLatch(1));
    try {
      threads.execute(() -> closeInTime(session));
    } catch (RejectedExecutionException e) {
      client.shutdownNow();
      throw new IOException("the resolver is closed", e);
    }
    return session;
  }

  private static void closeInTime(Session session) {
    try {
      session.retired().await();
      session.client().shutdown();
      session.client().awaitTermination(SET_UP);
    } catch (InterruptedException closing) {
      Thread.currentThread().interrupt();
    } finally {
      session.client().shutdownNow();
    }
  }
}
