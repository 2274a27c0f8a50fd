package dev.catena.server;

import dev.catena.lookup.Statistics;
import dev.catena.reply.Reply;
import dev.catena.reply.ReplyMessages;
import dev.catena.reply.Request;
import dev.catena.server.admin.TopNames;
import dev.catena.server.listen.Client;
import dev.catena.server.listen.Receiver;
import dev.catena.server.listen.Rejection;
import dev.catena.wire.Codec;
import java.net.InetAddress;
import java.time.Duration;
import java.util.concurrent.ThreadFactory;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;
import org.xbill.DNS.ExtendedErrorCodeOption;
import org.xbill.DNS.Flags;
import org.xbill.DNS.Header;
import org.xbill.DNS.Message;
import org.xbill.DNS.OPTRecord;
import org.xbill.DNS.Rcode;
import org.xbill.DNS.WireParseException;

/**
 * Takes a query from its octets to its reply.
 *
 * <p>On the event loop, and without waiting: access control, the fast path, then the engine's
 * caches. What is left gets a virtual thread. Only a reply that came from the engine's caches is
 * kept for the fast path, so names that are asked once never get there.
 */
public final class Dispatcher implements Receiver {
  private static final Codec CODEC = new Codec(false);
  private static final long QUIET_AFTER_BUG = TimeUnit.MINUTES.toNanos(1);

  private final Traffic traffic = new Traffic();
  private final ThreadFactory threads =
      Thread.ofVirtual().name("catena-query").inheritInheritableThreadLocals(false).factory();
  private final AtomicLong lastBug = new AtomicLong(System.nanoTime() - QUIET_AFTER_BUG);
  private volatile Service service;
  private volatile @Nullable QueryLog log;
  private volatile @Nullable TopNames names;
  private volatile boolean draining;

  public Dispatcher(Service service) {
    this.service = service;
  }

  @Override
  public boolean dispatch(byte[] wire, Client client) {
    if (!Receiver.isQuery(wire)) {
      count(Rejection.NOT_A_QUERY);
      return false;
    }
    Service current = service;
    boolean withinRate = current.access.charge(client.address());
    if (!withinRate) {
      count(Rejection.RATE_LIMIT);
      if (!client.isConnected()) {
        return false;
      }
    }
    if (withinRate && current.access.allows(client.address())) {
      byte[] reply = current.fastPath.answer(wire, client.isConnected());
      if (reply != null) {
        client.reply(noted(reply, reply[3] & 0xf, client, 0));
        return false;
      }
    }
    try {
      return dispatchDecoded(wire, withinRate, client, current);
    } catch (RuntimeException bug) {
      report(bug);
      client.reply(bare(wire, Rcode.SERVFAIL, client));
      return false;
    }
  }

  @Override
  public boolean allows(InetAddress client) {
    boolean allowed = service.access.allows(client);
    if (!allowed) {
      count(Rejection.ALLOW);
    }
    return allowed;
  }

  @Override
  public boolean admit(InetAddress client) {
    if (draining || !allows(client)) {
      return false;
    }
    if (traffic.connections.incrementAndGet() <= service.maxConnections) {
      return true;
    }
    release();
    count(Rejection.MAX_CONNECTIONS);
    return false;
  }

  @Override
  public void release() {
    traffic.connections.decrementAndGet();
  }

  @Override
  public void count(Rejection reason) {
    traffic.rejected(reason).increment();
  }

  @Override
  public Duration idleTimeout() {
    return service.idleTimeout;
  }

  public void use(Service service) {
    this.service = service;
  }

  void logTo(@Nullable QueryLog log) {
    this.log = log;
  }

  void countNamesIn(@Nullable TopNames names) {
    this.names = names;
  }

  Service service() {
    return service;
  }

  Traffic traffic() {
    return traffic;
  }

  /** Starts no more lookups, and waits for those in flight, but no longer than this. */
  void drain(Duration patience) throws InterruptedException {
    draining = true;
    long deadline = System.nanoTime() + patience.toNanos();
    while (traffic.lookups.get() > 0 && deadline - System.nanoTime() > 0) {
      Thread.sleep(10);
    }
  }

  private boolean dispatchDecoded(byte[] wire, boolean withinRate, Client client, Service current) {
    Message query;
    try {
      query = CODEC.decodeQuery(wire);
    } catch (WireParseException e) {
      boolean isQuery = (wire[2] & 0x78) == 0;
      client.reply(bare(wire, isQuery ? Rcode.FORMERR : Rcode.NOTIMP, client));
      return false;
    }
    Message refusal = refusal(query, withinRate, client, current);
    if (refusal == null) {
      Request request = Request.of(query);
      if (replyFromCache(wire, query, request, client, current)) {
        return false;
      }
      refusal = reserveLookup(query, current);
      if (refusal == null) {
        client.start(threads.newThread(() -> lookUp(wire, query, request, client, current)));
        return true;
      }
    }
    client.reply(encode(refusal, query, client, 0));
    return false;
  }

