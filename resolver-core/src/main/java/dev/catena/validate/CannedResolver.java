package dev.catena.validate;

import dev.catena.cache.Denial;
import dev.catena.cache.Fact;
import dev.catena.cache.RecordSet;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.Executor;
import org.jspecify.annotations.Nullable;
import org.xbill.DNS.EDNSOption;
import org.xbill.DNS.Flags;
import org.xbill.DNS.Message;
import org.xbill.DNS.Rcode;
import org.xbill.DNS.Record;
import org.xbill.DNS.Section;
import org.xbill.DNS.TSIG;

/** Stands where dnsjava's validator expects the network, and replies from what is in hand. */
final class CannedResolver implements org.xbill.DNS.Resolver {
  /**
   * Carries the fact under test. The validator hands its executor on with every question, which
   * makes that the one thing by which concurrent checks can be told apart.
   */
  record Exhibit(Fact fact, Message query) implements Executor {
    @Override
    public void execute(Runnable step) {
      step.run();
    }
  }

  private final RecordSet keys;

  CannedResolver(RecordSet keys) {
    this.keys = keys;
  }

  @Override
  public CompletionStage<Message> sendAsync(Message query, Executor executor) {
    Record asked = query.getQuestion();
    boolean underTest =
        executor instanceof Exhibit exhibit && exhibit.query().getQuestion().equals(asked);
    Fact fact = underTest ? ((Exhibit) executor).fact() : keys;
    Message reply = new Message(query.getHeader().getID());
    reply.getHeader().setFlag(Flags.QR);
    reply.getHeader().setFlag(Flags.RA);
    reply.addRecord(asked, Section.QUESTION);
    if (fact instanceof RecordSet set) {
      set.records().forEach(record -> reply.addRecord(record, Section.ANSWER));
      set.signatures().forEach(record -> reply.addRecord(record, Section.ANSWER));
    } else if (((Denial) fact).nameError()) {
      reply.getHeader().setRcode(Rcode.NXDOMAIN);
    }
    fact.authority().forEach(record -> reply.addRecord(record, Section.AUTHORITY));
    return CompletableFuture.completedFuture(reply);
  }

  // There is no transport to configure.

  @Override
  public void setPort(int port) {}

  @Override
  public void setTCP(boolean flag) {}

  @Override
  public void setIgnoreTruncation(boolean flag) {}

  @Override
  public void setEDNS(int version, int payloadSize, int flags, List<EDNSOption> options) {}

  @Override
  public void setTSIGKey(@Nullable TSIG key) {}

  @Override
  public void setTimeout(Duration timeout) {}
}
