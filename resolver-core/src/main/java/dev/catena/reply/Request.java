package dev.catena.reply;

import dev.catena.cache.Question;
import dev.catena.lookup.Statistics;
import dev.catena.name.Names;
import org.xbill.DNS.ExtendedFlags;
import org.xbill.DNS.Flags;
import org.xbill.DNS.Message;
import org.xbill.DNS.Name;
import org.xbill.DNS.OPTRecord;
import org.xbill.DNS.Record;
import org.xbill.DNS.Type;

/** A client's question, with the flags that decide which records it gets. */
public record Request(Question question, boolean dnssecOk, boolean checkingDisabled) {
  /** Reads a query in which {@link ReplyMessages#refusal} found nothing wrong. */
  public static Request of(Message query) {
    Record question = query.getQuestion();
    // One client's letter case must reach neither other servers nor, by the cache, other clients.
    Name name = question.getName();
    return new Request(
        new Question(Names.hasBitString(name) ? name : name.canonicalize(), question.getType()),
        isDnssecOk(query),
        query.getHeader().getFlag(Flags.CD));
  }

  static boolean isDnssecOk(Message query) {
    OPTRecord opt = query.getOPT();
    return opt != null && (opt.getFlags() & ExtendedFlags.DO) != 0;
  }

  /** Returns the kind of lookup that this counts as. */
  public Statistics.Kind kind() {
    return kindOf(question.type());
  }

  public static Statistics.Kind kindOf(int type) {
    return switch (type) {
      case Type.A, Type.AAAA -> Statistics.Kind.ADDRESSES;
      case Type.PTR -> Statistics.Kind.REVERSE;
      default -> Statistics.Kind.RECORDS;
    };
  }

  /** RFC 6147, section 5.5: such a client would find a record of our making bogus. */
  boolean validatesItself() {
    return dnssecOk && checkingDisabled;
  }
}
