package dev.catena.stage;

import dev.catena.cache.Alias;
import dev.catena.cache.Fact;
import dev.catena.cache.Question;
import dev.catena.lookup.LookupContext;
import dev.catena.lookup.LookupFailure;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** One step on the way from a client's query to its answer. Thread-safe. */
public interface Stage {
  /** The stages that come after one. */
  interface Next {
    ClientAnswer answer(ClientQuery query, LookupContext context) throws LookupFailure;
  }

  /** Answers a query: alone, or by passing it or others on and amending what comes back. */
  ClientAnswer answer(ClientQuery query, LookupContext context, Next next) throws LookupFailure;

  /**
   * Returns the fact that this stage puts in place of a name, or null. Resolution asks this of the
   * query's name, and of each that an alias or an A6 record leads to, before it asks any source.
   *
   * @param path the aliases that led to the name
   */
  default @Nullable Fact override(Question question, List<Alias> path) {
    return null;
  }

  default List<FeatureMeter> meters() {
    return List.of();
  }
}
