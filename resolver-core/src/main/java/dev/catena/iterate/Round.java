package dev.catena.iterate;

import dev.catena.cache.Caches;
import dev.catena.cache.Delegation;
import dev.catena.cache.NameServer;
import dev.catena.cache.Question;
import dev.catena.cache.RecordSet;
import dev.catena.cache.ServerHealth;
import dev.catena.iterate.ServerChoice.Candidate;
import dev.catena.lookup.LookupContext;
import dev.catena.lookup.LookupFailure;
import dev.catena.lookup.LookupFailure.Reason;
import dev.catena.lookup.Protocol;
import dev.catena.lookup.Statistics;
import dev.catena.name.Names;
import dev.catena.source.Classifier;
import dev.catena.source.PartialAnswer;
import dev.catena.source.ResponseKind;
import dev.catena.source.ScrubbedResponse;
import dev.catena.source.Sender;
import dev.catena.transport.Attempt;
import dev.catena.transport.ExchangeFailure;
import dev.catena.transport.Messenger;
import dev.catena.transport.Race;
import dev.catena.transport.Route;
import dev.catena.transport.Stakes;
import dev.catena.wire.Addresses;
import java.net.InetAddress;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;
import org.xbill.DNS.Message;
import org.xbill.DNS.Name;

/** One question's way through a zone's servers, until one gives an answer or a referral. */
final class Round {
  /** A question that we can do without is dropped after this many timeouts. */
  private static final int BRIEF_TIMEOUTS = 2;

  private static final int BRIEF_ERRORS = 3;
  private static final long SECOND_TRY = Duration.ofMillis(400).toNanos();

  /** However soon the tries run out, the first is awaited for this long, for a slow link's sake. */
  private static final long LEAST_WAIT = Duration.ofSeconds(3).toNanos();

  /** For how long a late response over UDP is welcome. */
  private static final long LISTENING = Duration.ofSeconds(5).toNanos();

  /** What an attempt's response is read by. */
  private record Sent(Candidate server, Sender sender, Attempt attempt) {}

  private final ZoneServers zones;
  private final Caches<LookupFailure> caches;
  private final Race<Sent> race;
  private final List<Sent> running = new ArrayList<>(2);
  private long firstSentAt;
  private final Delegation delegation;
  private final Question question;
  private final Predicate<PartialAnswer> acceptable;
  private final LookupContext context;
  private final boolean brief;
  private final Stakes stakes;
  private final ServerChoice choice;
  private @Nullable AddressChase chase;
  private @Nullable String lastProblem;
  private int timeouts;
  private int errors;

  Round(
      ZoneServers zones,
      Delegation delegation,
      Question question,
      Predicate<PartialAnswer> acceptable,
      LookupContext context,
      boolean brief) {
    this.delegation = delegation;
    this.question = question;
    this.acceptable = acceptable;
    this.context = context;
    this.zones = zones;
    this.caches = zones.caches();
    this.stakes = Stakes.of(question, context);
    this.brief = brief;
    this.race = new Race<>(zones.workers(), context);
    this.choice =
        new ServerChoice(delegation.zone(), question.type(), caches.servers(), zones.policy());
  }

  /** Returns an acceptable answer or a referral, or null if the servers give neither. */
  @Nullable ResponseKind run() throws LookupFailure {
    try {
      addGlue();
      while (!hasHadEnough()) {
        Candidate server = next();
        if (server == null) {
          return listen(null, firstSentAt + LEAST_WAIT);
        }
        // Seeking an address takes time, in which an earlier try may have been answered.
        ResponseKind response = running.isEmpty() ? null : listen(null, System.nanoTime());
        if (response == null && choice.admit(server)) {
          response = askOnce(server);
        }
        if (response != null) {
          return response;
        }
      }
      if (brief && stakes == Stakes.FULL) {
        running.clear(); // They listen on, since a late response tells how long to wait next time.
      }
      return null;
    } finally {
      for (Sent sent : running) {
        sent.attempt().abandon();
      }
    }
  }

  /** Returns whether the servers would fail any other question as they failed this one. */
  boolean failedForAnyQuestion() {
    return (lastProblem == null && !choice.passedOverDown()) || (context.isProbe() && timeouts > 0);
  }

