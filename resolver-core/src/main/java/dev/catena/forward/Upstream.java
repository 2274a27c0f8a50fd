package dev.catena.forward;

import dev.catena.cache.Question;
import dev.catena.lookup.LookupContext;
import dev.catena.lookup.LookupFailure;
import dev.catena.transport.ExchangeFailure;
import org.xbill.DNS.Message;
import org.xbill.DNS.Rcode;

/** One server of one forward zone. */
record Upstream(Link link, Standing standing) {
  /** Makes one try. Its reply counts for the server even if nobody waits for it any more. */
  Message ask(Question question, int attempt, long timeout, LookupContext context)
      throws ExchangeFailure, LookupFailure {
    long start = System.nanoTime();
    Message reply = link.ask(question, attempt, timeout, context);
    int rcode = reply.getRcode();
    standing.replied(System.nanoTime() - start, rcode == Rcode.NOERROR || rcode == Rcode.NXDOMAIN);
    return reply;
  }

  @Override
  public String toString() {
    return link.toString();
  }
}
