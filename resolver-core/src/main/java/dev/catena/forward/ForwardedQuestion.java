package dev.catena.forward;

import dev.catena.cache.Question;
import dev.catena.lookup.LookupContext;
import dev.catena.lookup.LookupFailure;
import dev.catena.lookup.LookupFailure.Reason;
import dev.catena.lookup.Workers;
import dev.catena.name.Names;
import dev.catena.source.PartialAnswer;
import dev.catena.source.ResponseKind;
import dev.catena.transport.ExchangeFailure;
import dev.catena.transport.Messenger;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.RejectedExecutionException;
import java.util.function.Function;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.xbill.DNS.Message;

/**
 * Puts one question to a zone's forwarders.
 *
 * <p>Silence may mean a lost packet, a dead server, or a resolver hard at work, and there is no
 * telling which. So when a reply is late the next try starts, but the earlier ones go on listening,
 * each on a thread of its own. The first usable reply wins.
 */
final class ForwardedQuestion {

  /** What a health check may cost the lookup that carries it. */
  private static final long HEAD_START = Duration.ofMillis(50).toNanos();

  /** How one try ended: with a reply, or else a problem. */
  private record Finish(
      UpstreamAttempts server, @Nullable Message reply, @Nullable Exception problem) {}

  private final Question question;
  private final Workers workers;
  private final LookupContext context;
  private final boolean tentative;
  private final int attempts;
  private final long longestPause;
  private final long window;
  private final List<UpstreamAttempts> servers = new ArrayList<>();
  private final BlockingQueue<Finish> finishes = new LinkedBlockingQueue<>();
  private long nextStart = System.nanoTime();
  private @Nullable UpstreamAttempts winner;
  private ResponseKind.@Nullable Useless refusal;

  ForwardedQuestion(
      Question question,
      Plan plan,
      List<Upstream> upstreams,
      Workers workers,
      LookupContext context) {
    this.question = question;
    this.workers = workers;
    this.context = context;
    this.tentative = Messenger.isTentative(question, context);
    this.attempts = tentative ? 1 : plan.attempts();
    this.longestPause = plan.timeout().toNanos();
    this.window = tentative ? LookupContext.SHORT_TRY.toNanos() : longestPause * attempts;
    boolean mayCheck = !tentative;
    for (Upstream upstream : upstreams) {
      UpstreamAttempts server = new UpstreamAttempts(upstream, mayCheck);
      servers.add(server);
      mayCheck &= server.suspect; // Those behind a healthy server are not missed.
    }
    servers.sort(Comparator.comparing(server -> server.suspect && !server.checked));
  }

  PartialAnswer run(Function<Message, ResponseKind> classifier) throws LookupFailure {
    try {
      for (long pause = advance(); pause >= 0; pause = advance()) {
        Finish finish = Workers.poll(finishes, Math.min(pause, context.remaining()));
        PartialAnswer reply =
            finish == null || finish.server().isOut() ? null : take(finish, classifier);
        if (reply != null) {
          return reply;
        }
        context.checkAlive();
      }
      throw failure();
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
      if (next.attempts() == 0 && !next.upstream.admit(workers, context)) {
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
      if (tentative && server.attempts() > 0 && !server.hasFailed()) {
        return null; // Its one try has reached a server.
      }
      if (!server.isOut()
          && server.attempts() < (isLongShot(server) ? 1 : attempts)
          && (best == null || server.attempts() < best.attempts())) {
        best = server;
      }
    }
    return best;
  }

  /** Once one server has said that the name fails, a dead one must not hold up that news. */
  private boolean isLongShot(UpstreamAttempts server) {
    return refusal != null && server.suspect;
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
    long timeout = server.firstAskedAt + window - now;
    try {
      server.started(workers.executor().submit(() -> finishes.add(ask(server, attempt, timeout))));
    } catch (RejectedExecutionException e) {
      throw LookupFailure.particular(Reason.CANCELLED, "the resolver is closed");
    }
  }

  private Finish ask(UpstreamAttempts server, int attempt, long timeout) {
    try {
      return new Finish(server, server.upstream.ask(question, attempt, timeout, context), null);
    } catch (ExchangeFailure | LookupFailure | RuntimeException e) {
      return new Finish(server, null, e);
    }
  }

  private @Nullable PartialAnswer take(Finish finish, Function<Message, ResponseKind> classifier)
      throws LookupFailure {
    UpstreamAttempts server = finish.server();
    if (finish.reply() != null) {
      ResponseKind kind = classifier.apply(finish.reply());
      if (kind instanceof ResponseKind.Answered answered) {
        winner = server;
        return answered.answer();
      }
      ResponseKind.Useless useless = (ResponseKind.Useless) kind;
      server.refused(useless);
      refusal = refusal == null || refusal.extendedError() == null ? useless : refusal;
      context.remark(() -> "no use from " + server);
    } else if (finish.problem() instanceof ExchangeFailure failure) {
      server.missed(failure);
    } else if (finish.problem() instanceof LookupFailure failure) {
      throw failure;
    } else {
      throw new IllegalStateException(finish.problem());
    }
    nextStart = System.nanoTime();
    return null;
  }

  /** Ends a server's tries, and holds against it what the question has shown. */
  private void settle(UpstreamAttempts server) {
    UpstreamHealth health = server.upstream.health();
    boolean judged = !tentative && !server.equals(winner) && server.attempts() > 0;
    boolean silent = judged && server.isSilent() && hadItsChance(server);
    if (silent) {
      health.stayedSilent();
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
    return waited >= Math.min(server.upstream.health().patience(), window);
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
