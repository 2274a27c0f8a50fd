package dev.catena.forward;

import dev.catena.cache.Question;
import dev.catena.lookup.LookupContext;
import dev.catena.lookup.LookupFailure;
import dev.catena.lookup.Protocol;
import dev.catena.lookup.Statistics.Delivery;
import dev.catena.transport.ExchangeFailure;
import dev.catena.transport.Messenger;
import dev.catena.transport.Query;
import dev.catena.transport.QueryFlags;
import dev.catena.transport.stream.Certificates;
import dev.catena.transport.stream.Endpoint;
import dev.catena.transport.stream.Https;
import dev.catena.transport.stream.Locator;
import dev.catena.transport.stream.Pipeline;
import dev.catena.wire.Codec;
import java.time.Duration;
import java.util.Objects;
import java.util.concurrent.Executor;
import org.jspecify.annotations.Nullable;
import org.xbill.DNS.Flags;
import org.xbill.DNS.Message;
import org.xbill.DNS.Rcode;

/** The way to one upstream resolver. Only a link that begins over UDP ever changes protocol. */
final class Link {
  /** RFC 9520, section 3.1. Further tries go over TCP, in case it is UDP that is being lost. */
  private static final int UDP_TRIES = 3;

  /** A stream loses nothing, so a resend is of use only once its connection counts as stalled. */
  private static final long STREAM_RESEND = Duration.ofMillis(2500).toNanos();

  private final Endpoint server;
  private final Messenger messenger;
  private final Codec codec;
  private final QueryFlags flags;
  private final Locator locator;
  private final Messenger.@Nullable Carrier stream;

  Link(
      Endpoint server,
      Messenger messenger,
      Codec codec,
      QueryFlags flags,
      Locator locator,
      @Nullable Certificates certificates,
      Executor threads) {
    this.server = server;
    this.messenger = messenger;
    this.codec = codec;
    this.flags = flags;
    this.locator = locator;
    this.stream =
        switch (server.protocol()) {
          case UDP -> null;
          case TCP -> new Pipeline(server, locator, null, threads);
          case TLS -> new Pipeline(server, locator, Objects.requireNonNull(certificates), threads);
          case HTTPS -> new Https(server, locator, Objects.requireNonNull(certificates), threads);
        };
  }

  /** Returns the fewest nanoseconds after which an unanswered query is worth sending again. */
  long soonestResend() {
    return stream == null ? 0 : STREAM_RESEND;
  }

  /** Makes one try, counted from 0, and waits this many nanoseconds for its reply. */
  Message ask(Question question, int attempt, long timeout, LookupContext context)
      throws ExchangeFailure, LookupFailure {
    if (stream == null) {
      Protocol protocol = attempt < UDP_TRIES ? Protocol.UDP : Protocol.TCP;
      return messenger.ask(
          Objects.requireNonNull(server.socket()), question, flags, protocol, timeout, context);
    }
    if (server.address() == null && locator.isSeeking(question.name())) {
      throw new ExchangeFailure(Delivery.UNREACHABLE, Locator.advice(server));
    }
    Message reply = send(stream, question, true, timeout, context);
    if (reply.getRcode() == Rcode.FORMERR
        && reply.getOPT() == null
        && !Messenger.isTentative(question, context)) {
      reply = send(stream, question, false, timeout, context); // RFC 6891, section 7
    }
    if (reply.getHeader().getFlag(Flags.TC)) {
      throw new ExchangeFailure(Delivery.MALFORMED, "truncated over " + server.protocol());
    }
    return reply;
  }

  private Message send(
      Messenger.Carrier carrier,
      Question question,
      boolean edns,
      long timeout,
      LookupContext context)
      throws ExchangeFailure, LookupFailure {
    // HTTPS wants an id of 0 (RFC 8484, section 4.1), and a pipeline gives out its own.
    Query query = new Query(question, 0, flags, edns, codec);
    return Messenger.send(query, server::toString, server.protocol(), carrier, timeout, context);
  }

  @Override
  public String toString() {
    return server.toString();
  }
}