  private boolean hasHadEnough() {
    return switch (stakes) {
      case FULL -> brief && (timeouts >= BRIEF_TIMEOUTS || errors >= BRIEF_ERRORS);
      case SPARE -> timeouts >= Messenger.UDP_ATTEMPTS || errors >= BRIEF_ERRORS;
      case TENTATIVE -> timeouts + errors > 0;
    };
  }

  private void addGlue() {
    for (NameServer server : delegation.ownServers()) {
      choice.add(server.glue(), true);
    }
    for (NameServer server : delegation.servers()) {
      choice.add(server.glue(), isOwn(server.name()));
    }
  }

  private boolean isOwn(Name name) {
    for (NameServer server : delegation.ownServers()) {
      if (server.name().equals(name)) {
        return true;
      }
    }
    return delegation.ownServers().isEmpty();
  }

  /** Before it asks anyone twice, this looks for someone new. */
  private @Nullable Candidate next() throws LookupFailure {
    Candidate best = choice.best();
    if (best != null && best.isFreshAndHealthy()) {
      return best;
    }
    KnownAddresses known = new KnownAddresses(caches, zones.policy());
    if (chase == null) {
      chase = new AddressChase(delegation, zones, known);
      delegation.allServers().forEach(s -> choice.add(known.answered(s.name()), isOwn(s.name())));
    }
    for (best = choice.best(); best == null || best.attempts > 0; best = choice.best()) {
      if (best == null && (brief || stakes == Stakes.SPARE) && errors > 0) {
        return null; // The servers are there, and the real question may fare better.
      }
      List<InetAddress> addresses =
          best == null ? chase.lastResort(errors > 0, context) : chase.next(context);
      if (addresses.isEmpty()) {
        delegation.allServers().forEach(s -> choice.add(known.glue(s.name()), false));
        return choice.best();
      }
      choice.add(addresses, true);
    }
    return best;
  }

  /** Makes a server's next attempt, and listens until that is late. */
  private @Nullable ResponseKind askOnce(Candidate server) throws LookupFailure {
    Route route = zones.messenger().routeTo(server.address);
    ServerHealth health = route.health();
    int number = server.attempts++;
    Protocol protocol = Messenger.protocolOf(number);
    long patience;
    long timeout;
    if (stakes == Stakes.TENTATIVE) {
      patience = timeout = LookupContext.SHORT_TRY.toNanos();
    } else if (protocol == Protocol.TCP) {
      patience = timeout = health.tcpTimeout();
    } else {
      patience = Math.max(health.timeout(), SECOND_TRY * number);
      timeout = Math.max(patience, LISTENING);
    }
    // A server that has never replied to EDNS may be behind a firewall that drops it.
    boolean plain = number == Messenger.UDP_ATTEMPTS - 1 && !health.hearsEdns();
    Attempt.Terms terms =
        new Attempt.Terms(
            zones.dnssec().flags(server.askToRecurse, false), protocol, plain, timeout);
    Attempt attempt = new Attempt(route, zones.messenger().codec(), question, terms, context);
    Sent sent = new Sent(server, server.askToRecurse ? Sender.RESOLVER : Sender.AUTHORITY, attempt);
    long now = System.nanoTime();
    firstSentAt = lastProblem == null ? now : firstSentAt;
    running.add(sent);
    race.start(sent, attempt);
    ResponseKind response = listen(sent, now + patience);
    if (response == null && running.contains(sent) && attempt.hasHeard()) {
      response = listen(sent, System.nanoTime() + health.tcpTimeout());
    }
    if (response == null && running.contains(sent)) {
      missed(server, ExchangeFailure.timedOut(), patience);
    }
    return response;
  }

  /** Takes responses until one is usable, the time has come, or the latest attempt has ended. */
  private @Nullable ResponseKind listen(@Nullable Sent latest, long until) throws LookupFailure {
    while (latest == null ? !running.isEmpty() : running.contains(latest)) {
      Race.Finish<Sent> finish = race.await(until - System.nanoTime());
      if (finish == null) {
        break;
      }
      Sent sent = finish.key();
      running.remove(sent);
      if (finish.response() != null) {
        ResponseKind response = read(sent, finish.response());
        if (response != null) {
          return response;
        }
      } else if (sent.equals(latest) || !Objects.requireNonNull(finish.failure()).isTimeout()) {
        missed(sent.server(), Objects.requireNonNull(finish.failure()), Long.MAX_VALUE);
      }
    }
    return null;
  }

