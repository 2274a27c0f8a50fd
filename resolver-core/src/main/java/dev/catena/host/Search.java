package dev.catena.host;

import dev.catena.cache.Lifetime;
import dev.catena.cache.TtlPolicy;
import dev.catena.lookup.LookupContext;
import dev.catena.lookup.LookupFailure;
import dev.catena.lookup.LookupFailure.Reason;
import dev.catena.lookup.Result;
import dev.catena.lookup.Statistics.Outcome;
import dev.catena.wire.Names;
import java.util.ArrayList;
import java.util.List;
import java.util.function.BiFunction;
import java.util.function.Function;
import org.xbill.DNS.Name;

/**
 * Tries the names of a search list in turn, as glibc's res_search does.
 *
 * @param <V> the kind of answer
 * @param within gives an answer that lasts no longer than a lifetime
 */
record Search<V>(
    TtlPolicy ttls,
    Function<V, Outcome> outcome,
    Function<V, Lifetime> lifetime,
    BiFunction<V, Lifetime, V> within) {

  /** Looks up one name. */
  @FunctionalInterface
  interface Attempt<V> {
    V run(Name name, LookupContext context) throws LookupFailure;
  }

  /** Returns the first answer that has data. It lasts only as long as the denials before it. */
  V run(Name bare, List<Name> candidates, Attempt<V> attempt, LookupContext context)
      throws LookupFailure {
    if (candidates.size() == 1) {
      return attempt.run(candidates.getFirst(), context);
    }
    List<Result<V>> misses = new ArrayList<>();
    Result<V> asWritten = null;
    boolean suffixTimedOut = false;
    for (Name name : candidates) {
      if (suffixTimedOut && !name.equals(bare)) {
        continue;
      }
      context.remark(() -> "search list: trying " + Names.text(name));
      // One silent zone must leave time for the names after it.
      LookupContext share =
          name.equals(candidates.getLast()) ? context : context.within(context.remaining() / 5 * 4);
      Result<V> result = Result.of(own -> attempt.run(name, own), share);
      if (result instanceof Result.Failure<V>(LookupFailure cause)) {
        // Going on after bogus data would let a forger choose which name answers.
        if (cause.endsLookup()
            || cause.reason() == Reason.BOGUS
            || cause.reason() == Reason.INCOMPLETE) {
          throw cause;
        }
        suffixTimedOut |= Outcome.of(cause) == Outcome.TIMEOUT && !name.equals(bare);
      } else if (outcome.apply(result.get()) == Outcome.FOUND) {
        return after(misses, result.get());
      }
      misses.add(result);
      asWritten = name.equals(bare) ? result : asWritten;
    }
    Result<V> best = asWritten != null ? asWritten : misses.getFirst();
    if (!bare.equals(candidates.getFirst())) {
      for (Result<V> miss : misses) {
        best = weight(miss) > weight(best) ? miss : best;
      }
    }
    return after(misses, best.get());
  }

  /** A name that exists says most, and a failure means that one may. */
  private int weight(Result<V> miss) {
    if (miss instanceof Result.Success<V>(V answer)) {
      return outcome.apply(answer) == Outcome.NO_DATA ? 2 : 0;
    }
    return 1;
  }

  private V after(List<Result<V>> misses, V answer) {
    Lifetime least = lifetime.apply(answer);
    for (Result<V> miss : misses) {
      least =
          miss instanceof Result.Success<V>(V denial)
              ? least.and(lifetime.apply(denial))
              : ttls.brief(least);
    }
    return within.apply(answer, least);
  }
}
