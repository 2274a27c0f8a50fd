package dev.catena.resolve;

import dev.catena.cache.Alias;
import dev.catena.cache.Caches;
import dev.catena.cache.Fact;
import dev.catena.cache.FactCache;
import dev.catena.cache.Question;
import dev.catena.cache.RecordSet;
import dev.catena.cache.SecondLevel;
import dev.catena.cache.Trust;
import dev.catena.cache.TtlPolicy;
import dev.catena.iterate.IterativeSource;
import dev.catena.lookup.LookupFailure;
import dev.catena.name.Names;
import dev.catena.source.PartialAnswer;
import dev.catena.source.Source;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.xbill.DNS.Name;
import org.xbill.DNS.Type;

/** Stores the facts of an answer, and finds the one that speaks for a question. */
final class AnswerCache {
  private static final List<Integer> ADDRESS_TYPES = List.of(Type.A, Type.AAAA, Type.A6);

  private final Caches<LookupFailure> caches;
  private final FactCache facts;
  private final TtlPolicy ttls;
  private final Router router;

  AnswerCache(Caches<LookupFailure> caches, Router router) {
    this.caches = caches;
    this.facts = caches.facts();
    this.ttls = caches.policy();
    this.router = router;
  }

  /**
   * Returns the records, denial, CNAME or DNAME that applies. A live one is preferred, but the
   * result may have expired. Then an alias comes first, since newer data would have removed it.
   */
  @Nullable Fact find(Question question, Trust least, Source source) {
    long now = ttls.now();
    Fact expired = facts.get(question, least);
    if (expired != null && expired.lifetime().isLive(now)) {
      return expired;
    }
    if (!isLinkOfTrust(question)
        && facts.get(new Question(question.name(), Type.CNAME), Trust.ANSWER)
            instanceof RecordSet cname) {
      if (cname.lifetime().isLive(now)) {
        return cname;
      }
      expired = cname;
    }
    Name above = facts.mayHoldDnames() ? Names.parent(question.name()) : null;
    for (; above != null; above = Names.parent(above)) {
      Question key = new Question(above, Type.DNAME);
      if (facts.get(key, Trust.ANSWER) instanceof RecordSet dname
          && router.route(key).equals(source)) {
        if (dname.lifetime().isLive(now)) {
          return dname;
        }
        expired = dname;
      }
    }
    return expired;
  }

  /**
   * Brings the fact that applies from the second level into the cache, and returns it. One that is
   * due for renewal is passed over, since it may be the very one that we are renewing.
   */
  @Nullable Fact recall(Question question, Trust least, Source source) {
    SecondLevel behind = caches.secondLevel();
    if (behind == null) {
      return null;
    }
    Name zone = source.zoneOf(question.name());
    for (Fact fact : behind.read(question, zone, source instanceof IterativeSource)) {
      boolean own = fact.question().equals(question);
      boolean applies =
          own
              ? fact.trust().isAtLeast(least)
              : fact instanceof RecordSet alias
                  && alias.trust().isAtLeast(Trust.ANSWER)
                  && (alias.type() == Type.DNAME || !isLinkOfTrust(question))
                  && router.route(alias.question()).equals(source);
      if (applies && fact.lifetime().isReusable(ttls.now())) {
        if (own) {
          removeExpiredAliases(question.name());
        } else {
          facts.remove(question);
        }
        facts.adopt(fact);
        return fact;
      }
    }
    return null;
  }

  /**
   * Returns the answer up to the first name for which another source is responsible, or of which
   * the cache knows better. A forged response thus cannot use an alias to displace live data.
   */
  PartialAnswer trim(Question question, PartialAnswer answer, Source source) {
    List<Alias> aliases = answer.aliases();
    for (int i = 0; i < aliases.size(); i++) {
      Question next = new Question(aliases.get(i).to(), question.type());
      if (!router.route(next).equals(source)
          || (answer.first().trust() == Trust.AUTHORITATIVE && isSettled(next, source))) {
        return answer.upTo(i + 1);
      }
    }
    if (answer.prefixes().isEmpty()) {
      return answer;
    }
    return new PartialAnswer(
        aliases,
        answer.outcome(),
        answer.prefixes().stream().filter(s -> router.route(s.question()).equals(source)).toList());
  }

  void put(Question question, PartialAnswer answer) {
    for (Alias alias : answer.aliases()) {
      // RFC 8767, section 7: what the name held before it became an alias must not return as stale.
      facts.remove(new Question(alias.from(), question.type()));
      putAlias(alias.source());
    }
    if (answer.outcome() instanceof RecordSet set && set.type() == Type.CNAME) {
      putAlias(set);
    } else if (answer.outcome() != null) {
      removeExpiredAliases(answer.outcome().question().name());
      facts.put(answer.outcome());
    }
    answer.prefixes().forEach(facts::put);
  }

  /** Some zones have a CNAME at their apex, which says nothing about their DS and DNSKEY sets. */
  private static boolean isLinkOfTrust(Question question) {
    return question.type() == Type.DS || question.type() == Type.DNSKEY;
  }

  private boolean isSettled(Question question, Source source) {
    Fact known = find(question, Trust.AUTHORITATIVE, source);
    return known != null
        && known.trust() == Trust.AUTHORITATIVE
        && known.lifetime().isReusable(ttls.now());
  }

  /** The alias itself may be gone from the cache before the addresses that it replaced. */
  private void putAlias(RecordSet alias) {
    if (alias.type() == Type.CNAME) {
      for (int type : ADDRESS_TYPES) {
        Question replaced = new Question(alias.name(), type);
        Fact old = facts.get(replaced, Trust.GLUE);
        if (old != null && (alias.trust().isAtLeast(old.trust()) || isExpired(old))) {
          facts.remove(replaced);
        }
      }
    }
    facts.put(alias);
  }

  /** A name that has an answer of its own is no longer an alias. */
  private void removeExpiredAliases(Name name) {
    if (ttls.maxStale().isZero()) {
      return;
    }
    removeIfExpired(new Question(name, Type.CNAME));
    Name above = facts.mayHoldDnames() ? Names.parent(name) : null;
    for (; above != null; above = Names.parent(above)) {
      removeIfExpired(new Question(above, Type.DNAME));
    }
  }

  private void removeIfExpired(Question question) {
    Fact old = facts.get(question, Trust.GLUE);
    if (old != null && isExpired(old)) {
      facts.remove(question);
    }
  }

  private boolean isExpired(Fact fact) {
    return !fact.lifetime().isLive(ttls.now());
  }
}