  private @Nullable ResponseKind read(Sent sent, Message message) throws LookupFailure {
    Candidate server = sent.server();
    ResponseKind response =
        Classifier.classify(
            new ScrubbedResponse(message, delegation.zone()),
            question,
            sent.sender(),
            caches.policy());
    if (response instanceof ResponseKind.Answered answered) {
      if (!acceptable.test(answered.answer())) {
        response = new ResponseKind.Useless("an answer that fails validation", false);
      } else if (sent.sender() == Sender.AUTHORITY && !answered.answer().aliases().isEmpty()) {
        response = withoutHastyDenial(answered, server.health);
      }
    }
    if (response instanceof ResponseKind.Useless useless) {
      rejected(server, useless);
      return null;
    }
    if (server.lame && sent.sender() == Sender.AUTHORITY) {
      caches.servers().clearLame(server.address, delegation.zone());
    }
    return response;
  }

  /** Some servers never follow an alias, yet add their SOA as if they had and found nothing. */
  private static ResponseKind withoutHastyDenial(
      ResponseKind.Answered answered, ServerHealth server) throws LookupFailure {
    PartialAnswer answer = answered.answer();
    if (answer.outcome() instanceof RecordSet) {
      server.followedAlias();
    }
    try {
      return answer.outcome() == null || server.followsAliases()
          ? answered
          : new ResponseKind.Answered(answer.upTo(answer.aliases().size()), answered.sections());
    } catch (InterruptedException e) {
      throw LookupFailure.interrupted();
    }
  }

  private void missed(Candidate server, ExchangeFailure failure, long waited) {
    boolean malformed = failure.delivery() == Statistics.Delivery.MALFORMED;
    if (stakes == Stakes.FULL && !malformed) {
      server.health.missed(question.type(), waited);
    }
    if (failure.isTimeout()) {
      timeouts++;
    } else {
      server.retire();
      errors += malformed ? 1 : 0;
    }
    lastProblem = Addresses.text(server.address) + ": " + failure.getMessage();
  }

  private void rejected(Candidate server, ResponseKind.Useless useless) {
    String problem = Addresses.text(server.address) + ": " + useless.why();
    context.remark(() -> "no use for " + Names.text(delegation.zone()) + " from " + problem);
    lastProblem = problem;
    errors++;
    if (stakes == Stakes.FULL) {
      caches.servers().markLame(server.address, delegation.zone());
    }
    if (useless.recursive() && !server.askToRecurse) {
      server.askToRecurse = true; // As a last resort: some zones are served no other way.
    } else {
      server.retire();
    }
  }

  LookupFailure failure() {
    String zone = Names.text(delegation.zone());
    LookupFailure cause = chase == null ? null : chase.failure();
    Reason reason = Reason.SERVER_FAILURE;
    String message;
    if (chase != null && chase.wasLimited() && lastProblem == null) {
      reason = Reason.SERVER_LIMIT;
      message =
          context.limits().failedServers()
              + " name servers of "
              + zone
              + " have no address (limit: max-failed-servers)";
    } else if (lastProblem != null || choice.passedOverDown()) {
      reason = errors == 0 && (timeouts > 0 || lastProblem == null) ? Reason.TIMEOUT : reason;
      message =
          "no server of "
              + zone
              + " answered "
              + Names.text(question.name(), question.type())
              + " ("
              + Objects.requireNonNullElse(lastProblem, "all have long been silent")
              + ")";
    } else if (cause != null) {
      boolean inherited = cause.reason() == Reason.CIRCULAR || cause.reason() == Reason.TIMEOUT;
      reason = inherited || cause.reason() == Reason.SERVER_LIMIT ? cause.reason() : reason;
      message = "no address for a server of " + zone + ": " + innermost(cause.getMessage());
    } else {
      message = "no server of " + zone + " has an address that may be queried";
    }
    // A circle that was entered from elsewhere might open from another side.
    return cause == null || cause.isGeneral()
        ? LookupFailure.general(reason, message)
        : LookupFailure.particular(reason, message);
  }

  /** Keeps a message short however deep the failure lay. */
  private static String innermost(String message) {
    return message.startsWith("no address for a server of ")
        ? message.substring(message.indexOf(": ") + 2)
        : message;
  }
}
