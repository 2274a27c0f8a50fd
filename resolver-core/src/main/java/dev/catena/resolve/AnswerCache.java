package dev.catena.resolve;

import dev.catena.cache.Alias;
import dev.catena.cache.Caches;
import dev.catena.cache.Fact;
import dev.catena.cache.FactCache;
import dev.catena.cache.Question;
import dev.catena.cache.RecordSet;
import dev.catena.cache.Trust;
import dev.catena.cache.TtlPolicy;
import dev.catena.lookup.LookupFailure;
import dev.catena.name.Names;
import dev.catena.source.PartialAnswer;
import dev.catena.source.Source;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.xbill.DNS.Name;
import org.xbill.DNS.Type;

/** Stores the facts of a answer, and finds the one that speaks for a question. */
final class AnswerCache {
  private final FactCache facts;
  private final TtlPolicy ttls;
  private final Router router;

  AnswerCache(Caches<LookupFailure> caches, Router router) {
    this.facts = caches.facts();
    this.ttls = caches.policy();
    this.router = router;
  }

  /**
   * Returns the records, denial, CNAME or DNAME that applies. A live one is preferred, but the
   * result may have expired.
   */
  @Nullable Fact find(Question question, Trust least, Source source) {
    long now = ttls.now();
    Fact expired = facts.get(question, least);
    if (expired != null && expired.lifetime().isLive(now)) {
      return expired;
    }
    // Some zones have a CNAME at their apex, which says nothing about their DS and DNSKEY sets.
    boolean linkOfTrust = question.type() == Type.DS || question.type() == Type.DNSKEY;
    if (!linkOfTrust
        && facts.get(new Question(question.name(), Type.CNAME), Trust.ANSWER)
            instanceof RecordSet cname) {
      if (cname.lifetime().isLive(now)) {
        return cname;
      }
      expired = expired == null ? cname : expired;
    }
    Name above = facts.mayHoldDnames() ? Names.parent(question.name()) : null;
    for (; above != null; above = Names.parent(above)) {
      Question key = new Question(above, Type.DNAME);
      if (facts.get(key, Trust.ANSWER) instanceof RecordSet dname
          && router.route(key).equals(source)) {
        if (dname.lifetime().isLive(now)) {
          return dname;
        }
        expired = expired == null ? dname : expired;
      }
    }
    return expired;
  }

  /** Returns the reply up to the first name for which another source is responsible. */
  PartialAnswer trim(Question question, PartialAnswer answer, Source source) {
    List<Alias> aliases = answer.aliases();
    for (int i = 0; i < aliases.size(); i++) {
      if (!router.route(new Question(aliases.get(i).to(), question.type())).equals(source)) {
        return new PartialAnswer(aliases.subList(0, i + 1), null, List.of());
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
      // What the name held before it became an alias must not be served stale.
      facts.remove(new Question(alias.from(), question.type()));
      facts.put(alias.source());
    }
    if (answer.outcome() != null) {
      facts.put(answer.outcome());
    }
    answer.prefixes().forEach(facts::put);
  }
}
