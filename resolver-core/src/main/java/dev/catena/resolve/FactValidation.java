package dev.catena.resolve;

import dev.catena.cache.Caches;
import dev.catena.cache.Fact;
import dev.catena.cache.Question;
import dev.catena.cache.Security;
import dev.catena.cache.Verdict;
import dev.catena.lookup.Coalescer;
import dev.catena.lookup.Completion;
import dev.catena.lookup.LookupContext;
import dev.catena.lookup.LookupFailure;
import dev.catena.lookup.LookupFailure.Reason;
import dev.catena.name.Names;
import dev.catena.source.PartialAnswer;
import dev.catena.source.Source;
import dev.catena.validate.FactLookup;
import dev.catena.validate.Validator;
import java.util.Objects;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** Validates a fact once, caches its verdict, and seeks a better copy of one that is bogus. */
final class FactValidation {
  private record Key(Question question) {
    @Override
    public String toString() {
      return "the validation of " + Names.text(question.name(), question.type());
    }
  }

  private final Validator validator;
  private final FactLookup lookup;
  private final Caches<LookupFailure> caches;
  private final Coalescer<Key, Fact> flights = new Coalescer<>();

  FactValidation(Validator validator, FactLookup lookup, Caches<LookupFailure> caches) {
    this.validator = validator;
    this.lookup = lookup;
    this.caches = caches;
  }

  /** Returns the fact that speaks for the question, with a verdict. One that has it is quick. */
  Fact check(Question question, Fact fact, Source source, LookupContext context)
      throws LookupFailure {
    Fact checked = fact;
    if (fact.security() == Security.UNCHECKED) {
      context.checkMayWait();
      checked =
          flights.run(
              new Key(question), context.committed(), inner -> lead(question, fact, source, inner));
    }
    return validator.asSeenFrom(question.name(), checked);
  }

  /** Fails if the fact is bogus. */
  static void refuseIfBogus(Fact fact) throws LookupFailure {
    Verdict verdict = fact.verdict();
    if (verdict.security() == Security.BOGUS) {
      throw LookupFailure.general(Reason.BOGUS, verdict.reason())
          .withExtendedError(verdict.extendedError());
    }
  }

  private Fact lead(Question question, Fact fact, Source source, LookupContext context)
      throws LookupFailure {
    // Another lookup may have validated it since we looked.
    Fact known = caches.facts().get(fact.question(), fact.trust());
    if (known != null
        && known.security() != Security.UNCHECKED
        && known.lifetime().isLive(caches.policy().now())) {
      return known;
    }
    Validator.Judged judged = validator.validate(fact, lookup, context);
    Fact better = judged.ownFault() ? askOthers(question, source, context) : null;
    if (better != null) {
      caches.facts().remove(fact.question());
      caches.facts().put(better);
      return better;
    }
    caches.facts().replace(fact, judged.fact());
    return judged.fact();
  }

  private @Nullable Fact askOthers(Question question, Source source, LookupContext context)
      throws LookupFailure {
    AtomicReference<Completion<Fact>> last = new AtomicReference<>();
    Predicate<PartialAnswer> validates =
        answer -> {
          Completion<Fact> result =
              Completion.of(own -> validator.validate(answer.first(), lookup, own).fact(), context);
          last.set(result);
          return switch (result) {
            case Completion.Success<Fact> success -> success.value().security() != Security.BOGUS;
            case Completion.Failure<Fact> failure -> failure.cause().endsStrand();
          };
        };
    try {
      // Dead servers must leave time to report what is already known to be wrong.
      source.ask(question, validates, context.within(context.remaining() / 4));
      return Objects.requireNonNull(last.get()).get();
    } catch (LookupFailure failure) {
      if (failure.reason() == Reason.CANCELLED) {
        throw failure;
      }
      return null;
    }
  }
}
