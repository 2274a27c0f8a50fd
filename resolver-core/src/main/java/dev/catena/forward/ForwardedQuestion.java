package dev.catena.forward;

import dev.catena.cache.Question;
import dev.catena.lookup.LookupContext;
import dev.catena.lookup.LookupFailure;
import dev.catena.lookup.LookupFailure.Reason;
import dev.catena.lookup.Workers;
import dev.catena.name.Names;
import dev.catena.source.PartialAnswer;
import dev.catena.source.ResponseKind;
import dev.catena.transport.Attempt;
import dev.catena.transport.Messenger;
import dev.catena.transport.Race;
import dev.catena.transport.Stakes;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.function.Function;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.xbill.DNS.Message;

/**
 * Puts one question to a zone's forwarders. When a response is late the next try starts, and the
 * first usable response to any of them wins.
 */
final class ForwardedQuestion {
  /** What a health check may cost the lookup that carries it. */
  private static final long HEAD_START = Duration.ofMillis(50).toNanos();

  /** A spare question is awaited for this many times the server's patience. */
  private static final int SPARE_PATIENCES = 5;

  private final Question question;
  private final Workers workers;
  private final LookupContext context;
  private final Stakes stakes;
  private final long longestPause;
  private final long planned;
  private final List<UpstreamAttempts> servers = new ArrayList<>();
  private final Race<UpstreamAttempts> race;
  private long nextStart = System.nanoTime();
  private @Nullable UpstreamAttempts winner;
  private ResponseKind.@Nullable Useless refusal;
  private @Nullable PartialAnswer lastResort;

  ForwardedQuestion(
      Question question,
      Plan plan,
      List<Upstream> upstreams,
      Workers workers,
      LookupContext context) {
    this.question = question;
    this.workers = workers;
    this.context = context;
    this.race = new Race<>(workers, context);
    this.stakes = Stakes.of(question, context);
    this.planned = plan.timeout().toNanos() * plan.attempts();
    this.longestPause = Math.min(plan.timeout().toNanos(), planned / 2);
    boolean mayCheck = stakes == Stakes.FULL;
    for (Upstream upstream : upstreams) {
      int attempts =
          switch (stakes) {
            case FULL -> plan.attempts() > 1 ? plan.attempts() : upstream.link().leastAttempts();
            case SPARE -> Messenger.UDP_ATTEMPTS;
            case TENTATIVE -> 1;
          };
      UpstreamAttempts server = new UpstreamAttempts(upstream, mayCheck, attempts);
      servers.add(server);
      mayCheck &= server.suspect; // Those behind a healthy server are not missed.
    }
    servers.sort(Comparator.comparing(server -> server.suspect && !server.checked));
  }

  PartialAnswer run(Function<Message, ResponseKind> classifier) throws LookupFailure {
    try {
      for (long pause = advance(); pause >= 0; pause = advance()) {
        Race.Finish<UpstreamAttempts> finish = race.await(pause);
        PartialAnswer answer =
            finish == null || finish.key().isOut() ? null : take(finish, classifier);
        if (answer != null) {
          return answer;
        }
        context.checkAlive();
      }
      if (lastResort == null) {
        throw failure();
      }
      return lastResort;
    } catch (LookupFailure failure) {
      if (failure.reason() == Reason.DEADLINE) {
        throw LookupFailure.particular(Reason.DEADLINE, failure.getMessage() + "; " + account());
      }
      throw failure;
    } finally {
      servers.forEach(this::settle);
    }
  }

  /** Starts the tries that are due. Returns the nanoseconds to wait, or -1 if all hope is gone. */
  private long advance() throws LookupFailure {
    for (UpstreamAttempts next = next(); next != null; next = next()) {
      long now = System.nanoTime();
      long pause = Math.max(nextStart - now, next.nextDueAt - now);
      if (pause > 0) {
        return pause;
      }
      if (next.attempts() == 0 && !next.upstream.admit(question.type(), workers, context)) {
        next.withdraw();
      } else {
        start(next, now);
      }
    }
    long longest = -1;
    for (UpstreamAttempts server : servers) {
      if (server.isAwaited()) {
        long left = isLongShot(server) ? server.nextDueAt - System.nanoTime() : Long.MAX_VALUE;
        longest = Math.max(longest, left);
      }
    }
    return longest;
  }

