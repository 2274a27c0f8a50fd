package dev.catena.transport;

import dev.catena.cache.Question;
import dev.catena.cache.ServerCache;
import dev.catena.cache.ServerHealth;
import dev.catena.lookup.LookupContext;
import dev.catena.lookup.LookupFailure;
import dev.catena.lookup.Protocol;
import dev.catena.lookup.Statistics.Delivery;
import dev.catena.lookup.Trace;
import dev.catena.name.Names;
import dev.catena.wire.Addresses;
import dev.catena.wire.Codec;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.util.function.Supplier;
import org.xbill.DNS.Flags;
import org.xbill.DNS.Message;
import org.xbill.DNS.Rcode;

/**
 * Puts a question to one server in clear text: UDP, then TCP if the reply is truncated, and again
 * without EDNS if the server does not know it. Keeps the server's health up to date.
 */
public final class Messenger {
  /** Three tries over UDP (RFC 9520, section 3.1), and a last one over TCP. */
  public static final int ATTEMPTS = 4;

  private static final long SECOND_TRY = Duration.ofMillis(400).toNanos();
  private static final long TCP_TIMEOUT = Duration.ofSeconds(2).toNanos();

  /** Sends a query and waits this many nanoseconds for its reply. */
  @FunctionalInterface
  public interface Carrier {
    Message carry(Query query, long timeout) throws IOException;
  }

  private final Codec codec;
  private final ServerCache servers;
  private final Entropy random = new Entropy();
  private final SourcePorts ports = new SourcePorts(random);
  private final Udp udp;

  public Messenger(Codec codec, ServerCache servers, Udp udp) {
    this.udp = udp;
    this.codec = codec;
    this.servers = servers;
  }

  /**
   * Returns whether the question is of a form that today's servers may reject or drop. It gets one
   * short try, and its fate says nothing about the server.
   */
  public static boolean isTentative(Question question, LookupContext context) {
    return context.isProbe() || Names.hasBitString(question.name());
  }

  /** Makes one of the {@link #ATTEMPTS}, counted from 0, that an authoritative server gets. */
  public Message ask(
      InetSocketAddress server,
      Question question,
      QueryFlags flags,
      int attempt,
      LookupContext context)
      throws ExchangeFailure, LookupFailure {
    if (attempt == ATTEMPTS - 1) {
      return ask(server, question, flags, Protocol.TCP, TCP_TIMEOUT, context);
    }
    ServerHealth health = servers.health(server);
    long timeout = Math.max(health.timeout(), SECOND_TRY * attempt);
    // A server that has never replied may be behind a firewall that drops EDNS.
    boolean plain = attempt == ATTEMPTS - 2 && !health.hasReplied() && !flags.validating();
    return new Call(server, health, question, flags, context).ask(Protocol.UDP, timeout, plain);
  }

  /** Makes one attempt that begins over UDP or TCP, with a timeout in nanoseconds. */
  public Message ask(
      InetSocketAddress server,
      Question question,
      QueryFlags flags,
      Protocol protocol,
      long timeout,
      LookupContext context)
      throws ExchangeFailure, LookupFailure {
    return new Call(server, servers.health(server), question, flags, context)
        .ask(protocol, timeout, false);
  }

  /** Sends one query by any carrier, and pays for it, counts it and traces it. */
  public static Message send(
      Query query,
      Supplier<String> server,
      Protocol protocol,
      Carrier carrier,
      long timeout,
      LookupContext context)
      throws ExchangeFailure, LookupFailure {
    context.spendQuery();
    long start = System.nanoTime();
    try {
      Message reply = carrier.carry(query, Math.min(timeout, context.remaining()));
      long took = System.nanoTime() - start;
      context.statistics().queries(protocol, Delivery.REPLY).record(took);
      context.trace(() -> event(query, server, protocol, summary(reply), took));
      return reply;
    } catch (IOException e) {
      if (Thread.currentThread().isInterrupted()) {
        throw LookupFailure.interrupted();
      }
      long took = System.nanoTime() - start;
      ExchangeFailure failure = ExchangeFailure.of(e);
      if (e instanceof NoRouteException) {
        context.refundQuery();
      } else {
        context.statistics().queries(protocol, failure.delivery()).record(took);
      }
      context.trace(
          () -> event(query, server, protocol, String.valueOf(failure.getMessage()), took));
      context.checkAlive(); // Our own deadline is no fault of the server's.
      throw failure;
    }
  }

