package dev.catena.validate;

import dev.catena.cache.Fact;
import dev.catena.cache.Question;
import dev.catena.lookup.LookupContext;
import dev.catena.lookup.LookupFailure;
import org.xbill.DNS.Name;

/** What validation needs of the resolver above it. */
public interface TrustLookup {
  /** Returns the validated fact at a name, bogus or not, without following an alias. */
  Fact find(Question question, LookupContext context) throws LookupFailure;

  /** Starts to fetch a zone's keys in the background, unless they are at hand. */
  void fetchKeys(Name zone, LookupContext context);

  /** Returns whether no local or forward zone comes between a zone and a question below it. */
  boolean speaksFor(Name zone, Question question);
}
