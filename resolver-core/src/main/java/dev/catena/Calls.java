package dev.catena;

import dev.catena.engine.Engine;
import dev.catena.lookup.LookupContext;
import dev.catena.lookup.LookupFailure;
import dev.catena.lookup.Statistics.Kind;
import dev.catena.lookup.Statistics.Outcome;
import java.time.Duration;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Future;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.atomic.AtomicBoolean;

/**
 * Runs and counts the lookups that callers ask for.
 *
 * <p>Whatever must wait does so on one of the engine's virtual threads, even for a blocking call.
 * Socket reads on the caller's own thread might ignore an interrupt, and closing could not reach
 * them.
 */
final class Calls {
  /** One lookup. It throws a LookupException for a negative answer. */
  @FunctionalInterface
  interface Body<V> {
    V run(LookupContext context) throws LookupFailure, LookupException;
  }

  /** What to run, and what to call it in messages and meters. */
  record Call<V>(Kind kind, String subject, Body<V> body) {}

  /** A lookup ends at its deadline by itself, unless no carrier thread is free to run it. */
  private static final long OVERRUN = Duration.ofSeconds(2).toNanos();

  private final Engine engine;
  private final Pacer pacer = new Pacer();

  Calls(Engine engine) {
    this.engine = engine;
  }

  <V> V await(Call<V> call) throws LookupException {
    LookupContext context = engine.begin();
    return counted(
        call,
        context,
        own -> {
          try {
            return call.body().run(own.withEffort(LookupContext.Effort.CACHE_ONLY));
          } catch (LookupFailure failure) {
            if (failure.reason() != LookupFailure.Reason.NOT_CACHED) {
              throw failure;
            }
            return handOver(call.body(), own);
          }
        });
  }

  <V> CompletableFuture<V> start(Call<V> call) {
    LookupContext context = engine.begin();
    return spawn(call.subject(), () -> counted(call, context, own -> paced(call.body(), own)));
  }

  /** Runs a job that is interrupted if the future is cancelled, or completed by someone else. */
  <V> CompletableFuture<V> spawn(String subject, Callable<V> job) {
    CompletableFuture<V> result = new CompletableFuture<>();
    // Once the work is over, its thread runs the caller's stages, which no interrupt may hit.
    AtomicBoolean over = new AtomicBoolean();
    Runnable work =
        () -> {
          try {
            V value = job.call();
            over.set(true);
            result.complete(value);
          } catch (Exception | Error e) {
            over.set(true);
            result.completeExceptionally(e);
          }
        };
    try {
      Future<?> running = engine.workers().executor().submit(work);
      var unused = result.whenComplete((value, problem) -> running.cancel(!over.get()));
    } catch (RejectedExecutionException e) {
      result.completeExceptionally(LookupException.of(subject, closed()));
    }
    return result;
  }

  private <V> V counted(Call<V> call, LookupContext context, Body<V> body) throws LookupException {
    LookupException problem;
    try {
      V value = body.run(context);
      engine.statistics().lookups(call.kind(), Outcome.FOUND).record(context.elapsed());
      return value;
    } catch (LookupFailure failure) {
      problem = LookupException.of(call.subject(), failure);
    } catch (LookupException denial) {
      problem = denial;
    }
    engine.statistics().lookups(call.kind(), problem.outcome()).record(context.elapsed());
    throw problem;
  }

  private <V> V handOver(Body<V> body, LookupContext context)
      throws LookupFailure, LookupException {
    context.checkAlive();
    Future<V> running;
    try {
      running = engine.workers().executor().submit(() -> paced(body, context));
    } catch (RejectedExecutionException e) {
      throw closed();
    }
    try {
      return running.get(context.remaining() + OVERRUN, TimeUnit.NANOSECONDS);
    } catch (InterruptedException e) {
      throw LookupFailure.interrupted();
    } catch (TimeoutException e) {
      throw context.deadlinePassed();
    } catch (ExecutionException e) {
      switch (e.getCause()) {
        case LookupFailure failure -> throw failure;
        // A new one has the caller's stack.
        case LookupException denial -> throw new LookupException(denial);
        case RuntimeException bug -> throw bug;
        case Error error -> throw error;
        case null, default -> throw new IllegalStateException(e);
      }
    } finally {
      running.cancel(true);
    }
  }

  private <V> V paced(Body<V> body, LookupContext context) throws LookupFailure, LookupException {
    Runnable leave = pacer.enter(context.remaining() / 4 * 3);
    try {
      return body.run(context);
    } finally {
      leave.run();
    }
  }

  private static LookupFailure closed() {
    return LookupFailure.particular(LookupFailure.Reason.CANCELLED, "the resolver is closed");
  }
}
