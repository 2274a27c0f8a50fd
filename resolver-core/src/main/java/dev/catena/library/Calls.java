package dev.catena.library;

import dev.catena.config.InputException;
import dev.catena.engine.Engine;
import dev.catena.lookup.LookupContext;
import dev.catena.lookup.LookupFailure;
import dev.catena.lookup.Statistics.Kind;
import dev.catena.lookup.Statistics.Outcome;
import java.time.Duration;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Executor;
import java.util.concurrent.FutureTask;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.BiFunction;

/**
 * Runs and counts the lookups that callers ask for.
 *
 * <p>Whatever must wait does so on one of the engine's virtual threads, even for a blocking call.
 * Socket reads on the caller's own thread might ignore an interrupt, and closing could not reach
 * them.
 *
 * @param <X> what callers are thrown when a lookup has no result
 */
public final class Calls<X extends Exception> {
  /** One lookup. */
  @FunctionalInterface
  public interface Body<V> {
    V run(LookupContext context) throws LookupFailure, Denied;
  }

  /** What to run, and what to call it in messages and meters. */
  public record Call<V>(Kind kind, String subject, Body<V> body) {}

  /** A negative answer. */
  public static final class Denied extends Exception {
    private static final long serialVersionUID = 1L;

    private final Outcome outcome;

    public Denied(Outcome outcome, String message) {
      super(message, null, false, false);
      this.outcome = outcome;
    }
  }

  /** A lookup ends at its deadline by itself, unless no carrier thread is free to run it. */
  private static final long OVERRUN = Duration.ofSeconds(2).toNanos();

  private final Engine engine;
  private final BiFunction<Outcome, String, X> exception;
  private final Pacer pacer;

  public Calls(Engine engine, BiFunction<Outcome, String, X> exception) {
    this.exception = exception;
    this.engine = engine;
    this.pacer = new Pacer(engine.workers().executor());
  }

  public <V> V await(Call<V> call) throws X {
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

  public <V> CompletableFuture<V> start(Call<V> call) {
    LookupContext context = engine.begin();
    Pacer.Place place = placeFor(context);
    return spawn(
        call.subject(), () -> counted(call, context, own -> in(place, call.body(), own)), place);
  }

  /** Runs a job that is interrupted if the future is cancelled, or completed by someone else. */
  public <V> CompletableFuture<V> spawn(String subject, Callable<V> job) {
    return spawn(subject, job, engine.workers().executor());
  }

  private <V> CompletableFuture<V> spawn(String subject, Callable<V> job, Executor executor) {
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
      FutureTask<Boolean> running = new FutureTask<>(work, true);
      executor.execute(running);
      var unused = result.whenComplete((value, problem) -> running.cancel(!over.get()));
    } catch (RejectedExecutionException e) {
      result.completeExceptionally(
          exception.apply(Outcome.CANCELLED, subject + ": the resolver is closed"));
    }
    return result;
  }

  private <V> V counted(Call<V> call, LookupContext context, Body<V> body) throws X {
    try {
      V value = body.run(context);
      engine.statistics().lookups(call.kind(), Outcome.FOUND).record(context.elapsed());
      return value;
    } catch (LookupFailure | Denied e) {
      Outcome outcome = e instanceof Denied denial ? denial.outcome : Outcome.of((LookupFailure) e);
      engine.statistics().lookups(call.kind(), outcome).record(context.elapsed());
      throw exception.apply(outcome, call.subject() + ": " + e.getMessage());
    } catch (InputException unexported) {
      throw new IllegalArgumentException(unexported.getMessage());
    }
  }

  private <V> V handOver(Body<V> body, LookupContext context) throws LookupFailure, Denied {
    context.checkAlive();
    Pacer.Place place = placeFor(context);
    FutureTask<V> running = new FutureTask<>(() -> body.run(context));
    place.execute(running);
    try {
      return running.get(context.remaining() + OVERRUN, TimeUnit.NANOSECONDS);
    } catch (InterruptedException e) {
      throw LookupFailure.interrupted();
    } catch (TimeoutException e) {
      throw context.deadlinePassed();
    } catch (ExecutionException e) {
      switch (e.getCause()) {
        case LookupFailure failure -> throw failure;
        case Denied denial -> throw denial;
        case RuntimeException bug -> throw bug;
        case Error error -> throw error;
        case null, default -> throw new IllegalStateException(e);
      }
    } finally {
      running.cancel(true);
    }
  }

  private Pacer.Place placeFor(LookupContext context) {
    return pacer.place(context.remaining() / 4 * 3);
  }

  /** Leaves the place before the caller's stages run, which may take any time. */
  private static <V> V in(Pacer.Place place, Body<V> body, LookupContext context)
      throws LookupFailure, Denied {
    try {
      return body.run(context);
    } finally {
      place.leave();
    }
  }
}
