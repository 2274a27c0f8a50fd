package dev.catena.transport.stream;

import dev.catena.name.Escapes;
import dev.catena.transport.Query;
import dev.catena.wire.Records;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.net.URI;
import java.net.http.HttpRequest;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Executor;
import org.xbill.DNS.Message;
import org.xbill.DNS.Record;
import org.xbill.DNS.Section;
import org.xbill.DNS.Type;
import org.xbill.DNS.WireParseException;

/** Queries to one server as POST requests (RFC 8484), over HTTP/2 if it offers that. */
public final class Https implements Carrier {
  private static final String MEDIA_TYPE = "application/dns-message";
  private static final int MOST_LANES = 16;
  private static final int MOST_SENDS = 3;

  private final Endpoint server;
  private final URI uri;
  private final Locator locator;
  private final Certificates certificates;
  private final Executor threads;
  private final List<HttpsLane> lanes = new ArrayList<>();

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
    HttpRequest request =
        HttpRequest.newBuilder(uri)
            .header("Content-Type", MEDIA_TYPE)
            .header("Accept", MEDIA_TYPE)
            .header("User-Agent", "catena")
            .POST(HttpRequest.BodyPublishers.ofByteArray(Padding.of(query)))
            .build();
    // The client would look the name up where the locator cannot see it. Now the JVM has it cached.
    locator.find(server);
    return read(post(request, deadline), query);
  }

  /** A server may close a connection at any time, and the JDK does not repeat a POST. */
  private HttpsLane.Posted post(HttpRequest request, long deadline) throws IOException {
    for (int sends = 1; ; sends++) {
      HttpsLane lane = reserveLane();
      try {
        return lane.post(request, deadline);
      } catch (InterruptedIOException | WireParseException e) {
        throw e;
      } catch (IOException e) {
        if (!lane.hasEverReplied() || sends == MOST_SENDS) {
          throw e;
        }
      }
    }
  }

  private synchronized HttpsLane reserveLane() throws IOException {
    lanes.removeIf(HttpsLane::retireIfStalled);
    for (int i = 0; i < MOST_LANES; i++) {
      if (i == lanes.size()) {
        lanes.add(new HttpsLane(server, certificates, threads));
      }
      if (lanes.get(i).reserve()) {
        return lanes.get(i);
      }
    }
    throw new IOException("too many requests in flight");
  }

  private static Message read(HttpsLane.Posted response, Query query) throws IOException {
    if (response.status() / 100 != 2) {
      throw new IOException("HTTP status " + response.status());
    }
    String type = response.headers().firstValue("Content-Type").orElse("");
    if (!type.replaceFirst(";.*", "").strip().equalsIgnoreCase(MEDIA_TYPE)) {
      throw new IOException("content of type " + Escapes.quote(type) + ", not " + MEDIA_TYPE);
    }
    Message reply = query.match(response.body());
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
}