  private @Nullable Message refusal(
      Message query, boolean withinRate, Client client, Service current) {
    // With no explanation, since the source may be forged and the reply should stay small.
    if (!current.access.allows(client.address())) {
      count(Rejection.ALLOW);
      return ReplyMessages.error(query, Rcode.REFUSED, ExtendedErrorCodeOption.PROHIBITED, "");
    }
    return withinRate
        ? ReplyMessages.refusal(query)
        : ReplyMessages.error(
            query,
            Rcode.REFUSED,
            ExtendedErrorCodeOption.PROHIBITED,
            "too many queries (limit: rate-limit)");
  }

  private boolean replyFromCache(
      byte[] wire, Message query, Request request, Client client, Service current) {
    long generation = current.engine.caches().generation();
    Reply resolution = current.responder.respondNow(request);
    if (resolution == null) {
      return false;
    }
    noteIfBlocked(request, resolution);
    Statistics.Timing lookups = lookupsOf(request, resolution, current);
    lookups.record(0);
    byte[] reply =
        encode(ReplyMessages.answer(query, resolution, current.engine.now()), query, client, 0);
    current.fastPath.remember(wire, reply, resolution, generation, lookups);
    client.reply(reply);
    return true;
  }

  /** Counts one more lookup in flight, or returns the reply that says why there will be none. */
  private @Nullable Message reserveLookup(Message query, Service current) {
    if (!query.getHeader().getFlag(Flags.RD)) {
      return ReplyMessages.error(
          query,
          Rcode.REFUSED,
          ExtendedErrorCodeOption.NOT_AUTHORITATIVE,
          "not cached, and recursion is not desired");
    }
    if (traffic.lookups.incrementAndGet() <= current.maxLookups && !draining) {
      return null;
    }
    traffic.lookups.decrementAndGet();
    if (draining) {
      return ReplyMessages.error(
          query, Rcode.SERVFAIL, ExtendedErrorCodeOption.NOT_READY, "stopping");
    }
    count(Rejection.MAX_LOOKUPS);
    return ReplyMessages.error(
        query,
        Rcode.SERVFAIL,
        ExtendedErrorCodeOption.OTHER,
        "too many lookups in flight (limit: max-lookups)");
  }

  private void lookUp(byte[] wire, Message query, Request request, Client client, Service current) {
    try {
      client.replyLater(resolve(wire, query, request, client, current));
    } finally {
      traffic.lookups.decrementAndGet();
    }
  }

  private byte[] resolve(
      byte[] wire, Message query, Request request, Client client, Service current) {
    long start = System.nanoTime();
    try {
      Reply resolution = current.responder.respond(request);
      long took = System.nanoTime() - start;
      noteIfBlocked(request, resolution);
      lookupsOf(request, resolution, current).record(took);
      return encode(
          ReplyMessages.answer(query, resolution, current.engine.now()), query, client, took);
    } catch (RuntimeException | StackOverflowError bug) {
      report(bug);
      return bare(wire, Rcode.SERVFAIL, client);
    }
  }

  private static Statistics.Timing lookupsOf(Request request, Reply result, Service current) {
    return current.engine.statistics().lookups(request.kind(), result.outcome());
  }

  private byte[] encode(Message reply, Message query, Client client, long took) {
    OPTRecord opt = query.getOPT();
    int limit = FastPath.limit(client.isConnected(), opt == null ? 0 : opt.getPayloadSize());
    return noted(Codec.encode(reply, limit), reply.getRcode(), client, took);
  }

  /** Returns a header alone, for a query of which no more can be repeated. */
  private byte[] bare(byte[] query, int rcode, Client client) {
    byte[] reply = new byte[Header.LENGTH];
    reply[0] = query[0];
    reply[1] = query[1];
    reply[2] = (byte) (0x80 | (query[2] & 0x79)); // QR, with the query's opcode and RD
    reply[3] = (byte) (0x80 | rcode); // RA
    return noted(reply, rcode, client, 0);
  }

  private byte[] noted(byte[] reply, int rcode, Client client, long took) {
    traffic.replies(client.protocol(), rcode).increment();
    QueryLog current = log;
    if (current != null) {
      current.add(client, reply, took);
    }
    TopNames tally = names;
    if (tally != null) {
      tally.noteAsked(reply);
    }
    return reply;
  }

  /** The fast path holds no blocked reply, so each one passes here. */
  private void noteIfBlocked(Request request, Reply reply) {
    TopNames tally = names;
    if (tally != null) {
      tally.noteIfBlocked(request.question().name(), reply);
    }
  }

  /** A query that meets a bug can be repeated without end, and must not fill the disk. */
  private void report(Throwable bug) {
    long now = System.nanoTime();
    long last = lastBug.get();
    if (now - last >= QUIET_AFTER_BUG && lastBug.compareAndSet(last, now)) {
      LoggerFactory.getLogger(Dispatcher.class).error("A query failed unexpectedly", bug);
    }
  }
}
