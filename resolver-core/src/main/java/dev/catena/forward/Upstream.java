package dev.catena.forward;

import dev.catena.cache.Question;
import dev.catena.lookup.LookupContext;
import dev.catena.lookup.LookupFailure;
import dev.catena.lookup.Workers;
import dev.catena.transport.Attempt;
import dev.catena.transport.Race;
import dev.catena.wire.Codec;
import org.xbill.DNS.Name;
import org.xbill.DNS.Type;

/** One server of one forward zone. */
record Upstream(Name zone, Link link, UpstreamHealth health) {
  /** Returns whether the server may be asked, and pings it in the background if that is due. */
  boolean admit(int type, Workers workers, LookupContext context) {
    if (health.claimPing()) {
      workers.start(own -> ping(workers, own), context.detached(), unused -> {});
    }
    return health.admit(type);
  }

  /** Returns one try. Its response counts for the server even if nobody waits for it any more. */
  Attempt attempt(Question question, int number, int of, long timeout, LookupContext context)
      throws LookupFailure {
    return link.attempt(question, number, of, timeout, context)
        .observedBy((response, took) -> health.replied(took, !Codec.isError(response.getRcode())));
  }

  private boolean ping(Workers workers, LookupContext context) throws LookupFailure {
    Race<Upstream> race = new Race<>(workers, context);
    race.start(this, attempt(new Question(zone, Type.SOA), 0, 1, context.remaining(), context));
    return race.await(context.remaining()) != null;
  }

  @Override
  public String toString() {
    return link.toString();
  }
}
