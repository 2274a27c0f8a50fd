package dev.catena.resolve;

import dev.catena.cache.Caches;
import dev.catena.cache.Fact;
import dev.catena.cache.FailureCache;
import dev.catena.cache.Question;
import dev.catena.cache.Trust;
import dev.catena.cache.TtlPolicy;
import dev.catena.lookup.Coalescer;
import dev.catena.lookup.LookupContext;
import dev.catena.lookup.LookupFailure;
import dev.catena.lookup.LookupFailure.Reason;
import dev.catena.name.Names;
import dev.catena.source.Classifier;
import dev.catena.source.PartialAnswer;
import dev.catena.source.Source;
import org.jspecify.annotations.Nullable;

/** Gets a reply from a source and caches it, sharing the work and remembering failures. */
final class Fetcher {
  /** A probe gives up early, so only another probe may share its fate. */
  private record Key(Question question, boolean probe) {
    @Override
    public boolean equals(@Nullable Object other) {
      return other instanceof Key that && probe == that.probe && question.equals(that.question);
    }

    @Override
    public int hashCode() {
      return question.hashCode();
    }

    @Override
    public String toString() {
      return Names.text(question.name(), question.type());
    }
  }

  private final AnswerCache cache;
  private final FailureCache<LookupFailure> failures;
  private final TtlPolicy ttls;
  private final Coalescer<Key, PartialAnswer> flights = new Coalescer<>();

  Fetcher(AnswerCache cache, Caches<LookupFailure> caches) {
    this.cache = cache;
    this.failures = caches.failures();
    this.ttls = caches.policy();
  }

  @Nullable LookupFailure recentFailure(Question question) {
    return failures.get(question);
  }

  PartialAnswer fetch(Question question, Source source, LookupContext context)
      throws LookupFailure {
    LookupFailure recent = failures.get(question);
    if (recent != null) {
      context.remark(() -> "failed a moment ago: " + recent.getMessage());
      throw recent;
    }

    boolean outermost = !context.isNested();
    return flights.run(
        new Key(question, context.isProbe()),
        context,
        inner -> lead(question, source, outermost, inner));
  }

  private PartialAnswer lead(
      Question question, Source source, boolean outermost, LookupContext context)
      throws LookupFailure {
    // Another lookup may have stored it since we looked.
    Fact known = cache.find(question, Trust.ANSWER, source);
    if (known != null && known.lifetime().isReusable(ttls.now())) {
      return Classifier.asAnswer(question, known);
    }
    long allowed = context.remaining();
    try {
      PartialAnswer answer =
          cache.trim(question, source.ask(question, any -> true, context), source);
      cache.put(question, answer);
      failures.clear(question);
      return answer;
    } catch (LookupFailure failure) {
      LookupFailure judged = outermost ? generalise(failure, allowed, context) : failure;
      if (judged.isGeneral() && !context.isProbe()) {
        failures.put(question, judged);
      }
      throw judged;
    }
  }

  /**
   * Seen from outside any other question, a circle is real, and so is a deadline that one question
   * used nearly all of.
   */
  private static LookupFailure generalise(
      LookupFailure failure, long allowed, LookupContext context) {
    boolean general =
        failure.reason() == Reason.DEADLINE
            ? allowed > context.limits().timeout().toNanos() / 4 * 3
            : !failure.endsLookup();
    return general && !failure.isGeneral()
        ? LookupFailure.general(failure.reason(), failure.getMessage())
        : failure;
  }
}