  /** Returns the least tried of the servers that may be asked again. */
  private @Nullable UpstreamAttempts next() {
    UpstreamAttempts best = null;
    for (UpstreamAttempts server : servers) {
      if (stakes == Stakes.TENTATIVE && server.attempts() > 0 && !server.hasFailed()) {
        return null; // Its one try has reached a server.
      }
      if (!server.isOut()
          && server.attempts() < (isLongShot(server) ? 1 : server.mostAttempts)
          && (best == null || server.attempts() < best.attempts())) {
        best = server;
      }
    }
    return best;
  }

  /** Once one server has said that the name fails or is empty, a dead one must not hold that up. */
  private boolean isLongShot(UpstreamAttempts server) {
    return lastResort != null || (refusal != null && server.suspect);
  }

  private void start(UpstreamAttempts server, long now) throws LookupFailure {
    int attempt = server.attempts();
    if (attempt == 0) {
      server.firstAskedAt = now;
    }
    long patience = server.upstream.health().patience();
    long resend =
        Math.max(patience << Math.min(attempt, 8), server.upstream.link().soonestResend());
    server.nextDueAt = now + Math.min(resend, longestPause);
    nextStart = now + Math.min(server.checked ? HEAD_START : patience, longestPause);
    long timeout = server.firstAskedAt + window(server) - now;
    Attempt next =
        server.upstream.attempt(question, attempt, server.mostAttempts, timeout, context);
    server.started(next);
    race.start(server, next);
  }

  /** Returns the nanoseconds from a server's first try for which a response is welcome. */
  private long window(UpstreamAttempts server) {
    return switch (stakes) {
      case FULL -> planned;
      case SPARE -> Math.min(planned, SPARE_PATIENCES * server.upstream.health().patience());
      case TENTATIVE -> LookupContext.SHORT_TRY.toNanos();
    };
  }

  private @Nullable PartialAnswer take(
      Race.Finish<UpstreamAttempts> finish, Function<Message, ResponseKind> classifier) {
    UpstreamAttempts server = finish.key();
    if (finish.response() != null) {
      ResponseKind kind = classifier.apply(finish.response());
      if (kind instanceof ResponseKind.Answered answered) {
        winner = server;
        return answered.answer();
      }
      ResponseKind.Useless useless = (ResponseKind.Useless) kind;
      server.refused(useless);
      refusal = refusal == null || refusal.extendedError() == null ? useless : refusal;
      lastResort = lastResort == null ? useless.lastResort() : lastResort;
      context.remark(() -> "no use from " + server);
    } else {
      server.missed(Objects.requireNonNull(finish.failure()));
    }
    nextStart = System.nanoTime();
    return null;
  }

  /** Ends a server's tries, and holds against it what the question has shown. */
  private void settle(UpstreamAttempts server) {
    UpstreamHealth health = server.upstream.health();
    boolean judged = stakes == Stakes.FULL && !server.equals(winner) && server.attempts() > 0;
    boolean silent = judged && server.isSilent() && hadItsChance(server);
    if (silent) {
      health.stayedSilent(question.type());
      context.remark(() -> "gave up on " + server);
    } else if (judged && server.refusal() != null && winner != null) {
      health.erred();
    } else if (judged && server.refusal() == null && server.hasFailed()) {
      health.failed();
    }
    server.stop(silent && winner != null);
  }

  private boolean hadItsChance(UpstreamAttempts server) {
    if (winner != null) {
      return server.firstAskedAt - winner.firstAskedAt < 0;
    }
    long waited = System.nanoTime() - server.firstAskedAt;
    return waited >= Math.min(server.upstream.health().patience(), planned);
  }

  private LookupFailure failure() {
    boolean silence = refusal == null && servers.stream().noneMatch(UpstreamAttempts::hasFailed);
    LookupFailure failure =
        LookupFailure.general(silence ? Reason.TIMEOUT : Reason.SERVER_FAILURE, account());
    Integer code = refusal == null ? null : refusal.extendedError();
    return code == null ? failure : failure.withExtendedError(code);
  }

  private String account() {
    return "no forwarder answered "
        + Names.text(question.name(), question.type())
        + servers.stream()
            .map(UpstreamAttempts::toString)
            .collect(Collectors.joining("; ", " (", ")"));
  }
}
