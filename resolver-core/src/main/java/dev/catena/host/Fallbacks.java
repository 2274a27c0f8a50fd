package dev.catena.host;

import dev.catena.cache.Caches;
import dev.catena.cache.FailureCache;
import dev.catena.cache.Question;
import dev.catena.cache.Trust;
import dev.catena.lookup.LookupContext;
import dev.catena.lookup.LookupFailure;
import dev.catena.name.Names;
import dev.catena.resolve.Answer;
import dev.catena.resolve.Resolver;
import org.jspecify.annotations.Nullable;
import org.xbill.DNS.Name;
import org.xbill.DNS.Type;

/**
 * Asks a question of a historic form after the ordinary one found nothing. It gets one short try,
 * and after a failure the zone is spared such questions for a while.
 */
public final class Fallbacks {
  private final Resolver resolver;
  private final FailureCache<LookupFailure> failures;

  public Fallbacks(Resolver resolver, Caches<LookupFailure> caches) {
    this.resolver = resolver;
    this.failures = caches.fallbackFailures();
  }

  /**
   * Returns the answer, or null if the ordinary result has to stand.
   *
   * @param zone the zone that holds the name, if the ordinary answer told
   * @throws LookupFailure only for what must end the whole lookup, such as a limit
   */
  @Nullable Answer ask(Question question, @Nullable Name zone, LookupContext context)
      throws LookupFailure {
    try {
      Answer cached = resolver.atHand(question, Trust.ANSWER, context).orElse(null);
      if (cached != null) {
        return cached;
      }
      if (failures.get(keyOf(question, zone)) != null) {
        context.remark(() -> "not asking " + text(question) + ": its zone failed such a question");
        return null;
      }
      return resolver.resolve(question, context.probing());
    } catch (LookupFailure failure) {
      // Forged A6 records must not pass for a host that has no address.
      boolean forged = failure.reason() == LookupFailure.Reason.BOGUS && question.type() == Type.A6;
      if (failure.endsLookup() || forged) {
        throw failure;
      }
      context.remark(() -> "no fallback to " + text(question) + ": " + failure.getMessage());
      if (blamesZone(failure) && !resolver.startsWithAlias(question)) {
        failures.put(keyOf(question, zone), failure);
      }
      return null;
    }
  }

  private static boolean blamesZone(LookupFailure failure) {
    return failure.isGeneral()
        && switch (failure.reason()) {
          case TIMEOUT, SERVER_FAILURE, SERVER_LIMIT, CIRCULAR -> true;
          default -> false;
        };
  }

  /** Bit strings are kept apart from nibbles, under a type that no fallback asks for. */
  private Question keyOf(Question question, @Nullable Name zone) {
    return new Question(
        zone != null ? zone : resolver.zoneOf(question),
        Names.hasBitString(question.name()) ? Type.ANY : question.type());
  }

  private static String text(Question question) {
    return Names.text(question.name(), question.type());
  }
}
