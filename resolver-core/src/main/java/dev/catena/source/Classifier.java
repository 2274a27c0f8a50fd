package dev.catena.source;

import dev.catena.cache.Alias;
import dev.catena.cache.Fact;
import dev.catena.cache.Question;
import dev.catena.cache.RecordSet;
import dev.catena.cache.TtlPolicy;
import dev.catena.wire.Names;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.xbill.DNS.CNAMERecord;
import org.xbill.DNS.DNAMERecord;
import org.xbill.DNS.Name;
import org.xbill.DNS.Rcode;
import org.xbill.DNS.Record;
import org.xbill.DNS.Type;

/** Decides what a scrubbed reply says about a question. */
public final class Classifier {
  /** A longer chain in one reply is picked up again by asking for its last name. */
  private static final int MOST_ALIASES = 32;

  private final Scrubbed reply;
  private final Question question;
  private final Sender sender;
  private final Facts facts;

  private Classifier(Scrubbed reply, Question question, Sender sender, TtlPolicy policy) {
    this.reply = reply;
    this.question = question;
    this.sender = sender;
    this.facts = new Facts(reply, sender, policy);
  }

  public static Response classify(
      Scrubbed reply, Question question, Sender sender, TtlPolicy policy) {
    return new Classifier(reply, question, sender, policy).classify();
  }

  /** Returns a fact as the reply to a question: its own, or one that it redirects. */
  public static Reply asReply(Question question, Fact fact) {
    Alias alias =
        fact instanceof RecordSet set && !set.question().equals(question)
            ? step(question.name(), set)
            : null;
    return alias == null ? Reply.of(fact) : Reply.of(alias);
  }

  /**
   * Applies a CNAME or DNAME set, or returns null if the result is too long. A CNAME that the
   * server made from a DNAME is never read.
   */
  private static @Nullable Alias step(Name name, RecordSet set) {
    Name target =
        set.records().getFirst() instanceof DNAMERecord dname
            ? Names.substitute(name, set.name(), dname.getTarget())
            : ((CNAMERecord) set.records().getFirst()).getTarget();
    return target == null ? null : new Alias(name, target, set);
  }

  private Response classify() {
    int rcode = reply.rcode();
    if (rcode != Rcode.NOERROR && rcode != Rcode.NXDOMAIN && rcode != Rcode.YXDOMAIN) {
      return new Response.Useless(Rcode.string(rcode), false);
    }
    Reply found = readAnswerSection();
    if (rcode == Rcode.YXDOMAIN && found == null) {
      return new Response.Useless(Rcode.string(rcode), false);
    }
    Name cut = found == null || isReferralAsAnswer(found) ? findCut() : null;
    if (cut != null) {
      return new Response.Referral(facts.delegation(cut), facts.signersOf(cut));
    }
    if (sender == Sender.AUTHORITY && !reply.isAuthoritative() && reply.offersRecursion()) {
      return new Response.Useless("a resolver, not an authority", true);
    }
    if (found != null) {
      return new Response.Answered(found, reply);
    }
    boolean denies =
        rcode == Rcode.NXDOMAIN
            || facts.soaFor(question.name()) != null
            || (reply.isAuthoritative()
                && !Scrubbed.select(reply.authority(), reply.zone(), Type.NS).isEmpty())
            || !reply.namesServers()
            || isDsAtCut();
    return denies
        ? new Response.Answered(Reply.of(facts.denial(question)), reply)
        : new Response.Useless("a referral that leads no closer", reply.offersRecursion());
  }

  /** Follows the answer section from the name asked. Records off that path are never read. */
  private @Nullable Reply readAnswerSection() {
    List<Alias> aliases = new ArrayList<>(0);
    Name name = question.name();
    while (aliases.size() < MOST_ALIASES) {
      RecordSet dname = facts.dnameAbove(name);
      RecordSet data = dname == null ? facts.answer(name, question.type()) : null;
      if (data != null) {
        return new Reply(aliases, data, facts.prefixes(data));
      }
      RecordSet source = dname != null ? dname : facts.answer(name, Type.CNAME);
      if (source == null) {
        break;
      }
      Alias alias = step(name, source);
      if (alias == null) {
        return new Reply(aliases, source, List.of());
      }
      aliases.add(alias);
      name = alias.to();
      if (sender != Sender.RESOLVER && !alias.isDname()) {
        break; // RFC 2181, section 5.4.1: what follows a CNAME may not be authoritative.
      }
    }
    if (aliases.isEmpty()) {
      return null;
    }
    // Only a resolver speaks for the end of the chain: an authority may have stopped at a zone cut.
    boolean denied =
        sender == Sender.RESOLVER && aliases.size() < MOST_ALIASES && facts.soaFor(name) != null;
    return new Reply(
        aliases, denied ? facts.denial(new Question(name, question.type())) : null, List.of());
  }

  /** Old servers put a child's NS set in the answer section when asked for it. */
  private boolean isReferralAsAnswer(Reply found) {
    return question.type() == Type.NS && found.aliases().isEmpty() && !reply.isAuthoritative();
  }

  /** Returns the deepest zone below the sender's that the reply delegates the name to. */
  private @Nullable Name findCut() {
    if (sender == Sender.RESOLVER && reply.offersRecursion() && !reply.answer().isEmpty()) {
      return null;
    }
    if (reply.rcode() != Rcode.NOERROR || facts.soaFor(question.name()) != null) {
      return null;
    }
    Name cut = null;
    for (List<Record> section : List.of(reply.answer(), reply.authority())) {
      for (Record record : section) {
        Name owner = record.getName();
        if (record.getType() == Type.NS
            && Names.isAtOrBelow(question.name(), owner)
            && Names.isBelow(owner, cut == null ? reply.zone() : cut)
            && !(question.type() == Type.DS && owner.equals(question.name()))) {
          cut = owner;
        }
      }
    }
    return cut;
  }

  /** A parent that predates DNSSEC refers a DS question to the child. It has no DS, then. */
  private boolean isDsAtCut() {
    return question.type() == Type.DS
        && !Scrubbed.select(reply.authority(), question.name(), Type.NS).isEmpty();
  }
}
