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
import java.util.stream.Stream;
import org.xbill.DNS.EDNSOption;
import org.xbill.DNS.ExtendedErrorCodeOption;
import org.xbill.DNS.Flags;
import org.xbill.DNS.Message;
import org.xbill.DNS.Name;
import org.xbill.DNS.Rcode;
import org.xbill.DNS.Section;
import org.xbill.DNS.Type;

/** Classifies the responses of one zone's forwarders. A referral is of no use from one. */
record ForwarderResponses(Name zone, TtlPolicy ttls, boolean validating) {
  ResponseKind classify(Message message, Question question, Predicate<PartialAnswer> acceptable) {
    boolean empty = message.getSection(Section.ANSWER).isEmpty();
    // The SOA of a denial may lie above the forward zone. It is kept with that one denial only.
    ScrubbedResponse scrubbed = new ScrubbedResponse(message, empty ? Name.root : zone);
    ResponseKind kind = Classifier.classify(scrubbed, question, Sender.RESOLVER, ttls);
    if (kind instanceof Useless useless && message.getRcode() != Rcode.NOERROR) {
      return explained(useless.why(), message);
    }
    boolean linkOfTrust = question.type() == Type.DNSKEY || question.type() == Type.DS;
    if (linkOfTrust && lacksDnssec(message)) {
      return cannotCarryDnssec();
    }
    boolean vouched =
        message.getHeader().getFlag(Flags.RA) || message.getHeader().getFlag(Flags.AA);
    if (!(kind instanceof ResponseKind.Answered) && !vouched) {
      return new Useless("a referral, not an answer", false);
    }
    PartialAnswer answer =
        kind instanceof ResponseKind.Answered answered
            ? answered.answer()
            : Classifier.asDenial(scrubbed, question, ttls);
    if (!acceptable.test(answer)) {
      return lacksDnssec(message)
          ? cannotCarryDnssec()
          : new Useless("an answer that fails validation", false);
    }
    return kind instanceof ResponseKind.Answered && (vouched || !isBare(message))
        ? kind
        : Useless.unlessAlone("an empty response that may deny nothing", answer);
  }

  /** Routers say this of a type that they do not hold, and so do servers that will not recurse. */
  private static boolean isBare(Message message) {
    return message.getRcode() == Rcode.NOERROR
        && message.getSection(Section.ANSWER).isEmpty()
        && message.getSection(Section.AUTHORITY).isEmpty();
  }

  private boolean lacksDnssec(Message message) {
    return validating
        && message.getOPT() == null
        && Stream.of(Section.ANSWER, Section.AUTHORITY)
            .flatMap(section -> message.getSection(section).stream())
            .noneMatch(record -> record.getType() == Type.RRSIG);
  }

  private static Useless cannotCarryDnssec() {
    return new Useless(
        "it cannot carry DNSSEC, since it lacks EDNS",
        false,
        ExtendedErrorCodeOption.RRSIGS_MISSING,
        null);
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
              error.getErrorCode(),
              null);
        }
      }
    }
    return new Useless(why, false);
  }
}
