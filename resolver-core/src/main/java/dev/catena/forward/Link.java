package dev.catena.forward;

import com.github.benmanes.caffeine.cache.Ticker;
import dev.catena.cache.Question;
import dev.catena.cache.ServerHealth;
import dev.catena.lookup.LookupContext;
import dev.catena.lookup.LookupFailure;
import dev.catena.lookup.Protocol;
import dev.catena.transport.Attempt;
import dev.catena.transport.Exchange;
import dev.catena.transport.Messenger;
import dev.catena.transport.Query;
import dev.catena.transport.QueryFlags;
import dev.catena.transport.Route;
import dev.catena.transport.stream.Carrier;
import dev.catena.transport.stream.Certificates;
import dev.catena.transport.stream.Endpoint;
import dev.catena.transport.stream.Https;
import dev.catena.transport.stream.Locator;
import dev.catena.transport.stream.Pipeline;
import java.io.IOException;
import java.time.Duration;
import java.util.Objects;
import java.util.concurrent.Executor;
import org.jspecify.annotations.Nullable;

/** The way to one upstream resolver. Only a link that begins over UDP ever changes protocol. */
final class Link {
  /** A stream loses nothing, so a resend is of use only once its connection counts as stalled. */
  private static final long STREAM_RESEND = Duration.ofMillis(2500).toNanos();

  private final Endpoint server;
  private final Messenger messenger;
  private final QueryFlags flags;
  private final @Nullable Route stream;

  Link(
      Endpoint server,
      Messenger messenger,
      QueryFlags flags,
      Locator locator,
      @Nullable Certificates certificates,
      Executor threads,
      Ticker ticker) {
    this.server = server;
    this.messenger = messenger;
    this.flags = flags;
    Carrier carrier =
        switch (server.protocol()) {
          case UDP -> null;
          case TCP -> new Pipeline(server, locator, null, threads);
          case TLS -> new Pipeline(server, locator, Objects.requireNonNull(certificates), threads);
          case HTTPS -> new Https(server, locator, Objects.requireNonNull(certificates), threads);
        };
    this.stream =
        carrier == null
            ? null
            : new StreamRoute(server, carrier, locator, new ServerHealth(ticker));
  }

  /** Returns the fewest nanoseconds after which an unanswered query is worth sending again. */
  long soonestResend() {
    return stream == null ? 0 : STREAM_RESEND;
  }

  /** Returns the fewest tries that a question needs: two, if it may be EDNS that gets dropped. */
  int leastAttempts() {
    return stream != null || route().health().hearsEdns() ? 1 : 2;
  }

  /** Returns one of so many tries, counted from 0, whose response is welcome for a timeout. */
  Attempt attempt(Question question, int number, int of, long timeout, LookupContext context)
      throws LookupFailure {
    Route route = route();
    Protocol protocol = stream != null ? server.protocol() : Messenger.protocolOf(number);
    boolean plain = stream == null && number > 0 && goesPlain(route.health(), number, of);
    return new Attempt(
        route,
        messenger.codec(),
        question,
        new Attempt.Terms(flags, protocol, plain, timeout),
        context);
  }

  private Route route() {
    return stream != null ? stream : messenger.routeTo(Objects.requireNonNull(server.socket()));
  }

  /** Even a server that took EDNS may stop, as when another network has one at its address. */
  private boolean goesPlain(ServerHealth health, int number, int of) {
    return health.hearsEdns()
        ? number == Math.min(of, Messenger.UDP_ATTEMPTS) - 1 && !flags.validating()
        : number % 2 == 1;
  }

  @Override
  public String toString() {
    return server.toString();
  }

  private record StreamRoute(
      Endpoint endpoint, Carrier carrier, Locator locator, ServerHealth health) implements Route {
    /** HTTPS wants an id of 0 (RFC 8484, section 4.1), and a pipeline gives out its own. */
    @Override
    public int nextId() {
      return 0;
    }

    @Override
    public Exchange exchange(Query query, Protocol protocol) {
      return timeout -> {
        if (endpoint.address() == null && locator.isSeeking(query.question().name())) {
          throw new IOException(Locator.advice(endpoint));
        }
        return carrier.carry(query, timeout);
      };
    }

    @Override
    public String server() {
      return endpoint.toString();
    }
  }
}
