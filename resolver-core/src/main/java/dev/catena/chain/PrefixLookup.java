package dev.catena.chain;

import dev.catena.cache.Question;
import dev.catena.lookup.LookupContext;
import dev.catena.lookup.LookupFailure;
import dev.catena.resolve.Answer;

/** Gets the records of a prefix name. */
@FunctionalInterface
public interface PrefixLookup {
  Answer find(Question question, LookupContext context) throws LookupFailure;
}
