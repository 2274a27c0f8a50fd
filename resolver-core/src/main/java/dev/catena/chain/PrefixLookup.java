package dev.catena.chain;

import dev.catena.cache.Question;
import dev.catena.lookup.LookupContext;
import dev.catena.lookup.LookupFailure;
import dev.catena.resolve.Answer;
import org.jspecify.annotations.Nullable;

/** Gets the records of a prefix name. */
@FunctionalInterface
public interface PrefixLookup {
  /** Returns the answer. Without {@code mayWait}, returns null unless it is at hand. */
  @Nullable Answer find(Question question, boolean mayWait, LookupContext context)
      throws LookupFailure;
}
