package dev.catena.forward;

import dev.catena.cache.Question;
import dev.catena.cache.TtlPolicy;
import dev.catena.name.Escapes;
import dev.catena.source.Classifier;
import dev.catena.source.PartialAnswer;
import dev.catena.source.ResponseKind;
import dev.catena.source.ResponseKind.Useless;
import dev.catena.source.ScrubbedResponse;
import dev.catena.source.Sender;
import java.util.function.Predicate;
import org.xbill.DNS.EDNSOption;
import org.xbill.DNS.ExtendedErrorCodeOption;
import org.xbill.DNS.Flags;
import org.xbill.DNS.Message;
import org.xbill.DNS.Name;
import org.xbill.DNS.Rcode;
import org.xbill.DNS.Section;

/** Classifies a forwarder's responses. A referral is of no use from one. */
final class ForwarderResponses {
  private ForwarderResponses() {}

  static ResponseKind classify(
      Message message,
      Name zone,
      Question question,
      Predicate<PartialAnswer> acceptable,
      TtlPolicy ttls) {
    boolean empty = message.getSection(Section.ANSWER).isEmpty();
    if (empty && isShrug(message)) {
      return new Useless("it does not offer recursion", false);
    }
    // The SOA of a denial may lie above the forward zone. It is kept with that one denial only.
    ScrubbedResponse scrubbed = new ScrubbedResponse(message, empty ? Name.root : zone);
    return switch (Classifier.classify(scrubbed, question, Sender.RESOLVER, ttls)) {
      case ResponseKind.Answered answered ->
          acceptable.test(answered.answer())
              ? answered
              : new Useless("an answer that fails validation", false);
      case ResponseKind.Referral unused -> new Useless("a referral, not an answer", false);
      case Useless useless -> explained(useless.why(), message);
    };
  }

  /** An empty response from a server that is neither a resolver nor an authority denies nothing. */
  private static boolean isShrug(Message message) {
    return message.getRcode() == Rcode.NOERROR
        && !message.getHeader().getFlag(Flags.RA)
        && !message.getHeader().getFlag(Flags.AA)
        && message.getSection(Section.AUTHORITY).isEmpty();
  }

  private static Useless explained(String why, Message message) {
    if (message.getOPT() != null) {
      for (EDNSOption option : message.getOPT().getOptions()) {
        if (option instanceof ExtendedErrorCodeOption error) {
          String text = error.getText();
          String detail = text == null || text.isEmpty() ? "" : " " + Escapes.quote(text);
          return new Useless(
              why + ", extended error " + error.getErrorCode() + detail,
              false,
              error.getErrorCode());
        }
      }
    }
    return new Useless(why, false);
  }
}
