package dev.catena.forward;

import dev.catena.cache.Question;
import dev.catena.lookup.LookupContext;
import dev.catena.lookup.LookupFailure;
import dev.catena.lookup.Workers;
import dev.catena.transport.ExchangeFailure;
import org.xbill.DNS.Message;
import org.xbill.DNS.Name;
import org.xbill.DNS.Rcode;
import org.xbill.DNS.Type;

/** One server of one forward zone. */
record Upstream(Name zone, Link link, UpstreamHealth health) {
  /** Returns whether the server may be asked, and pings it in the background if that is due. */
  boolean admit(Workers workers, LookupContext context) {
    if (health.claimPing()) {
      workers.start(this::ping, context.detached(), unused -> {});
    }
    return health.admit();
  }

  /** Makes one try. Its reply counts for the server even if nobody waits for it any more. */
  Message ask(Question question, int attempt, long timeout, LookupContext context)
      throws ExchangeFailure, LookupFailure {
    long start = System.nanoTime();
    Message reply = link.ask(question, attempt, timeout, context);
    int rcode = reply.getRcode();
    health.replied(System.nanoTime() - start, rcode == Rcode.NOERROR || rcode == Rcode.NXDOMAIN);
    return reply;
  }

  private boolean ping(LookupContext context) throws LookupFailure {
    try {
      ask(new Question(zone, Type.SOA), 0, context.remaining(), context);
      return true;
    } catch (ExchangeFailure stillSilent) {
      return false;
    }
  }

  @Override
  public String toString() {
    return link.toString();
  }
}
