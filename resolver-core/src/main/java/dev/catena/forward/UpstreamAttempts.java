package dev.catena.forward;

import dev.catena.source.ResponseKind;
import dev.catena.transport.Attempt;
import dev.catena.transport.ExchangeFailure;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * One server's part in one {@link ForwardedQuestion}. Only the thread that asks the question
 * touches it.
 */
final class UpstreamAttempts {
  /** A failure may be a passing one, such as a connection that has just been reset. */
  private static final int FAILURES_TO_BE_OUT = 2;

  final Upstream upstream;

  /** Whether the server was suspect when the question began. */
  final boolean suspect;

  /** Whether it is asked ahead of its turn, as a health check. */
  final boolean checked;

  /** The tries that it may get. */
  final int mostAttempts;

  long firstAskedAt;
  long nextDueAt = System.nanoTime();

  private final List<Attempt> tries = new ArrayList<>(2);
  private int running;
  private int failures;
  private boolean out;
  private @Nullable String failure;
  private ResponseKind.@Nullable Useless refusal;

  UpstreamAttempts(Upstream upstream, boolean mayCheck, int mostAttempts) {
    this.mostAttempts = mostAttempts;
    this.upstream = upstream;
    this.suspect = upstream.health().isSuspect();
    this.checked = suspect && mayCheck && upstream.health().claimCheck();
  }

  int attempts() {
    return tries.size();
  }

  boolean isOut() {
    return out;
  }

  boolean isAwaited() {
    return running > 0 && !out;
  }

  /** Returns whether the server was asked, and nothing at all has come of it. */
  boolean isSilent() {
    return !tries.isEmpty() && refusal == null && (failure == null || isAwaited());
  }

  ResponseKind.@Nullable Useless refusal() {
    return refusal;
  }

  boolean hasFailed() {
    return failure != null;
  }

  void started(Attempt attempt) {
    tries.add(attempt);
    running++;
  }

  void missed(ExchangeFailure cause) {
    running--;
    if (cause.isTimeout()) {
      out = true; // All of a server's tries run out together.
    } else {
      failure = cause.getMessage();
      out = ++failures >= FAILURES_TO_BE_OUT;
      nextDueAt = System.nanoTime();
    }
  }

  void refused(ResponseKind.Useless useless) {
    refusal = useless;
    out = true;
  }

  void withdraw() {
    out = true;
  }

  /** Ends the tries, except that the first may be left to show whether the server is alive. */
  void stop(boolean keepListening) {
    for (int i = 0; i < tries.size(); i++) {
      if (i == 0 && keepListening) {
        upstream.health().keepListening(tries.get(i));
      } else {
        tries.get(i).abandon();
      }
    }
  }

  /** Returns the server and what became of it, for an error message. */
  @Override
  public String toString() {
    String otherwise = !tries.isEmpty() ? "no reply" : out ? "long silent" : "not asked";
    return upstream
        + ": "
        + (refusal != null ? refusal.why() : failure != null ? failure : otherwise);
  }
}
