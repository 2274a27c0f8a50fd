package dev.catena.forward;

import dev.catena.cache.Question;
import dev.catena.lookup.LookupContext;
import dev.catena.lookup.LookupFailure;
import dev.catena.lookup.LookupFailure.Reason;
import dev.catena.lookup.Workers;
import dev.catena.source.Reply;
import dev.catena.transport.ExchangeFailure;
import dev.catena.transport.Messenger;
import dev.catena.wire.Names;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.RejectedExecutionException;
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
final class Race {
  /** Says what a reply comes to. It runs on the caller's thread, and may make lookups. */
  @FunctionalInterface
  interface Judge {
    Reading read(Message reply) throws LookupFailure;
  }

  /** What a health check may cost the lookup that carries it. */
  private static final long HEAD_START = Duration.ofMillis(50).toNanos();

  /** How one try ended: with a reply, or else a problem. */
  private record Finish(Entrant entrant, @Nullable Message reply, @Nullable Exception problem) {}

  private final Question question;
  private final Workers workers;
  private final LookupContext context;
  private final boolean tentative;
  private final int attempts;
  private final long longestPause;
  private final long window;
  private final List<Entrant> entrants = new ArrayList<>();
  private final BlockingQueue<Finish> finishes = new LinkedBlockingQueue<>();
  private long nextStart = System.nanoTime();
  private @Nullable Entrant winner;
  private Reading.@Nullable Unusable refusal;

  Race(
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
      Entrant entrant = new Entrant(upstream, mayCheck);
      entrants.add(entrant);
      mayCheck &= entrant.suspect; // Those behind a healthy server are not missed.
    }
    entrants.sort(Comparator.comparing(entrant -> entrant.suspect && !entrant.checked));
  }

  Reply run(Judge judge) throws LookupFailure {
    try {
      for (long pause = advance(); pause >= 0; pause = advance()) {
        Finish finish = Workers.poll(finishes, Math.min(pause, context.remaining()));
        Reply reply = finish == null || finish.entrant().isOut() ? null : take(finish, judge);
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
      entrants.forEach(this::settle);
    }
  }

  /** Starts the tries that are due. Returns the nanoseconds to wait, or -1 if all hope is gone. */
  private long advance() throws LookupFailure {
    for (Entrant next = next(); next != null; next = next()) {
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
    for (Entrant entrant : entrants) {
      if (entrant.isAwaited()) {
        long left = isLongShot(entrant) ? entrant.nextDueAt - System.nanoTime() : Long.MAX_VALUE;
        longest = Math.max(longest, left);
      }
    }
    return longest;
  }

  /** Returns the least tried of the servers that may be asked again. */
  private @Nullable Entrant next() {
    Entrant best = null;
    for (Entrant entrant : entrants) {
      if (tentative && entrant.attempts() > 0 && !entrant.hasFailed()) {
        return null; // Its one try has reached a server.
      }
      if (!entrant.isOut()
          && entrant.attempts() < (isLongShot(entrant) ? 1 : attempts)
          && (best == null || entrant.attempts() < best.attempts())) {
        best = entrant;
      }
    }
    return best;
  }

  /** Once one server has said that the name fails, a dead one must not hold up that news. */
  private boolean isLongShot(Entrant entrant) {
    return refusal != null && entrant.suspect;
  }

  private void start(Entrant entrant, long now) throws LookupFailure {
    int attempt = entrant.attempts();
    if (attempt == 0) {
      entrant.firstAskedAt = now;
    }
    long patience = entrant.upstream.standing().patience();
    long resend =
        Math.max(patience << Math.min(attempt, 8), entrant.upstream.link().soonestResend());
    entrant.nextDueAt = now + Math.min(resend, longestPause);
    nextStart = now + Math.min(entrant.checked ? HEAD_START : patience, longestPause);
    long timeout = entrant.firstAskedAt + window - now;
    try {
      entrant.started(
          workers.executor().submit(() -> finishes.add(ask(entrant, attempt, timeout))));
    } catch (RejectedExecutionException e) {
      throw LookupFailure.particular(Reason.CANCELLED, "the resolver is closed");
    }
  }

  private Finish ask(Entrant entrant, int attempt, long timeout) {
    try {
      return new Finish(entrant, entrant.upstream.ask(question, attempt, timeout, context), null);
    } catch (ExchangeFailure | LookupFailure | RuntimeException e) {
      return new Finish(entrant, null, e);
    }
  }

  private @Nullable Reply take(Finish finish, Judge judge) throws LookupFailure {
    Entrant entrant = finish.entrant();
    if (finish.reply() != null) {
      switch (judge.read(finish.reply())) {
        case Reading.Usable usable -> {
          winner = entrant;
          return usable.reply();
        }
        case Reading.Unusable unusable -> {
          entrant.refused(unusable);
          refusal = refusal == null || refusal.extendedError() == null ? unusable : refusal;
          context.remark(() -> "no use from " + entrant);
        }
      }
    } else if (finish.problem() instanceof ExchangeFailure failure) {
      entrant.missed(failure);
    } else if (finish.problem() instanceof LookupFailure failure) {
      throw failure;
    } else {
      throw new IllegalStateException(finish.problem());
    }
    nextStart = System.nanoTime();
    return null;
  }

  /** Ends a server's tries, and holds against it what the race has shown. */
  private void settle(Entrant entrant) {
    Standing standing = entrant.upstream.standing();
    boolean judged = !tentative && !entrant.equals(winner) && entrant.attempts() > 0;
    boolean silent = judged && entrant.isSilent() && hadItsChance(entrant);
    if (silent) {
      standing.stayedSilent();
      context.remark(() -> "gave up on " + entrant);
    } else if (judged && entrant.refusal() != null && winner != null) {
      standing.erred();
    } else if (judged && entrant.refusal() == null && entrant.hasFailed()) {
      standing.failed();
    }
    entrant.stop(silent && winner != null);
  }

  private boolean hadItsChance(Entrant entrant) {
    if (winner != null) {
      return entrant.firstAskedAt - winner.firstAskedAt < 0;
    }
    long waited = System.nanoTime() - entrant.firstAskedAt;
    return waited >= Math.min(entrant.upstream.standing().patience(), window);
  }

  private LookupFailure failure() {
    boolean silence = refusal == null && entrants.stream().noneMatch(Entrant::hasFailed);
    LookupFailure failure =
        LookupFailure.general(silence ? Reason.TIMEOUT : Reason.SERVER_FAILURE, account());
    Integer code = refusal == null ? null : refusal.extendedError();
    return code == null ? failure : failure.withExtendedError(code);
  }

  private String account() {
    return "no forwarder answered "
        + Names.text(question.name(), question.type())
        + entrants.stream().map(Entrant::toString).collect(Collectors.joining("; ", " (", ")"));
  }
}
