package dev.catena.iterate;

import dev.catena.cache.Caches;
import dev.catena.cache.Delegation;
import dev.catena.cache.NameServer;
import dev.catena.cache.Question;
import dev.catena.iterate.ServerChoice.Candidate;
import dev.catena.lookup.LookupContext;
import dev.catena.lookup.LookupFailure;
import dev.catena.lookup.LookupFailure.Reason;
import dev.catena.lookup.Statistics;
import dev.catena.name.Names;
import dev.catena.source.Classifier;
import dev.catena.source.PartialAnswer;
import dev.catena.source.ResponseKind;
import dev.catena.source.ScrubbedResponse;
import dev.catena.source.Sender;
import dev.catena.transport.DnssecUse;
import dev.catena.transport.ExchangeFailure;
import dev.catena.transport.Messenger;
import dev.catena.transport.QueryFlags;
import dev.catena.wire.Addresses;
import java.net.InetAddress;
import java.util.List;
import java.util.Objects;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;
import org.xbill.DNS.Message;
import org.xbill.DNS.Name;

/** Puts one question to a zone's servers in turn, until one gives an answer or a referral. */
public final class ZoneServers {
  /** A question that we can do without is dropped after this many timeouts. */
  private static final int BRIEF_TIMEOUTS = 2;

  private static final int BRIEF_ERRORS = 3;

  private final Caches<LookupFailure> caches;
  private final Messenger messenger;
  private final AddressLookup addressLookup;
  private final UpstreamPolicy policy;
  private final DnssecUse dnssec;

  public ZoneServers(
      Caches<LookupFailure> caches,
      Messenger messenger,
      AddressLookup addressLookup,
      UpstreamPolicy policy,
      DnssecUse dnssec) {
    this.caches = caches;
    this.messenger = messenger;
    this.addressLookup = addressLookup;
    this.policy = policy;
    this.dnssec = dnssec;
  }

  /** Returns an answer that is acceptable, or a referral. */
  ResponseKind ask(
      Delegation zone,
      Question question,
      Predicate<PartialAnswer> acceptable,
      LookupContext context)
      throws LookupFailure {
    Round round = new Round(zone, question, acceptable, context, false);
    ResponseKind response = round.run();
    if (response == null) {
      throw round.failure();
    }
    return response;
  }

  /**
   * Asks a question that only helps, such as a minimised one. Returns null if the servers fail it,
   * and throws only if they would fail any other question too.
   */
  @Nullable ResponseKind askBriefly(Delegation zone, Question question, LookupContext context)
      throws LookupFailure {
    Round round = new Round(zone, question, reply -> true, context, true);
    ResponseKind response = round.run();
    if (response == null
        && (round.lastProblem == null || (context.isProbe() && round.timeouts > 0))) {
      throw round.failure();
    }
    return response;
  }

  UpstreamPolicy policy() {
    return policy;
  }

  private final class Round {
    private final Delegation delegation;
    private final Question question;
    private final Predicate<PartialAnswer> acceptable;
    private final LookupContext context;
    private final boolean brief;
    private final boolean tentative;
    private final ServerChoice choice;
    private @Nullable AddressChase chase;
    private @Nullable String lastProblem;
    private int timeouts;
    private int errors;

    Round(
        Delegation delegation,
        Question question,
        Predicate<PartialAnswer> acceptable,
        LookupContext context,
        boolean brief) {
      this.delegation = delegation;
      this.question = question;
      this.acceptable = acceptable;
      this.context = context;
      this.brief = brief;
      this.tentative = Messenger.isTentative(question, context);
      this.choice = new ServerChoice(delegation.zone(), question.type(), caches.servers(), policy);
    }

    @Nullable ResponseKind run() throws LookupFailure {
      addGlue();
      while (!hasHadEnough()) {
        Candidate server = next();
        if (server == null) {
          break;
        }
        ResponseKind response = choice.admit(server) ? askOnce(server) : null;
        if (response != null) {
          return response;
        }
      }
      return null;
    }

    private boolean hasHadEnough() {
      if (tentative) {
        return timeouts + errors > 0;
      }
      return brief && (timeouts >= BRIEF_TIMEOUTS || errors >= BRIEF_ERRORS);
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
      KnownAddresses known = new KnownAddresses(caches, policy);
      if (chase == null) {
        chase = new AddressChase(delegation, addressLookup, policy);
        delegation.allServers().forEach(s -> choice.add(known.answered(s.name()), isOwn(s.name())));
      }
      for (best = choice.best(); best == null || best.attempts > 0; best = choice.best()) {
        if (best == null && brief && errors > 0) {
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

    private @Nullable ResponseKind askOnce(Candidate server) throws LookupFailure {
      QueryFlags flags = dnssec.flags(server.askToRecurse, false);
      Message message;
      try {
        message = messenger.ask(server.address, question, flags, server.attempts++, context);
      } catch (ExchangeFailure failure) {
        missed(server, failure);
        return null;
      }
      ResponseKind response =
          Classifier.classify(
              new ScrubbedResponse(message, delegation.zone()),
              question,
              server.askToRecurse ? Sender.RESOLVER : Sender.AUTHORITY,
              caches.policy());
      if (response instanceof ResponseKind.Answered answered
          && !acceptable.test(answered.answer())) {
        response = new ResponseKind.Useless("an answer that fails validation", false);
      }
      if (response instanceof ResponseKind.Useless useless) {
        rejected(server, useless);
        return null;
      }
      if (server.lame && !server.askToRecurse) {
        caches.servers().clearLame(server.address, delegation.zone());
      }
      return response;
    }

    private void missed(Candidate server, ExchangeFailure failure) {
      if (failure.isTimeout()) {
        timeouts++;
      } else {
        server.retire();
        errors += failure.delivery() == Statistics.Delivery.MALFORMED ? 1 : 0;
      }
      lastProblem = Addresses.text(server.address) + ": " + failure.getMessage();
    }

    private void rejected(Candidate server, ResponseKind.Useless useless) {
      String problem = Addresses.text(server.address) + ": " + useless.why();
      context.remark(() -> "no use for " + Names.text(delegation.zone()) + " from " + problem);
      lastProblem = problem;
      errors++;
      if (!tentative) {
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
  }

  /** Keeps a message short however deep the failure lay. */
  private static String innermost(String message) {
    return message.startsWith("no address for a server of ")
        ? message.substring(message.indexOf(": ") + 2)
        : message;
  }
}
