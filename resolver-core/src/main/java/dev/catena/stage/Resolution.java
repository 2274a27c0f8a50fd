package dev.catena.stage;

import dev.catena.cache.Trust;
import dev.catena.lookup.LookupContext;
import dev.catena.lookup.LookupFailure;
import dev.catena.resolve.Resolver;

/** The last stage: the records of a name and type, from local zones, the cache or the network. */
public record Resolution(Resolver resolver) implements Stage {
  @Override
  public ClientAnswer answer(ClientQuery query, LookupContext context, Next none)
      throws LookupFailure {
    Trust least = query.scope() == ClientQuery.Scope.ADDITIONAL ? Trust.ADDITIONAL : Trust.ANSWER;
    return ClientAnswer.of(resolver.resolve(query.question(), least, context));
  }
}