  private static Trace.Event event(
      Query query, Supplier<String> server, Protocol protocol, String result, long took) {
    return new Trace.Exchanged(
        query.question(), server.get(), protocol, result, Duration.ofNanos(took));
  }

  private static String summary(Message reply) {
    return reply.getHeader().getFlag(Flags.TC) ? "truncated" : Rcode.string(reply.getRcode());
  }

  /** One attempt, which may take several queries. */
  private final class Call {
    private final InetSocketAddress server;
    private final ServerHealth health;
    private final Question question;
    private final QueryFlags flags;
    private final LookupContext context;
    private final boolean tentative;

    Call(
        InetSocketAddress server,
        ServerHealth health,
        Question question,
        QueryFlags flags,
        LookupContext context) {
      this.server = server;
      this.health = health;
      this.question = question;
      this.flags = flags;
      this.context = context;
      this.tentative = isTentative(question, context);
    }

    Message ask(Protocol protocol, long timeout, boolean plain)
        throws ExchangeFailure, LookupFailure {
      boolean edns = !plain && !health.lacksEdns();
      Message reply = whole(protocol, timeout, edns);
      if (plain) {
        health.markLacksEdns();
      }
      if (edns && !tentative && rejectsEdns(reply)) {
        reply = whole(protocol, timeout, false);
        if (!rejectsEdns(reply)) {
          health.markLacksEdns();
        }
      }
      return reply;
    }

    private Message whole(Protocol protocol, long timeout, boolean edns)
        throws ExchangeFailure, LookupFailure {
      Message reply = once(protocol, timeout, edns);
      if (protocol == Protocol.UDP && reply.getHeader().getFlag(Flags.TC)) {
        reply = once(Protocol.TCP, Math.max(timeout, TCP_TIMEOUT), edns);
      }
      if (reply.getHeader().getFlag(Flags.TC)) {
        throw new ExchangeFailure(Delivery.MALFORMED, "truncated over TCP");
      }
      return reply;
    }

    private Message once(Protocol protocol, long timeout, boolean edns)
        throws ExchangeFailure, LookupFailure {
      Query query = new Query(question, random.next(), flags, edns, codec);
      Carrier carrier =
          protocol == Protocol.UDP
              ? (sent, wait) -> udp.exchange(sent, server, ports, wait)
              : (sent, wait) -> Tcp.exchange(sent, server, wait);
      long wait = tentative ? LookupContext.SHORT_TRY.toNanos() : timeout;
      long start = System.nanoTime();
      try {
        Message reply = send(query, () -> Addresses.text(server), protocol, carrier, wait, context);
        health.replied(System.nanoTime() - start);
        return reply;
      } catch (ExchangeFailure failure) {
        if (!tentative && failure.delivery() != Delivery.MALFORMED) {
          health.missed(question.type(), failure.isTimeout() ? wait : Long.MAX_VALUE);
        }
        throw failure;
      }
    }
  }

  /** RFC 6891, section 7: a server that knows EDNS would have sent an OPT record back. */
  private static boolean rejectsEdns(Message reply) {
    int rcode = reply.getRcode();
    return rcode == Rcode.BADVERS
        || rcode == Rcode.FORMERR
        || (reply.getOPT() == null && (rcode == Rcode.NOTIMP || rcode == Rcode.SERVFAIL));
  }
}
