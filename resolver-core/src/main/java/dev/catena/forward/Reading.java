package dev.catena.forward;

import dev.catena.cache.Question;
import dev.catena.cache.TtlPolicy;
import dev.catena.lookup.LookupFailure;
import dev.catena.source.Classifier;
import dev.catena.source.Reply;
import dev.catena.source.Response;
import dev.catena.source.Scrubbed;
import dev.catena.source.Sender;
import dev.catena.wire.Escapes;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;
import org.xbill.DNS.EDNSOption;
import org.xbill.DNS.ExtendedErrorCodeOption;
import org.xbill.DNS.Flags;
import org.xbill.DNS.Message;
import org.xbill.DNS.Name;
import org.xbill.DNS.Rcode;
import org.xbill.DNS.Section;

/** What a forwarder's reply comes to. */
sealed interface Reading {
  /** Records, an alias or a denial. */
  record Usable(Reply reply) implements Reading {}

  /** No answer, perhaps with the server's own code for why (RFC 8914). */
  record Unusable(String why, @Nullable Integer extendedError) implements Reading {}

  static Reading of(
      Message message, Name zone, Question question, Predicate<Reply> acceptable, TtlPolicy ttls)
      throws LookupFailure {
    boolean empty = message.getSection(Section.ANSWER).isEmpty();
    if (empty && isShrug(message)) {
      return new Unusable("it does not offer recursion", null);
    }
    // The SOA of a denial may lie above the forward zone. It is kept with that one denial only.
    Scrubbed scrubbed = new Scrubbed(message, empty ? Name.root : zone);
    return switch (Classifier.classify(scrubbed, question, Sender.RESOLVER, ttls)) {
      case Response.Answered answered ->
          acceptable.test(answered.reply())
              ? new Usable(answered.reply())
              : new Unusable("an answer that fails validation", null);
      case Response.Referral unused -> new Unusable("a referral, not an answer", null);
      case Response.Useless useless -> explained(useless.why(), message);
    };
  }

  /** An empty reply from a server that is neither a resolver nor an authority denies nothing. */
  private static boolean isShrug(Message message) {
    return message.getRcode() == Rcode.NOERROR
        && !message.getHeader().getFlag(Flags.RA)
        && !message.getHeader().getFlag(Flags.AA)
        && message.getSection(Section.AUTHORITY).isEmpty();
  }

  private static Unusable explained(String why, Message message) {
    if (message.getOPT() != null) {
      for (EDNSOption option : message.getOPT().getOptions()) {
        if (option instanceof ExtendedErrorCodeOption error) {
          String text = error.getText();
          String detail = text == null || text.isEmpty() ? "" : " " + Escapes.quote(text);
          return new Unusable(
              why + ", extended error " + error.getErrorCode() + detail, error.getErrorCode());
        }
      }
    }
    return new Unusable(why, null);
  }
}
