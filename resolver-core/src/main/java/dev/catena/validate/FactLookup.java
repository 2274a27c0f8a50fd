package dev.catena.validate;

import dev.catena.cache.Fact;
import dev.catena.cache.Question;
import dev.catena.lookup.LookupContext;
import dev.catena.lookup.LookupFailure;

/** Gets the validated fact at a name, bogus or not, without following an alias. */
@FunctionalInterface
public interface FactLookup {
  Fact find(Question question, LookupContext context) throws LookupFailure;
}
